import { Box3, Plane, Scene, Vector3 } from "three";
import { button, check, Facts, hint, segments, select, slider } from "./controls";
import { type Child, html, put, svg } from "./dom";
import { Orbit } from "./orbit";
import { type Mode, Paint } from "./paint";
import { diverging, draftScale, legendOf, type Scale } from "./scales";
import type { Pick, Shape } from "./shape";
import { Stage, type Staged } from "./stage";
import { keyHelp, views } from "./steering";
import { axes, directionOf, figure, roundUp } from "./words";
import type { Start, Workspace } from "./workspace";

let stage: Stage | undefined;

function theStage(): Stage {
  try {
    return (stage ??= new Stage());
  } catch {
    throw new Error("This browser gives no WebGL 2. Turn on its graphics acceleration.");
  }
}

const rulerPixels = 50;
const sectionSteps = 200;

export function orbitFor(start: Start): Orbit {
  return new Orbit(start.from ? directionOf(start.from) : views[0][1]);
}

/** The 3D view of a tab, with the tools that every part has: views, shading and a section. */
export class Viewport implements Staged {
  readonly scene = new Scene();
  readonly paint = new Paint();
  shape?: Shape;
  section?: Plane;
  /** Hear of a click, of a move of the camera, of a change of any tool, and of each picture. */
  onPick?: (pick: Pick | undefined, adds: boolean) => void;
  onMove?: () => void;
  onChange?: () => void;
  onFrame?: (pixel: number) => void;

  private closed = false;
  /** The legend of what the tab draws in place of the shape. */
  private ownLegend?: Child[];
  private readonly update = () => this.apply();
  private readonly shading;
  private readonly measure;
  private readonly range = select("Range", [], "", this.update);
  private readonly stripe = slider("Stripe pair", "°", { low: 1, high: 40 }, 10, this.update);
  private readonly pull;
  private readonly cuts;
  private readonly axis;
  private readonly place = slider("At", "mm", { low: 0, high: 1, step: 1 }, 0, this.update);
  private readonly cutTools = html("div", { class: "card cut" });
  private readonly legend = html("div", { class: "card legend", "aria-label": "Legend" });
  private readonly legendScale = html("div");
  private readonly triad = svg("svg", { viewBox: "-36 -36 72 72", "aria-hidden": "true" });
  private readonly ruler = html("div", { class: "ruler" });

  constructor(
    private readonly space: Workspace,
    readonly orbit = orbitFor(space.start),
  ) {
    const { shade = "plain", pull = "+z", section } = space.start;
    const [axis, place] = (section ?? "x").toLowerCase().replace("+", "").split(":");
    const names = ["Plain", "Zebra", "Curvature", "Draft"];
    const shadings = names.map((name): [string, string] => [name.toLowerCase(), name]);
    const isGaussian = shade === "gaussian";
    this.shading = segments("Shading", shadings, isGaussian ? "curvature" : shade, this.update);
    const measures: [string, string][] = [
      ["curvature", "Mean"],
      ["gaussian", "Gaussian"],
    ];
    this.measure = segments("Curvature", measures, isGaussian ? shade : "curvature", () => {
      this.offerRanges();
      this.apply();
    });
    this.pull = select("Pull", axes, pull, this.update);
    this.cuts = check("Section", section !== undefined, this.update);
    this.axis = select("Axis", ["x", "y", "z", "-x", "-y", "-z"], axis, () => {
      this.spanSection(true);
      this.apply();
    });
    this.place.set(section ? Number(place) : NaN);
    this.build();
    space.shown.push(() => theStage().present(this, space.view));
  }

  get mode(): Mode {
    return (this.shading.get() === "curvature" ? this.measure.get() : this.shading.get()) as Mode;
  }

  get pullText(): string {
    return this.pull.get();
  }

  /** The options of `view` that repeat the tools' state. */
  get options(): Record<string, string | undefined> {
    const from = this.orbit.from;
    const isUsual = from.angleTo(new Vector3(...views[0][1])) < 1e-6;
    return {
      shade: this.mode === "plain" ? undefined : this.mode,
      pull: this.mode === "draft" ? this.pull.get() : undefined,
      section: this.section && `${this.axis.get()}:${this.place.get()}`,
      from: isUsual ? undefined : [...from].map((part) => Number(part.toFixed(3))).join(","),
    };
  }

  /** Replaces the shape. The view stays as it is, unless this is the first thing in it. */
  show(shape: Shape | undefined, closed: boolean): void {
    if (this.shape) {
      this.scene.remove(this.shape.root);
      this.shape.dispose();
    }
    [this.shape, this.closed] = [shape, closed];
    if (shape) {
      shape.paintWith(this.paint.material);
      this.scene.add(shape.root);
      this.offerRanges();
      this.frame(shape.box);
    }
    this.apply();
  }

  /** Says what there is to see. */
  frame(box: Box3): void {
    const { orbit } = this;
    const isFirst = orbit.box.isEmpty();
    orbit.box.copy(box);
    if (isFirst) {
      orbit.aspect = this.space.view.clientWidth / this.space.view.clientHeight || orbit.aspect;
      orbit.fit();
    }
    this.spanSection(Number.isNaN(this.place.get()));
    this.apply();
  }

  /** Hides the shape and its shading, for something with a legend of its own; or shows it again. */
  standIn(legend?: Child[]): void {
    this.ownLegend = legend;
    this.apply();
  }

