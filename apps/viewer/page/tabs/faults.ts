import { button, hint } from "../controls";
import { html, put } from "../dom";
import type { Triple } from "../frames";
import { count } from "../words";

export interface Fault {
  what: string;
  line: number;
  depth: number;
  place: Triple;
  /** Of the tool, when it is deepest. */
  tip?: Triple;
}

/** Rows in the list at a time. */
const pageRows = 50;

/** The gouges and collisions of a program, of which one may be the current one. */
export class FaultList {
  readonly element = html("div", { class: "stack fills" });
  private readonly list = html("div", { class: "list" });
  private faults: Fault[] = [];
  private current = -1;
  private first = -1;

  constructor(private readonly jump: (fault: Fault) => void) {}

  /** @param total counts the lines that gouge, which may be more than are listed. */
  show(faults: Fault[], total: number): void {
    this.faults = [...faults].sort((a, b) => a.line - b.line);
    [this.current, this.first] = [-1, -1];
    if (faults.length === 0) return void put(this.element, []);
    const { length } = faults;
    const deepest = this.faults.reduce((at, f, i, all) => (f.depth > all[at].depth ? i : at), 0);
    const steps = [
      button("Previous", () => this.choose((Math.max(this.current, 0) + length - 1) % length)),
      button("Next", () => this.choose((this.current + 1) % length)),
      button("Deepest", () => this.choose(deepest)),
    ];
    const more = total > length && hint(`The first ${count(length)} are listed.`);
    put(this.element, [html("div", { class: "beside" }, ...steps), this.list, more]);
    this.turnTo(0);
  }

  private turnTo(first: number): void {
    if (first === this.first) return;
    this.first = first;
    const rows = this.faults.slice(first, first + pageRows).map((fault, i) => {
      const row = button(`Line ${fault.line}`, () => this.choose(first + i), "fault");
      row.append(
        " ",
        html("em", {}, fault.what),
        " ",
        html("small", {}, `${fault.depth.toFixed(3)} mm`),
      );
      return row;
    });
    const next = first + pageRows;
    const later =
      next < this.faults.length && button("Later ones…", () => this.choose(next), "fault");
    put(this.list, [...rows, later]);
  }

  private choose(index: number): void {
    this.current = index;
    this.turnTo(index - (index % pageRows));
    [...this.list.children].forEach((row, i) => {
      row.setAttribute("aria-current", String(this.first + i === index));
    });
    this.list.children[index - this.first].scrollIntoView({ block: "nearest" });
    this.jump(this.faults[index]);
  }
}
