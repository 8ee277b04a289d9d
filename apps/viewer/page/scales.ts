/** Color scales, for the shader and for the legend alike. */
import { html } from "./dom";
import { figure } from "./words";

export interface Scale {
  title: string;
  /** Rising. A smooth scale has a color at each; a stepped one has a color on either side of each. */
  marks: number[];
  colors: string[];
  stepped: boolean;
  /** What the low end and the high end mean. */
  ends: [string, string];
}

export const mostMarks = 8;

export function diverging(title: string, range: number, ends: [string, string]): Scale {
  return {
    title,
    marks: [-1, -0.5, 0, 0.5, 1].map((share) => share * range),
    colors: ["#2456a6", "#7fb2dc", "#ecebe4", "#f0a070", "#b8262c"],
    stepped: false,
    ends,
  };
}

export const draftScale: Scale = {
  title: "Draft, degrees",
  marks: [-3, -1, -0.5, 0.5, 1, 3],
  colors: ["#4f86c6", "#a3c8ec", "#d9c2e8", "#d9483b", "#f2c94c", "#b5dc94", "#4fa968"],
  stepped: true,
  ends: ["Other half", "Along the pull"],
};

/** @param gouge is the depth from which the stock counts as cut into the part, mm. */
export function leftScale(gouge: number): Scale {
  const marks = [-gouge, 0.02, 0.05, 0.1, 0.2, 0.5, 2];
  const colors = "#e02424 #4fa968 #9ccb7a #dfe08a #a9d3dc #74a9d8 #7f8fbf #b9bec6".split(" ");
  return { title: "Material left, mm", marks, colors, stepped: true, ends: ["Gouge", "Stock"] };
}

export function legendOf({ title, marks, colors, stepped, ends }: Scale): HTMLElement {
  const bar = html("div", { class: "bar" });
  const percent = (share: number) => `${100 * share}%`;
  const stops = colors.map((color, i) =>
    stepped ? `${color} ${percent(i / colors.length)} ${percent((i + 1) / colors.length)}` : color,
  );
  bar.style.background = `linear-gradient(to right, ${stops.join(", ")})`;
  const labels = marks.map((mark, i) => {
    const label = html("span", {}, figure(mark));
    label.style.left = percent(stepped ? (i + 1) / colors.length : i / (marks.length - 1));
    // At the bar's ends, a long number must stay within the legend.
    if (!stepped && i === 0) label.style.transform = "translateX(-8px)";
    if (!stepped && i === marks.length - 1) label.style.transform = "translateX(calc(8px - 100%))";
    return label;
  });
  return html(
    "figure",
    {},
    html("figcaption", {}, title),
    bar,
    html("div", { class: "marks" }, ...labels),
    html("div", { class: "ends" }, ...ends.map((end) => html("span", {}, end))),
  );
}
