import { check, Facts, field, hint, type Range, slider } from "../controls";
import { html, put } from "../dom";
import { standsAlone } from "../link";
import { roundUp } from "../words";

export type Datum = number | boolean | string | Datum[];

export interface Parameter {
  name: string;
  value: Datum;
  /** The value for people. */
  text: string;
}

/** A longer list is typed as a whole. */
const mostSliders = 6;

/** From nothing to twice the value. A model does not say what a number is, so its name must. */
function rangeOf(name: string, value: number): Range {
  const reach = Math.abs(value) || 10;
  const isCount = /count|num|^n(_|$)|[^su]s$/i.test(name);
  const isWhole = Number.isInteger(value) && isCount;
  const step = isWhole ? Math.max(1, roundUp(reach / 200)) : roundUp(reach / 120);
  return { low: value > 0 ? 0 : -2 * reach, high: value < 0 ? 0 : 2 * reach, step };
}

function hasText(value: Datum): boolean {
  return Array.isArray(value) ? value.some(hasText) : typeof value === "string";
}

/** The controls of one parameter. `show` follows a value that the model has computed. */
interface Editor {
  elements: HTMLElement[];
  form: string;
  show(parameter: Parameter): void;
}

function formOf(value: Datum): string {
  if (standsAlone || hasText(value)) return "fixed";
  if (!Array.isArray(value)) return typeof value;
  const isShort = value.length > 0 && value.length <= mostSliders;
  return isShort && value.every((item) => typeof item === "number") ? `${value.length}` : "list";
}

function editorOf({ name, value }: Parameter, changed: (value: string) => void): Editor {
  const form = formOf(value);
  if (form === "fixed") {
    const facts = new Facts();
    return { elements: [facts.element], form, show: ({ text }) => facts.show([[name, text]]) };
  }
  if (form === "boolean") {
    const box = check(name, false, () => changed(String(box.get())));
    return { elements: [box.element], form, show: (now) => box.set(now.value === true) };
  }
  if (form === "list") {
    const box = field(name, "", () => changed(box.get()));
    return { elements: [box.element], form, show: (now) => box.set(JSON.stringify(now.value)) };
  }
  const isList = Array.isArray(value);
  const numbersOf = (datum: Datum) => [datum].flat() as number[];
  const sliders = numbersOf(value).map((number, i) =>
    slider(isList ? `${name}[${i}]` : name, "", rangeOf(name, number), number, () => {
      const numbers: string = sliders.map((one) => one.get()).join(",");
      changed(isList ? `[${numbers}]` : numbers);
    }),
  );
  const show = (now: Parameter) =>
    numbersOf(now.value).forEach((number, i) => {
      if (number === sliders[i].get()) return;
      sliders[i].set(number);
      sliders[i].span(rangeOf(name, number));
    });
  return { elements: sliders.map((one) => one.element), form, show };
}

/** A control for each `param`. Those that stay are not made anew, so that a drag goes on. */
export class Parameters {
  readonly element = html("div", { class: "stack" });
  private editors = new Map<string, Editor>();

  constructor(
    private readonly settings: Map<string, string>,
    private readonly changed: () => void,
  ) {}

  show(parameters: Parameter[]): void {
    const before = [...this.editors.values()];
    this.editors = new Map(parameters.map((one) => [one.name, this.editorFor(one)]));
    const after = [...this.editors.values()];
    if (after.length === 0) {
      put(this.element, [hint("It has none. Declare one with: param width = 120")]);
    } else if (after.length !== before.length || after.some((one, i) => one !== before[i])) {
      put(
        this.element,
        after.flatMap((editor) => editor.elements),
      );
    }
  }

  private editorFor(parameter: Parameter): Editor {
    const { name, value } = parameter;
    const known = this.editors.get(name);
    const editor =
      known?.form === formOf(value)
        ? known
        : editorOf(parameter, (text) => {
            this.settings.set(name, text);
            this.changed();
          });
    if (editor !== known || !this.settings.has(name)) editor.show(parameter);
    return editor;
  }
}
