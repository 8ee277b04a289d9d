import { html } from "../dom";
import { count } from "../words";
import type { Workspace } from "../workspace";

/** A browser takes seconds to lay out many more. */
const mostLines = 20_000;

/** JSON gets a line for each field, with a list of numbers on one. Any other text stays. */
function laidOut(text: string): string {
  try {
    const lines = JSON.stringify(JSON.parse(text), null, 2);
    return lines.replace(/\[\n[\d\s,.e+-]+\]/g, (list) => list.replace(/\n */g, " "));
  } catch {
    return text;
  }
}

export function openReport(space: Workspace): void {
  const sheet = html("pre", { class: "report", tabindex: 0, "aria-label": "Report" });
  space.view.prepend(sheet);
  space.element.classList.add("wide");
  space.lane().run(async (job) => {
    const { text } = await job.ask<{ text: Uint8Array }>("report");
    const lines = laidOut(new TextDecoder().decode(text)).split("\n");
    const more = lines.length - mostLines;
    const rest = more > 0 ? [`… and ${count(more)} more lines`] : [];
    sheet.textContent = [...lines.slice(0, mostLines), ...rest].join("\n");
  });
}
