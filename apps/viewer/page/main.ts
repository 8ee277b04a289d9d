import { html, put } from "./dom";
import { standsAlone } from "./link";
import { openFeatures } from "./tabs/features";
import { openGrain } from "./tabs/grain";
import { openModel } from "./tabs/model";
import { openPart, PartState } from "./tabs/part";
import { openPicture } from "./tabs/picture";
import { openProgram } from "./tabs/program";
import { openReport } from "./tabs/report";
import { openScan } from "./tabs/scan";
import { type Start, type TabInfo, Workspace } from "./workspace";

const kinds: Record<TabInfo["kind"], [string, (space: Workspace, part: PartState) => void]> = {
  part: ["Part", openPart],
  model: ["Model", openModel],
  grain: ["Grain", openGrain],
  features: ["Features", openFeatures],
  scan: ["Scan", openScan],
  program: ["Program", openProgram],
  picture: ["Picture", openPicture],
  report: ["Report", openReport],
};

const { tabs, start } = JSON.parse(document.getElementById("contents")?.textContent ?? "") as {
  tabs: TabInfo[];
  start: Start;
};

// A part's grain is the tab after it, and the two share the view and the parameters.
const states: PartState[] = [];
tabs.forEach(({ kind }, i) => states.push(kind === "grain" ? states[i - 1] : new PartState(start)));

const spaces: (Workspace | undefined)[] = [];
const body = html("div", { class: "body" });
const buttons = tabs.map(({ kind, title }, index) => {
  const name = kind !== "grain" && html("small", {}, title);
  const element = html("button", { type: "button", role: "tab", title }, kinds[kind][0], " ", name);
  element.addEventListener("click", () => choose(index));
  element.addEventListener("keydown", ({ key }) => {
    const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
    if (step !== 0) buttons[choose((index + step + tabs.length) % tabs.length)].focus();
  });
  return element;
});

function choose(index: number): number {
  buttons.forEach((element, i) => {
    element.setAttribute("aria-selected", String(i === index));
    element.tabIndex = i === index ? 0 : -1;
  });
  buttons[index].scrollIntoView({ block: "nearest", inline: "nearest" });
  const info = tabs[index];
  document.title = `${info.title} – Moldwright`;
  // A reload comes back to this tab.
  history.replaceState(index, "");
  const isNew = !spaces[index];
  const space = (spaces[index] ??= new Workspace(index, info, start));
  put(body, [space.element]);
  try {
    // A model follows its file by itself.
    if (isNew && !standsAlone && info.kind !== "model") void space.watch();
    if (isNew) kinds[info.kind][1](space, states[index]);
    space.shown.forEach((shown) => shown());
    space.showCommand();
  } catch (error) {
    put(body, [html("p", { class: "alert", role: "alert" }, (error as Error).message)]);
  }
  return index;
}

document.body.classList.toggle("alone", standsAlone);
document.body.append(
  html(
    "header",
    {},
    html("h1", {}, "Moldwright"),
    html("nav", { role: "tablist", "aria-label": "Files" }, ...buttons),
  ),
  body,
);
choose(Math.min(Number(history.state), tabs.length - 1));
