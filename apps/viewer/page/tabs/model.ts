import { Group, type LineSegments, Vector3 } from "three";
import { button, Facts, group, hint, linesAround, listing } from "../controls";
import { type Child, html } from "../dom";
import type { Bounds } from "../frames";
import { type Job, pause } from "../lane";
import { frames, headOf, standsAlone } from "../link";
import { boxOf, lines, type Shape } from "../shape";
import { Viewport } from "../viewport";
import { capitalizedProse, type Workspace } from "../workspace";
import { type Parameter, Parameters } from "./parameters";
import { type PartHead, PartPanel, type PartState } from "./part";

interface ModelHead extends PartHead {
  parameters: Parameter[];
  printed?: string[];
  curves?: Float32Array;
  curve_bounds?: Bounds;
}

interface Source {
  stamp: string;
  path: string;
  /** Only if the stamp is new. */
  text?: string;
}

const watchMs = 300;
const linesBeside = 2;
const mostPrinted = 20;

function declarationOf(name: string, text = ""): string | undefined {
  return text.split("\n").find((line) => /^\s*param\s+([^\s=]+)/.exec(line)?.[1] === name);
}

class ModelTab {
  private readonly viewport;
  private readonly panel;
  private readonly parameters;
  private readonly lane;
  private readonly printed = new Facts();
  private readonly curves = new Group();
  private source?: Source;

  constructor(
    private readonly space: Workspace,
    private readonly state: PartState,
  ) {
    this.lane = space.lane();
    this.viewport = new Viewport(space, state.orbit);
    this.viewport.scene.add(this.curves);
    this.panel = new PartPanel(space, this.viewport, state);
    this.parameters = new Parameters(state.settings, () => this.build());
    const reset = button("Reset", () => {
      state.settings.clear();
      this.build();
    });
    const note = hint("Lengths in mm, angles in degrees. The view follows the file when you save.");
    const extras = standsAlone ? [] : [html("div", { class: "beside" }, note, reset)];
    const controls = group("Parameters", this.parameters.element, ...extras, this.printed.element);
    space.panel.append(controls, ...this.panel.elements);
    space.panel.append(
      space.exporter("Export", ["step", "iges", "stl", "ply", "obj", "3mf"]) || "",
    );
    space.query = () => ({ set: state.set });
    space.explain = (message) => this.explain(message);
    if (standsAlone) this.build();
    else void this.watch();
  }

  private async watch(): Promise<void> {
    this.space.element.setAttribute("aria-busy", "true");
    this.state.isFollowed = true;
    for (; ; await pause(watchMs)) {
      const call = { tab: this.space.tab, action: "source", query: { stamp: this.source?.stamp } };
      // If the server has gone, a build says so.
      const source = await headOf<Source>(frames(call)).catch(() => undefined);
      if (!source) return this.build();
      if (source.text === undefined) continue;
      // A value that was edited in the file takes over from its slider.
      for (const name of this.state.settings.keys()) {
        if (declarationOf(name, source.text) !== declarationOf(name, this.source?.text)) {
          this.state.settings.delete(name);
        }
      }
      this.source = source;
      this.build();
    }
  }

  private build(): void {
    this.state.change();
    this.space.showCommand();
    this.lane.run((job) => this.ask(job));
  }

  private async ask(job: Job): Promise<void> {
    try {
      const query = { set: this.state.set };
      await job.askShape<ModelHead>("shape", query, (head, shape) => this.show(head, shape));
    } catch (error) {
      // An included file may have lost a parameter that a slider had set.
      const gone = /has no parameter '(.*?)'/.exec(String(error))?.[1];
      if (gone === undefined || !this.state.settings.delete(gone)) throw error;
      this.build();
    }
  }

  private show(head: ModelHead, shape: Shape | undefined): void {
    this.parameters.show(head.parameters);
    this.printed.show([], standsAlone ? [] : head.printed?.slice(-mostPrinted));
    this.curves.children.forEach((old) => (old as LineSegments).geometry.dispose());
    this.curves.clear();
    this.panel.show(head, shape);
    if (head.curves && head.curve_bounds) {
      const box = boxOf(head.curve_bounds);
      this.curves.add(lines(head.curves, box.getCenter(new Vector3()), "#1f5fd6"));
      this.viewport.frame(shape ? box.union(shape.box) : box);
    }
  }

  /** A fault in the model's own file is shown among its lines. Any other brings its line itself. */
  private explain(message: string): Child[] {
    const kept = this.viewport.shape && hint("The last good shape is still shown.");
    const { path = "", text = "" } = this.source ?? {};
    const place = /^:(\d+):(\d+): (.*)\n.*\n.*\n?([^]*)/.exec(message.slice(path.length));
    if (!message.startsWith(path) || !place) {
      return [html("pre", { class: "code" }, capitalizedProse(message)), kept];
    }
    const [, line, column, cause, calls] = place;
    const rows = text.trimEnd().split("\n");
    const shown = linesAround(Number(line), linesBeside, Math.max(rows.length, Number(line)));
    return [
      html("p", {}, html("strong", {}, `Line ${line}, column ${column}: `), cause),
      listing((number) => rows[number - 1] ?? "", shown, Number(line)),
      calls !== "" && html("pre", { class: "hint" }, calls.replace(/^ +/gm, "")),
      kept,
    ];
  }
}

export function openModel(space: Workspace, state: PartState): void {
  new ModelTab(space, state);
}
