import { BufferAttribute, type LineSegments, Points, Vector3 } from "three";
import { check, Facts, field, group, segments, select } from "../controls";
import { html, put, svg } from "../dom";
import type { Bounds, Triple } from "../frames";
import { standsAlone } from "../link";
import { Paint } from "../paint";
import { diverging, legendOf } from "../scales";
import { boxOf, geometryOf, lines, type Shape } from "../shape";
import { Viewport } from "../viewport";
import { capitalized, count, figure, roundUp } from "../words";
import type { Workspace } from "../workspace";

interface Cloud {
  count: number;
  bounds: Bounds;
  points: Float32Array;
}

/** As `fit::Profile`. */
interface Profile {
  length: number;
  knots: number[];
  places: number[];
  curvature: number[];
}

interface Fit {
  rms: number;
  largest: number;
  farthest: Triple;
  distances: Float32Array;
  knot_lines: Float32Array;
  profiles?: Profile[];
  notes?: string[];
}

const plot = { left: 34, right: 276, top: 8, bottom: 84 };
/** Points are drawn this much wider than they lie apart, so that they close into a map. */
const overlap = 1.45;
const widestPoint = 24;
/** The scale's ends at first, in RMS distances. */
const usualRange = 2.5;

/** The accumulated curvature along one parameter, over a line at each knot. */
function chart(name: string, { length, knots, places, curvature }: Profile): HTMLElement {
  const top = roundUp(Math.max(1e-3, ...curvature.map(Math.abs)));
  const x = (share: number) => plot.left + share * (plot.right - plot.left);
  const y = (value: number) => plot.top + ((1 - value / top) / 2) * (plot.bottom - plot.top);
  const points = places.map((place, i) => `${x(place).toFixed(1)},${y(curvature[i]).toFixed(1)}`);
  const text = (at: number, level: number, anchor: string, words: string) =>
    svg("text", { x: at, y: level, "text-anchor": anchor }, words);
  const title = `Along ${name}, with ${knots.length - 2} inner knots`;
  const picture = svg(
    "svg",
    { class: "chart", viewBox: "0 0 280 100", role: "img", "aria-label": title },
    ...knots.map((at) =>
      svg("line", { class: "knot", x1: x(at), x2: x(at), y1: plot.top, y2: plot.bottom }),
    ),
    svg("line", { class: "zero", x1: x(0), x2: x(1), y1: y(0), y2: y(0) }),
    svg("polygon", { points: [`${x(0)},${y(0)}`, ...points, `${x(1)},${y(0)}`].join(" ") }),
    svg("polyline", { points: points.join(" ") }),
    ...[top, 0, -top].map((value) => text(plot.left - 5, y(value) + 3, "end", figure(value))),
    text(x(0), 97, "start", "0"),
    text(x(1), 97, "end", `${figure(length)} mm`),
  );
  return html("figure", {}, html("figcaption", { class: "hint" }, title), picture);
}

class ScanTab {
  private readonly viewport;
  private readonly lane;
  private readonly paint = new Paint("points");
  private readonly dots;
  private readonly origin;
  private readonly update = () => this.apply();
  private readonly showing = segments(
    "Show",
    [
      ["deviation", "Deviation"],
      ["surface", "Surface"],
    ],
    "deviation",
    this.update,
  );
  private readonly showsKnots = check("Knots", true, this.update);
  private readonly range = select("Range", [], "", this.update);
  private readonly net = field("Control points", "15x15", () => this.ask());
  private readonly placing = select("Knots by", ["auto", "curvature", "uniform"], "auto", () =>
    this.ask(),
  );
  private readonly facts = new Facts();
  private readonly charts = html("div", { class: "stack" });
  private readonly curvature = group("Accumulated curvature, rad", this.charts);
  private knots?: LineSegments;

