import { Box3, Vector3 } from "three";
import {
  button,
  check,
  type Choice,
  type Fact,
  Facts,
  field,
  group,
  hint,
  select,
  slider,
} from "../controls";
import { type Gray, html, paint } from "../dom";
import type { Job } from "../lane";
import { type Query, upload } from "../link";
import type { Pick, Shape } from "../shape";
import { Viewport } from "../viewport";
import { axes, capitalized, count, figure, idList, idsOf } from "../words";
import type { Workspace } from "../workspace";
import type { PartState } from "./part";

interface Texture {
  title: string;
  built_in: {
    description: string;
    mapping: string;
    tile: number;
    depth: number;
    /** A finish that has one takes its depth from it, mm. */
    roughness: number | null;
  } | null;
}

interface PreviewHead {
  pitch: number;
  stretch: number;
  closed: boolean;
  notes: string[];
  /** Empty if all faces are. */
  chosen: Uint8Array;
}

const named = (names: string[]) => names.map((name): Choice => [name, capitalized(name)]);
const labelOf = (name: string) => capitalized(name.replace(/^vdi/, "VDI "));
const mappings: Choice[] = [
  ...named(["patches", "march", "unfold", "project"]),
  ["uv", "File’s UV"],
];
const fades = named(["release", "linear", "smooth", "steps", "rule", "none"]);

/** A view that sees less than this share of the part gets the triangles to itself. */
const closeShare = 0.7;
/** The view must rest this long before the preview follows it, ms. */
const settleMs = 400;
/** Where a layout takes longer than this, a sketch is shown first, ms. */
const patienceMs = 2000;
/** Less than this is rounding, percent. */
const leastStretch = 0.01;
const chosenTint = 0.16;
const sketchNote = "This is a sketch. The pattern is not yet where the export will put it.";
const releaseNote = "The export also trims the relief so that it leaves the mold.";

class GrainTab {
  private readonly viewport;
  private readonly lane;
  private readonly textureLane;
  private readonly update = () => this.preview();
  private readonly texture = select("Texture", [], "", () => this.useTexture());
  private readonly swatch = html("canvas", { class: "swatch", "aria-hidden": "true" });
  private readonly invert = check("Invert", false, this.update);
  private readonly tile = slider("Size", "mm", { low: 1, high: 200 }, 40, this.update);
  private readonly depth = slider("Depth", "mm", { low: 0.01, high: 2 }, 0.2, this.update);
  private readonly mapping = select("Mapping", mappings, "patches", this.update);
  private readonly plane = select("Along", [["", "Automatic"], ...axes], "", this.update);
  private readonly repeats = slider("Repeats", "", { low: 0.1, high: 100 }, 1, this.update);
  private readonly pitch = field("Pitch, mm", "", this.update, "to suit the texture");
  private readonly fade = select("Fade", fades, "release", this.update);
  private readonly pull;
  private readonly faces;
  private readonly facts = new Facts();
  private textures: Texture[] = [];
  private chosen = new Set<number>();
  private focus: Query = {};
  private version = -1;
  private timer = 0;
  /** The layout that the server has, the one that it is working on, and how long the last took. */
  private laid = "";
  private laying = "";
  private layoutMs = Infinity;