  redraw(): void {
    stage?.redraw(this);
  }

  moved(): void {
    this.redraw();
    this.onMove?.();
  }

  pickAt(x: number, y: number): Pick | undefined {
    return this.shape?.pick(this.orbit.rayAt(x, y), this.section);
  }

  clicked(x: number, y: number, adds: boolean): void {
    this.onPick?.(this.pickAt(x, y), adds);
  }

  framed(pixel: number): void {
    const length = roundUp(rulerPixels * pixel);
    this.ruler.style.width = `${length / pixel}px`;
    this.ruler.textContent = `${figure(length)} mm`;
    const { right, up } = this.orbit;
    const arms = ["x", "y", "z"].flatMap((name, axis) => {
      const [x, y] = [right.getComponent(axis), -up.getComponent(axis)];
      return [
        svg("line", { class: name, x1: 0, y1: 0, x2: 20 * x, y2: 20 * y }),
        svg("text", { class: name, x: 29 * x, y: 29 * y }, name),
      ];
    });
    put(this.triad, arms);
    this.onFrame?.(pixel);
  }

  private build(): void {
    const fit = () => {
      this.orbit.fit();
      this.moved();
    };
    const view = select("View", [["", "View"], ...views.map(([name]) => name)], "", () => {
      this.orbit.lookFrom(views.find(([name]) => name === view.get())?.[1] ?? views[0][1]);
      view.set("");
      fit();
    });
    const keys = new Facts();
    keys.show(keyHelp);
    const help = html("details", { class: "help" }, html("summary", {}, "Keys"), keys.element);
    const tools = [button("Fit", fit), view.element, this.shading.element, this.cuts.element, help];
    put(this.cutTools, [this.axis.element, this.place.element]);
    const { measure, range, stripe, pull } = this;
    put(this.legend, [this.legendScale, ...[measure, range, stripe, pull].map((c) => c.element)]);
    this.space.view.append(
      html(
        "div",
        { class: "tools" },
        html("div", { class: "card strip" }, ...tools),
        this.cutTools,
      ),
      this.legend,
      html("div", { class: "compass" }, this.ruler, this.triad),
    );
    this.apply();
  }

  private spanSection(centers: boolean): void {
    const axis = "xyz".indexOf(this.axis.get().slice(-1));
    const [low, high] = [this.orbit.box.min, this.orbit.box.max].map((p) => p.getComponent(axis));
    if (!(low <= high)) return;
    const step = roundUp(Math.max(high - low, this.orbit.size / 100) / sectionSteps);
    const middle = Number((Math.round((low + high) / 2 / step) * step).toPrecision(12));
    if (centers) this.place.set(middle);
    this.place.span({ low, high, step });
  }

  /** Round numbers about the usual curvature of the shape. */
  private offerRanges(): void {
    const isMean = this.measure.get() === "curvature";
    const { mean = 0, gaussian = 0 } = this.shape?.facts ?? {};
    const usual = (isMean ? mean : gaussian) || this.orbit.size ** (isMean ? -1 : -2);
    const ranges = [0.01, 0.03, 0.1, 0.3, 1, 3, 10].map((f) => String(roundUp(f * usual)));
    const unit = isMean ? "1/mm" : "1/mm²";
    this.range.offer(ranges.map((range) => [range, `± ${range} ${unit}`]));
    this.range.set(ranges[4]);
  }

  private scale(): Scale | undefined {
    const range = Number(this.range.get()) || 1;
    if (this.mode === "curvature") {
      return diverging("Mean curvature, 1/mm", range, ["Concave", "Convex"]);
    }
    if (this.mode === "gaussian") {
      return diverging("Gaussian curvature, 1/mm²", range, ["Saddle", "Dome or bowl"]);
    }
    return this.mode === "draft" ? draftScale : undefined;
  }

  private apply(): void {
    const { mode, ownLegend, paint } = this;
    const scale = this.scale();
    paint.use(mode, scale);
    paint.uniforms.pull.value.set(...directionOf(this.pull.get())).normalize();
    paint.uniforms.stripe.value = Math.max(this.stripe.get(), 0.1);

    const away = new Vector3(...directionOf(this.axis.get()));
    const offset = (this.place.get() || 0) * (away.x + away.y + away.z);
    this.section = this.cuts.get() ? new Plane(away.negate(), offset) : undefined;
    this.cutTools.hidden = !this.section;
    const isCapped = this.closed && this.section !== undefined;
    paint.uniforms.capped.value = isCapped;
    // The cut face is the inside of the far wall, and the lines on that would show through.
    if (this.shape?.borders) this.shape.borders.visible = !isCapped;
    if (this.shape) this.shape.root.visible = !ownLegend;

    const shading = ownLegend ? "" : this.shading.get();
    this.shading.element.hidden = ownLegend !== undefined;
    this.measure.element.hidden = this.range.element.hidden = shading !== "curvature";
    this.stripe.element.hidden = shading !== "zebra";
    this.pull.element.hidden = shading !== "draft";
    const zebra =
      mode === "zebra" && hint("Stripes break at a crease, and kink where curvature jumps.");
    put(this.legendScale, ownLegend ?? [scale && legendOf(scale), zebra]);
    this.legend.hidden = this.legendScale.childElementCount === 0;
    this.redraw();
    this.onChange?.();
  }
}
