/** The fields of a panel. All are the browser's own, so the keyboard works on them. */
import { type Child, html, put } from "./dom";

export interface Control<T> {
  element: HTMLElement;
  get(): T;
  /** Does not count as a change. */
  set(value: T): void;
}

export function group(title: string, ...children: Child[]): HTMLElement {
  return html("section", { "aria-label": title }, html("h2", {}, title), ...children);
}

export function button(label: string, pressed: () => void, kind = ""): HTMLButtonElement {
  const element = html("button", { type: "button", class: kind }, label);
  element.addEventListener("click", pressed);
  return element;
}

export function hint(text: string): HTMLElement {
  return html("p", { class: "hint" }, text);
}

function row(label: string, ...children: Child[]): HTMLElement {
  return html("label", { class: "row" }, html("span", {}, label), ...children);
}

export function check(label: string, on: boolean, changed: () => void): Control<boolean> {
  const input = html("input", { type: "checkbox", checked: on });
  input.addEventListener("change", changed);
  return {
    element: html("label", { class: "check" }, input, label),
    get: () => input.checked,
    set: (value) => (input.checked = value),
  };
}

export function field(
  label: string,
  value: string,
  changed: () => void,
  placeholder = "",
): Control<string> {
  const input = html("input", { type: "text", value, placeholder, spellcheck: "false" });
  input.addEventListener("change", changed);
  return {
    element: row(label, input),
    get: () => input.value.trim(),
    set: (text) => (input.value = text),
  };
}

/** A value, or a value and what is shown for it. */
export type Choice = string | [string, string];

export function select(
  label: string,
  choices: Choice[],
  value: string,
  changed: () => void,
): Control<string> & { offer(choices: Choice[]): void } {
  const input = html("select", { "aria-label": label });
  const option = (choice: Choice) => {
    const [key, text] = typeof choice === "string" ? [choice, choice] : choice;
    return html("option", { value: key }, text);
  };
  const set = (key: string) => {
    if (![...input.options].some((known) => known.value === key)) input.append(option(key));
    input.value = key;
  };
  const offer = (all: Choice[]) => put(input, all.map(option));
  offer(choices);
  set(value);
  input.addEventListener("change", changed);
  return { element: row(label, input), get: () => input.value, set, offer };
}

let groups = 0;

/** Buttons side by side, of which one is down. */
export function segments(
  label: string,
  choices: [string, string][],
  value: string,
  changed: () => void,
): Control<string> {
  const name = `segments-${++groups}`;
  const inputs = choices.map(([key]) =>
    html("input", { type: "radio", name, value: key, checked: key === value }),
  );
  const labels = inputs.map((input, i) => html("label", {}, input, choices[i][1]));
  const attributes = { class: "segments", role: "radiogroup", "aria-label": label };
  const element = html("div", attributes, ...labels);
  element.addEventListener("change", changed);
  return {
    element,
    get: () => inputs.find((input) => input.checked)?.value ?? value,
    set: (key) => inputs.forEach((input) => (input.checked = input.value === key)),
  };
}

export interface Range {
  low: number;
  high: number;
  /** Without one, the slider is logarithmic and gives two significant digits. */
  step?: number;
}

const logSteps = 120;

/** A slider, and a field that also takes values beyond its ends. */
export function slider(
  label: string,
  unit: string,
  first: Range,
  value: number,
  changed: () => void,
): Control<number> & { span(range: Range): void } {
  const name = unit ? `${label}, ${unit}` : label;
  const bar = html("input", { type: "range", "aria-label": `${name}: slider` });
  const box = html("input", { type: "number", step: "any", "aria-label": name });
  let range = first;
  const set = (wanted: number) => {
    value = wanted;
    box.value = String(value);
    const [low, high] = [Math.min(range.low, value), Math.max(range.high, value)];
    if (range.step) {
      const { step } = range;
      const [min, max] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
      Object.assign(bar, { min: min.toPrecision(12), max: max.toPrecision(12), step, value });
    } else {
      const share = Math.log(value / range.low) / Math.log(range.high / range.low);
      Object.assign(bar, { min: 0, max: logSteps, step: 1, value: share * logSteps });
    }
    bar.setAttribute("aria-valuetext", `${value} ${unit}`);
  };
  bar.addEventListener("input", () => {
    const at = bar.valueAsNumber;
    const scaled = range.low * (range.high / range.low) ** (at / logSteps);
    value = range.step ? at : at === logSteps ? range.high : Number(scaled.toPrecision(2));
    box.value = String(value);
    bar.setAttribute("aria-valuetext", `${value} ${unit}`);
    changed();
  });
  box.addEventListener("change", () => {
    set(Number.isFinite(box.valueAsNumber) ? box.valueAsNumber : value);
    changed();
  });
  set(value);
  const caption = html("span", { title: label }, label);
  return {
    element: html("div", { class: "slider" }, caption, box, html("small", {}, unit), bar),
    get: () => value,
    set,
    span: (wanted) => {
      range = wanted;
      set(value);
    },
  };
}

export type Fact = [string, string] | false | undefined;

/** Names and values in two columns, and below them any notes. */
export class Facts {
  readonly element = html("div");

  show(facts: Fact[], notes: string[] = []): void {
    const cells = facts.flatMap((fact) =>
      fact ? [html("dt", {}, fact[0]), html("dd", { "data-fact": fact[0] }, fact[1])] : [],
    );
    put(this.element, [html("dl", {}, ...cells), ...notes.map(hint)]);
  }
}

/** The lines of a text around one of them, which is marked. Lines count from 1. */
export function listing(lineAt: (line: number) => string, lines: number[], marked: number) {
  const rows = lines.map((line) =>
    html(
      "div",
      { "aria-current": line === marked && "true" },
      html("span", {}, String(line)),
      html("code", {}, lineAt(line)),
    ),
  );
  return html("div", { class: "listing" }, ...rows);
}

/** Up to `reach` lines on either side of `line`, and more on one side where the text ends. */
export function linesAround(line: number, reach: number, total: number): number[] {
  const length = Math.min(2 * reach + 1, total);
  const first = Math.max(1, Math.min(line - reach, total - length + 1));
  return Array.from({ length }, (_, i) => first + i);
}