  constructor(
    private readonly space: Workspace,
    private readonly cloud: Cloud,
    viewport: Viewport,
  ) {
    this.viewport = viewport;
    this.lane = space.lane();
    const box = boxOf(cloud.bounds);
    this.origin = box.getCenter(new Vector3());
    this.dots = new Points(geometryOf(cloud.points), this.paint.material);
    this.dots.position.copy(this.origin);
    viewport.scene.add(this.dots);
    viewport.frame(box);
    const [long, wide] = [...box.getSize(new Vector3())].sort((a, b) => b - a);
    const spacing = Math.sqrt((long * wide) / (cloud.points.length / 3));
    viewport.onFrame = (pixel) => {
      const size = this.knots ? Math.min((overlap * spacing) / pixel, widestPoint) : 0;
      this.paint.uniforms.pointSize.value = Math.max(size, 2) * Math.min(devicePixelRatio, 2);
    };
    const fits = !space.info.partner && !standsAlone;
    const display = html("div", { class: "beside" }, this.showing.element, this.showsKnots.element);
    const options = fits ? [this.net.element, this.placing.element] : [];
    this.curvature.hidden = true;
    space.panel.append(
      group("Fit", display, ...options, this.facts.element),
      this.curvature,
      (fits && space.exporter("Export", ["step", "iges", "stl"])) || "",
    );
    space.query = () => ({ control: this.net.get(), knots: this.placing.get() });
    this.facts.show([["Points", count(cloud.count)]]);
    this.apply();
    this.ask();
  }

  private ask(): void {
    this.space.showCommand();
    this.lane.restart((job) =>
      job.askShape<Fit>("fit", this.space.query(), (fit, shape) => this.show(fit, shape)),
    );
  }

  private show(fit: Fit, shape: Shape | undefined): void {
    const { viewport, space } = this;
    this.dots.geometry.dispose();
    this.dots.geometry.setAttribute("value", new BufferAttribute(fit.distances, 1));
    this.knots?.removeFromParent().geometry.dispose();
    viewport.scene.add((this.knots = lines(fit.knot_lines, this.origin, "#2b3038")));
    this.knots.renderOrder = 1;
    const usual = Math.max(usualRange * fit.rms, 1e-4);
    const ranges = [0.1, 0.3, 1, 3, 10].map((factor) => String(roundUp(factor * usual)));
    this.range.offer(ranges.map((range) => [range, `± ${range} mm`]));
    this.range.set(ranges[2]);
    viewport.show(shape, false);
    viewport.frame(boxOf(this.cloud.bounds).union(shape?.box ?? viewport.orbit.box));
    const { profiles = [], notes = [] } = fit;
    const { partner } = space.info;
    this.facts.show(
      [
        partner ? ["Surface", partner] : undefined,
        ["Points", count(this.cloud.count)],
        ["RMS distance", `${figure(fit.rms)} mm`],
        ["Largest", `${figure(fit.largest)} mm`],
        ["At", `${fit.farthest.map((at) => at.toFixed(2)).join(", ")} mm`],
      ],
      fit.profiles ? notes.map(capitalized) : ["Knots are shown for a surface of one face."],
    );
    this.curvature.hidden = profiles.length === 0;
    put(
      this.charts,
      profiles.map((profile, i) => chart("uv"[i], profile)),
    );
    this.apply();
  }

  private apply(): void {
    const { knots, viewport } = this;
    this.dots.visible = this.showing.get() === "deviation" || !knots;
    const ends: [string, string] = ["Below the surface", "Above"];
    const scale = diverging("Deviation of the scan, mm", Number(this.range.get()) || 1, ends);
    this.paint.use(knots ? "value" : "plain", scale);
    if (knots) {
      knots.visible = this.showsKnots.get();
      // The points lie on both sides of the surface, and would hide half of each line.
      Object.assign(knots.material, { depthTest: !this.dots.visible });
    }
    const legend = knots ? [legendOf(scale), this.range.element] : [];
    const hadFocus = this.range.element.contains(document.activeElement);
    viewport.standIn(this.dots.visible ? legend : undefined);
    if (hadFocus) this.range.element.querySelector("select")?.focus();
  }
}

export function openScan(space: Workspace): void {
  const viewport = new Viewport(space);
  space.lane().run(async (job) => {
    new ScanTab(space, await job.ask<Cloud>("points"), viewport);
  });
}
