import { Mesh, MeshBasicMaterial, TorusGeometry, Vector3 } from "three";
import { button, check, type Control, Facts, group, hint, slider } from "../controls";
import { html } from "../dom";
import type { Triple } from "../frames";
import { type Query, standsAlone } from "../link";
import type { Shape } from "../shape";
import { Viewport } from "../viewport";
import { capitalized, count, figure, idList, roundUp } from "../words";
import type { Workspace } from "../workspace";

interface Feature {
  id: number;
  kind: string;
  center: Triple;
  axis: Triple;
  width: number;
  depth: number;
  parent: number | null;
}

interface Model {
  features: Feature[];
  input_triangles: number;
  purpose: string;
}

interface Extraction {
  kept: number[];
  error: number;
  least_stretch: number;
  closed: boolean;
  notes: string[];
}

interface Row {
  feature: Feature;
  tick: Control<boolean>;
  state: HTMLElement;
}

const fewestTriangles = 50;
const keptTint = 0.45;
const pointedTint = 1;

class FeaturesTab {
  private readonly viewport;
  private readonly lane;
  private readonly update = () => this.extract();
  private readonly triangles;
  private readonly width;
  private readonly rows: Row[];
  private readonly facts = new Facts();
  private readonly edges = check("Show the triangles", false, () => this.showEdges());
  private readonly wire = new MeshBasicMaterial({ color: "#3c424b", wireframe: true });
  /** Marks the feature that is pointed at, even if it is left out or hidden. */
  private readonly ring = new Mesh(
    new TorusGeometry(0.62, 0.035, 8, 48),
    new MeshBasicMaterial({ color: "#f08a24", depthTest: false }),
  );
  private kept = new Set<number>();
  private pointed?: Feature;

  constructor(
    private readonly space: Workspace,
    private readonly model: Model,
    viewport: Viewport,
  ) {
    this.viewport = viewport;
    this.lane = space.lane();
    viewport.paint.uniforms.facets.value = true;
    Object.assign(this.ring, { visible: false, renderOrder: 1 });
    viewport.scene.add(this.ring);
    viewport.onPick = (pick) => this.reveal(pick?.face);
    // A mesh for FEM may be finer than its input.
    const high = Math.max(this.model.input_triangles, 2 * fewestTriangles);
    const first = Math.min(high, space.info.triangles ?? high);
    this.triangles = slider("Triangles", "", { low: fewestTriangles, high }, first, this.update);
    const widest = model.features.reduce((most, { width }) => Math.max(most, width), 1e-3);
    const widths = { low: 0, high: 1.05 * widest, step: roundUp(widest / 200) };
    this.width = slider("Least width", "mm", widths, 0, this.update);
    this.width.element.hidden = model.features.length === 0;
    this.rows = model.features.map((feature) => this.rowOf(feature));
    const sliders = standsAlone ? [] : [this.triangles.element, this.width.element];
    const exporter = space.exporter("Download", ["stl", "ply", "obj", "3mf", "msh"]);
    const mesh = group("Mesh", ...sliders, this.facts.element, this.edges.element);
    space.panel.append(mesh, this.list(), exporter || "");
    space.query = () => this.options();
    this.extract();
  }

  private rowOf(feature: Feature): Row {
    const label = `${feature.id} ${capitalized(feature.kind.replace("_", " "))}`;
    const tick = check(label, true, this.update);
    const state = html("em");
    const size = html("small", {}, `${figure(feature.width)} × ${figure(feature.depth)}`);
    const { element } = tick;
    element.append(state, size);
    element.classList.toggle("nested", feature.parent !== null);
    element.querySelector("input")?.toggleAttribute("disabled", standsAlone);
    for (const type of ["pointerenter", "focusin"]) {
      element.addEventListener(type, () => this.point(feature));
    }
    for (const type of ["pointerleave", "focusout"]) {
      element.addEventListener(type, () => this.pointed === feature && this.point(undefined));
    }
    return { feature, tick, state };
  }

  private list(): HTMLElement {
    if (this.rows.length === 0) return group("Features", hint("No hole or boss was found."));
    const tickAll = (on: boolean) => () => {
      this.rows.forEach(({ tick }) => tick.set(on));
      this.extract();
    };
    const buttons = standsAlone
      ? []
      : [button("All", tickAll(true)), button("None", tickAll(false))];
    const list = html("div", { class: "list" });
    this.rows.forEach(({ tick }) => list.append(tick.element));
    const heading = html("div", { class: "beside" }, ...buttons, hint("width × depth, mm"));
    const element = group("Features", heading, list);
    element.classList.add("fills");
    return element;
  }

  private options(): Query {
    const ticked = this.rows.filter(({ tick }) => tick.get()).map(({ feature }) => feature.id);
    const triangles = Math.round(this.triangles.get());
    return {
      triangles: triangles === this.model.input_triangles ? undefined : triangles,
      keep: ticked.length === this.rows.length ? "all" : idList(ticked) || "none",
      "min-width": this.width.get() || undefined,
    };
  }

  private extract(): void {
    this.lane.run((job) =>
      job.askShape<Extraction>("extract", this.options(), (head, shape) => this.show(head, shape)),
    );
    this.space.showCommand();
  }

  private show(head: Extraction, shape: Shape | undefined): void {
    this.kept = new Set(head.kept);
    this.viewport.show(shape, head.closed);
    this.showEdges();
    this.point(this.pointed);
    for (const { feature, tick, state } of this.rows) {
      const isKept = this.kept.has(feature.id);
      state.textContent = isKept === tick.get() ? "" : isKept ? "needed" : "too narrow";
      tick.element.classList.toggle("absent", !isKept);
    }
    this.facts.show(
      [
        ["Result", `${count(shape?.facts.triangles ?? 0)} triangles`],
        ["Kept", `${head.kept.length} of ${this.rows.length} features`],
        ["Error", `${figure(head.error, 2)} mm`],
        this.model.purpose === "fem" && ["Least stretch", figure(head.least_stretch, 2)],
      ],
      head.notes.map(capitalized),
    );
  }

  private showEdges(): void {
    for (const chunk of (this.viewport.shape?.detail.children ?? []) as Mesh[]) {
      chunk.clear();
      if (this.edges.get()) chunk.add(new Mesh(chunk.geometry, this.wire));
    }
    this.viewport.redraw();
  }

  private point(feature: Feature | undefined): void {
    this.pointed = feature;
    const tints = new Map([...this.kept].map((id) => [id, keptTint]));
    this.ring.visible = feature !== undefined;
    if (feature) {
      tints.set(feature.id, pointedTint);
      this.ring.position.set(...feature.center);
      this.ring.scale.setScalar(feature.width);
      this.ring.quaternion.setFromUnitVectors(new Vector3(0, 0, 1), new Vector3(...feature.axis));
    }
    this.viewport.paint.tint(tints);
    this.viewport.redraw();
  }

  /** A click on a feature goes to its row. */
  private reveal(id: number | undefined): void {
    const row = this.rows.find(({ feature }) => feature.id === id);
    row?.tick.element.querySelector("input")?.focus();
    this.point(row?.feature);
  }
}

export function openFeatures(space: Workspace): void {
  const viewport = new Viewport(space);
  space.lane().run(async (job) => {
    new FeaturesTab(space, await job.ask<Model>("features"), viewport);
  });
}