  constructor(
    private readonly space: Workspace,
    private readonly state: PartState,
  ) {
    this.lane = space.lane();
    this.textureLane = space.lane();
    this.viewport = new Viewport(space, state.orbit);
    this.pull = select("Pull", [["", "None"], ...axes], space.start.pull ?? "", this.update);
    this.faces = field("Faces", space.start.faces ?? "", this.update, "all");
    const choices = html("div", { class: "stack" }, this.texture.element, this.uploader());
    const sizes = [this.tile, this.repeats, this.depth, this.mapping, this.plane, this.pitch];
    this.repeats.element.hidden = this.plane.element.hidden = true;
    space.panel.append(
      group(
        "Texture",
        html("div", { class: "texture" }, this.swatch, choices),
        ...sizes.map((control) => control.element),
      ),
      group(
        "Mold",
        ...[this.pull, this.fade, this.faces].map((control) => control.element),
        hint("Click faces to grain only those."),
      ),
      group("Preview", this.facts.element),
      space.exporter("Export at full detail", ["stl", "ply", "obj", "3mf"]) || "",
    );
    space.query = () => this.options();
    space.shown.push(
      () => this.textures.length > 0 && this.version !== state.version && this.preview(),
    );
    if (/\.mold$/i.test(space.info.title)) {
      space.onSaved = () => void (state.isFollowed || state.change());
      state.onChange = () =>
        space.element.isConnected && this.textures.length > 0 && this.preview();
    }
    this.viewport.onPick = (pick) => this.pick(pick);
    this.viewport.onMove = () => {
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => this.follow(), settleMs);
    };
    this.textureLane.run(async (job) => {
      const { textures } = await job.ask<{ textures: Texture[] }>("textures");
      const given = textures.findIndex((texture) => !texture.built_in);
      this.offer(textures, Math.max(given, 0));
    });
  }

  private uploader(): HTMLElement {
    const accept = ".png,.jpg,.jpeg,.tif,.tiff";
    const input = html("input", { type: "file", accept, hidden: true });
    const send = async (file: File) => {
      const most = this.space.info.most_upload_bytes ?? 0;
      if (file.size > most) {
        throw new Error(
          `${file.name} is over the limit of ${most / 1e6} MB for uploads. ` +
            "Name it on the command line instead, after the part.",
        );
      }
      const { textures, texture } = await upload<{ textures: Texture[]; texture: number }>(file);
      this.offer(textures, texture);
    };
    input.addEventListener("change", () => {
      const file = input.files?.[0];
      if (file) this.textureLane.run(() => send(file));
      input.value = "";
    });
    const pick = button("Upload…", () => input.click());
    return html("div", { class: "beside" }, pick, this.invert.element, input);
  }

  private offer(textures: Texture[], chosen: number): void {
    this.textures = textures;
    this.texture.offer(
      textures.map(({ title, built_in }, i) => [String(i), built_in ? labelOf(title) : title]),
    );
    this.texture.set(String(chosen));
    this.useTexture();
  }

  private get builtIn(): Texture["built_in"] | undefined {
    return this.textures.at(Number(this.texture.get()))?.built_in;
  }

  private useTexture(): void {
    const { builtIn } = this;
    if (builtIn) {
      this.tile.set(builtIn.tile);
      this.depth.set(builtIn.depth);
      this.mapping.set(builtIn.mapping);
    }
    this.swatch.title = builtIn?.description ?? "";
    this.depth.element.hidden = Boolean(builtIn?.roughness);
    const query = { texture: this.texture.get() };
    this.textureLane.run(
      async (job) => void paint(this.swatch, await job.ask<Gray>("swatch", query)),
    );
    this.preview();
  }

  private options(): Query {
    const [pull, mapping] = [this.pull.get(), this.mapping.get()];
    return {
      set: this.state.set,
      texture: this.texture.get(),
      invert: this.invert.get() ? "yes" : undefined,
      tile: mapping === "uv" ? undefined : this.tile.get(),
      depth: this.builtIn?.roughness ? undefined : this.depth.get(),
      mapping,
      plane: mapping === "project" ? this.plane.get() : undefined,
      "uv-repeats": mapping === "uv" ? this.repeats.get() : undefined,
      pitch: this.pitch.get(),
      pull,
      fade: pull && this.fade.get(),
      faces: this.faces.get().replaceAll(" ", "").replace(/^all$/i, ""),
    };
  }

  private pick(pick: Pick | undefined): void {
    if (!pick) return;
    if (!this.chosen.delete(pick.face + 1)) this.chosen.add(pick.face + 1);
    this.faces.set(idList(this.chosen));
    this.showChosen();
    this.preview();
  }

  private showChosen(): void {
    this.viewport.paint.tint(new Map([...this.chosen].map((id) => [id - 1, chosenTint])));
    this.viewport.redraw();
  }

  /** A close view asks for a preview that spends its triangles on what is seen. */
  private follow(): void {
    const { orbit } = this.viewport;
    const reach = (orbit.height * Math.hypot(1, orbit.aspect)) / 2;
    const seen = new Box3();
    const places = 2 * reach < closeShare * orbit.size ? [-0.9, 0, 0.9] : [];
    for (const [x, y] of places.flatMap((one) => places.map((other) => [one, other]))) {
      const pick = this.viewport.pickAt(x, y);
      if (pick) seen.expandByPoint(pick.point);
    }
    const center = seen.getCenter(new Vector3());
    const half = Math.max(0.9 * reach, ...seen.getSize(new Vector3()).multiplyScalar(0.55));
    const focus = seen.isEmpty() ? {} : { focus: [...center].join(","), reach: half };
    if (focus.focus === undefined && this.focus.focus === undefined) return;
    this.focus = focus;
    this.preview();
  }

  private preview(): void {
    this.version = this.state.version;
    const mapping = this.mapping.get();
    this.tile.element.hidden = mapping === "uv";
    this.repeats.element.hidden = mapping !== "uv";
    this.plane.element.hidden = mapping !== "project";
    this.fade.element.hidden = this.pull.get() === "";
    this.space.showCommand();
    // A layout that is no longer wanted may have seconds to go.
    const isStale = this.laying !== "" && this.laying !== this.layout();
    if (isStale && this.layoutMs > patienceMs) this.lane.cancel();
    this.lane.run((job) => this.ask(job));
  }

  /** All that decides where the pattern lies. The server keeps its work while this stays. */
  private layout(): string {
    return JSON.stringify([this.state.version, { ...this.options(), depth: 0, fade: "" }]);
  }

  private async ask(job: Job): Promise<void> {
    const query = { ...this.options(), ...this.focus };
    const layout = this.layout();
    const look = (action: "sketch" | "preview") =>
      job.askShape<PreviewHead>(action, query, (head, shape) =>
        this.show(query, head, shape, action === "sketch"),
      );
    try {
      if (layout === this.laid) return await look("preview");
      // If the sketch fails, it is for the preview to say whether the options are at fault.
      if (this.layoutMs > patienceMs) await look("sketch").catch(() => undefined);
      if (layout !== this.layout() && this.layoutMs > patienceMs) return;
      [this.laying, this.laid] = [layout, ""];
      const start = performance.now();
      await look("preview");
      [this.laid, this.layoutMs] = [layout, performance.now() - start];
    } catch (error) {
      const note = "The view shows the last preview that worked.";
      if (!job.cancelled) this.facts.show([], this.viewport.shape ? [note] : []);
      throw error;
    } finally {
      this.laying = "";
    }
  }

  private show(query: Query, head: PreviewHead, shape: Shape | undefined, isSketch: boolean): void {
    this.viewport.show(shape, head.closed);
    // A click that came meanwhile is newer than this reply.
    if (query.faces === this.options().faces) this.chosen = idsOf(head.chosen);
    this.showChosen();
    const roughness = this.builtIn?.roughness;
    const triangles = count(shape?.facts.triangles ?? 0);
    const size: Fact = ["Triangles", `${triangles}, ${figure(head.pitch, 2)} mm apart`];
    if (isSketch) return this.facts.show([size], [sketchNote]);
    this.facts.show(
      [
        size,
        ["Stretch", `95% within ${figure(Math.max(100 * head.stretch, leastStretch), 2)}%`],
        roughness ? ["Roughness", `Ra ${figure(1000 * roughness)} µm`] : undefined,
      ],
      [
        ...(query.focus === undefined ? ["Zoom in for more detail."] : []),
        ...(query.fade === "release" ? [releaseNote] : []),
        ...head.notes.map(capitalized),
      ],
    );
  }
}

export function openGrain(space: Workspace, state: PartState): void {
  new GrainTab(space, state);
}
