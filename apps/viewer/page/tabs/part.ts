import { Facts, field, group, hint } from "../controls";
import type { Triple } from "../frames";
import { standsAlone } from "../link";
import type { Pick, Shape } from "../shape";
import { orbitFor, Viewport } from "../viewport";
import { capitalized, count, figure, idList, idsOf } from "../words";
import type { Start, Workspace } from "../workspace";

/** What a part's tab and its grain's tab share. */
export class PartState {
  readonly orbit;
  /** The parameters of a model that the user has changed, as the command line writes them. */
  readonly settings = new Map<string, string>();
  /** Goes up whenever the part may have changed. */
  version = 0;
  /** Whether the model's tab is open, and so follows its file. */
  isFollowed = false;
  onChange?: () => void;

  constructor(start: Start) {
    this.orbit = orbitFor(start);
  }

  change(): void {
    ++this.version;
    this.onChange?.();
  }

  get set(): string[] {
    return [...this.settings].map(([name, value]) => `${name}=${value}`);
  }
}

export interface PartHead {
  part?: {
    cad: boolean;
    size: Triple;
    area: number;
    volume: number | null;
    closed: boolean;
    face_count: number;
    /** Empty if there are too many. */
    faces: { kind: string; area: number }[];
    repairs: string[];
  };
}

const pickedTint = 0.7;
/** Of the faces with undercut, the list shows this many letters. */
const longestList = 60;

/** The measures of a part, and its picked faces. */
export class PartPanel {
  readonly elements: HTMLElement[];
  private readonly facts = new Facts();
  private readonly draft = new Facts();
  private readonly details = new Facts();
  private readonly ids;
  private readonly idLane;
  private readonly draftLane;
  private part?: PartHead["part"];
  private picked = new Set<number>();
  private draftFor = "";

  constructor(
    private readonly space: Workspace,
    private readonly viewport: Viewport,
    private readonly state: PartState,
  ) {
    this.idLane = space.lane();
    this.draftLane = space.lane();
    this.ids = field("Ids", space.start.faces ?? "", () => this.readIds(), "3,7-12 or visible");
    this.ids.element.hidden = standsAlone;
    this.elements = [
      group("Part", this.facts.element, this.draft.element),
      group("Faces", this.ids.element, this.details.element),
    ];
    this.elements.forEach((element) => (element.hidden = true));
    viewport.onPick = (pick, adds) => this.pick(pick, adds);
    viewport.onMove = () => space.showCommand();
    viewport.onChange = () => {
      space.showCommand();
      this.showUndercut();
    };
  }

  get faces(): string {
    return this.ids.get();
  }

  show({ part }: PartHead, shape: Shape | undefined): void {
    const isFirst = !this.part;
    const keepsFaces = part?.face_count === this.part?.face_count;
    this.part = part;
    this.viewport.show(shape, part?.closed ?? false);
    this.elements.forEach((element) => (element.hidden = !part));
    if (!part || !shape) return;
    this.facts.show(
      [
        ["Size", `${part.size.map((length) => figure(length, 4)).join(" × ")} mm`],
        ["Area", `${figure(part.area, 4)} mm²`],
        ["Volume", part.volume === null ? "None: it is open" : `${figure(part.volume, 4)} mm³`],
        ["Faces", count(part.face_count)],
        !part.cad && ["Triangles", count(shape.facts.triangles)],
      ],
      part.repairs.map((repair) => `Repaired: ${repair}`),
    );
    if (isFirst) this.readIds();
    else this.choose(keepsFaces ? this.picked : new Set());
  }

  private pick(pick: Pick | undefined, adds: boolean): void {
    const picked = new Set(adds ? this.picked : []);
    if (pick && !picked.delete(pick.face + 1)) picked.add(pick.face + 1);
    this.idLane.run(() => Promise.resolve(this.choose(picked, pick)));
  }

  private readIds(): void {
    const query = { faces: this.faces, pull: this.viewport.pullText, set: this.state.set };
    this.idLane.run(async (job) => {
      const reply = query.faces && (await job.ask<{ chosen: Uint8Array }>("faces", query));
      this.choose(reply ? idsOf(reply.chosen) : new Set());
    });
  }

  private choose(picked: Set<number>, last?: Pick): void {
    this.picked = picked;
    this.ids.set(idList(picked));
    const faces = [...picked].flatMap((id) => this.part?.faces[id - 1] ?? []);
    const kinds = [...new Set(faces.map((face) => face.kind))].join(", ");
    const area = faces.reduce((sum, face) => sum + face.area, 0);
    this.details.show([
      picked.size > 0 && [
        "Picked",
        picked.size > 1 ? `${picked.size} faces` : `Face ${this.faces}`,
      ],
      faces.length > 0 && ["Kind", capitalized(kinds)],
      faces.length > 0 && ["Picked area", `${figure(area, 4)} mm²`],
      last && ["Point", `${[...last.point].map((at) => at.toFixed(2)).join(", ")} mm`],
    ]);
    if (picked.size === 0) this.details.element.append(hint("Click a face. Shift adds more."));
    this.viewport.paint.tint(new Map([...picked].map((id) => [id - 1, pickedTint])));
    this.viewport.redraw();
    this.space.showCommand();
  }

  /** The colors go by the normal alone. What the part hides from both halves takes the server. */
  private showUndercut(): void {
    const pull = this.viewport.pullText;
    const isWanted = this.viewport.mode === "draft" && this.part && !standsAlone;
    const key = isWanted ? `${pull} ${this.state.version}` : "";
    if (key === this.draftFor) return;
    this.draftFor = key;
    this.draft.show([]);
    this.draftLane.restart(async (job) => {
      if (!key) return;
      const query = { pull, set: this.state.set };
      const { area, ids } = await job.ask<{ area: number; ids: number[] }>("undercut", query);
      const list = idList(ids);
      this.draft.show([
        ["Undercut", area > 0 ? `${figure(area)} mm²` : "None"],
        area > 0 && ["On faces", list.length > longestList ? `${ids.length} of them` : list],
      ]);
    });
  }
}

export function openPart(space: Workspace, state: PartState): void {
  const viewport = new Viewport(space, state.orbit);
  const panel = new PartPanel(space, viewport, state);
  space.panel.append(...panel.elements);
  space.query = () => ({ ...viewport.options, faces: panel.faces });
  space
    .lane()
    .run((job) => job.askShape<PartHead>("shape", {}, (head, shape) => panel.show(head, shape)));
}
