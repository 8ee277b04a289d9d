import { Group, Mesh, MeshBasicMaterial, RingGeometry, Vector3 } from "three";
import { button, check, Facts, field, group, linesAround, listing, segments } from "../controls";
import { html, put } from "../dom";
import type { Job } from "../lane";
import { type Query, standsAlone } from "../link";
import { legendOf } from "../scales";
import { boxOf } from "../shape";
import { Viewport } from "../viewport";
import { count, figure } from "../words";
import type { Workspace } from "../workspace";
import { type Fault, FaultList } from "./faults";
import { type Block, cutterOf, firstWhere, type Moment, type Moves, Stock, Trail } from "./moves";

interface Verdict {
  passed: boolean;
  gouge_lines: number;
  faults: Fault[];
  left_median: number;
  left_p99: number;
  left_largest: number;
}

/** As many as program_tab.cpp records. */
const recordedMoments = 16;
const playSeconds = 20;
const linesBeside = 2;
const markerPixels = 14;
const jobFields = [
  ["tool", "Tool", "ball:6, flat:8, bull:8:1"],
  ["leave", "Leave, mm", "0"],
  ["stock", "Stock, mm", "the part’s bounds"],
  ["up", "Up", "+z"],
];

class ProgramTab {
  private readonly lanes;
  private readonly trails;
  private readonly update = () => this.apply();
  private readonly fields;
  private readonly showing = segments(
    "Show",
    [
      ["stock", "Stock"],
      ["part", "Part"],
    ],
    "stock",
    this.update,
  );
  private readonly shows = [check("Feeds", true, this.update), check("Rapids", true, this.update)];
  private readonly faults = new FaultList((fault) => this.jump(fault));
  private readonly verdict = new Facts();
  private readonly code = html("div");
  private readonly bar = html("input", { type: "range", min: 0, "aria-label": "Move" });
  private readonly line = html("input", { type: "number", min: 1, "aria-label": "Line" });
  private readonly readout = html("output");
  private readonly player = button("Play", () => this.play());
  private readonly cutter = new Group();
  private readonly marker = new Mesh(
    new RingGeometry(0.78, 1, 32),
    new MeshBasicMaterial({ color: "#e02424", depthTest: false, transparent: true }),
  );
  private readonly last;
  private stock?: Stock;
  private at: number;
  private playing = 0;

  constructor(
    private readonly space: Workspace,
    private readonly moves: Moves,
    private readonly viewport: Viewport,
  ) {
    this.lanes = { part: space.lane(), stock: space.lane(), check: space.lane() };
    this.at = this.last = moves.lines.length - 1;
    this.trails = [new Trail(moves, false), new Trail(moves, true)];
    this.fields = jobFields.map(([name, label, placeholder]) => ({
      name,
      ...field(label, moves.start[name] ?? "", () => this.prepare(), placeholder),
    }));
    Object.assign(this.marker, { visible: false, renderOrder: 2 });
    viewport.scene.add(...this.trails.map((trail) => trail.object), this.cutter, this.marker);
    viewport.onFrame = (pixel) => {
      this.marker.scale.setScalar(markerPixels * pixel);
      this.marker.quaternion.copy(viewport.orbit.aim().quaternion);
      if (this.stock) this.stock.paint.uniforms.capped.value = viewport.section !== undefined;
    };
    space.query = () => this.job();
    this.build();
    this.go(this.last);
    if (space.info.partner) this.prepare();
    else viewport.frame(boxOf(moves.bounds));
    this.apply();
  }

  private build(): void {
    const { space, moves, bar, line } = this;
    bar.max = String(this.last);
    bar.addEventListener("input", () => this.go(bar.valueAsNumber));
    line.addEventListener("change", () => this.go(this.endOf(line.valueAsNumber || 1)));
    const lineField = html("label", { class: "row" }, html("span", {}, "Line"), line);
    space.view.classList.add("scrubs");
    space.view.append(
      html("div", { class: "card scrub" }, this.player, bar, lineField, this.readout),
    );
    this.shows.forEach(({ element }, i) => element.classList.add(["feeds", "rapids"][i]));
    const hasPart = Boolean(space.info.partner);
    const facts = new Facts();
    facts.show(
      [
        standsAlone && hasPart && ["Tool", moves.start.tool ?? ""],
        ["Cutting", `${figure(moves.feed_length / 1000)} m in ${figure(moves.minutes)} min`],
      ],
      hasPart ? [] : ["Open it with its part to see the cut and any gouges."],
    );
    const choices = [hasPart && this.showing.element, ...this.shows.map((one) => one.element)];
    const fields = hasPart && !standsAlone ? this.fields.map((one) => one.element) : [];
    const checking = group("Check", this.verdict.element, this.faults.element);
    checking.classList.add("fills");
    space.panel.append(
      group("Job", html("div", { class: "beside" }, ...choices), ...fields, facts.element),
      group("G-code", this.code),
      hasPart ? checking : "",
    );
  }

  private job(): Query {
    const given = this.fields.map((one) => [one.name, one.get()]);
    return { tolerance: this.moves.start.tolerance, ...(Object.fromEntries(given) as Query) };
  }

  /** Starts over with the tool and the stock of the fields. */
  private prepare(): void {
    const { viewport, lanes } = this;
    const query = this.job();
    this.space.showCommand();
    this.stock?.object.removeFromParent().geometry.dispose();
    this.stock = undefined;
    this.cutter.clear();
    this.marker.visible = false;
    this.faults.show([], 0);
    this.verdict.show([], query.tool ? ["Checking every move…"] : []);
    lanes.part.run((job) =>
      job.askShape("part", query, (_, shape) => {
        if (shape) viewport.frame(shape.box.clone().union(boxOf(this.moves.bounds)));
        viewport.show(shape, false);
        this.apply();
      }),
    );
    lanes.stock.restart((job) => this.cut(job));
    lanes.check.restart(async (job) => {
      try {
        this.judge(await job.ask<Verdict>("check", query));
      } catch (error) {
        this.verdict.show([["Result", "Not checked"]]);
        throw error;
      }
    });
  }

  private async cut(job: Job): Promise<void> {
    const query = this.job();
    // With the moment before, the tool would be buried and a gouge not yet cut.
    const step = Math.ceil((recordedMoments * this.at) / Math.max(this.last, 1));
    if (!this.stock) {
      const block = await job.ask<Block>(standsAlone ? "stock/0" : "stock", { ...query, whole: 1 });
      const stock = (this.stock = new Stock(block));
      this.viewport.scene.add(stock.object);
      this.cutter.add(...block.cutters.map((cutter) => cutterOf(cutter, stock.box)));
      this.showCutter();
      this.apply();
    }
    const action = standsAlone ? `stock/${step}` : "stock";
    const moment = await job.ask<Moment>(action, { ...query, at: this.at });
    this.stock.show(moment);
    this.readout.textContent = `${figure(moment.volume_cut)} mm³ cut`;
    this.viewport.redraw();
  }

  private showCutter(): void {
    const current = this.stock?.block.cutters.findIndex(({ end }) => this.at < end);
    this.cutter.children.forEach((cutter, i) => (cutter.visible = i === current));
  }

  private judge(verdict: Verdict): void {
    const { passed, gouge_lines: lines, faults } = verdict;
    const failure =
      lines > 0 ? `${count(lines)} ${lines > 1 ? "lines gouge" : "line gouges"}` : "Collision";
    this.verdict.show([
      ["Result", passed ? "No gouge" : failure],
      ["Median left", `${figure(verdict.left_median, 2)} mm`],
      ["Most left", `${figure(verdict.left_largest, 2)} mm`],
    ]);
    this.verdict.element.className = passed ? "passed" : "failed";
    this.faults.show(faults, lines);
  }

  /** The last waypoint of a line, or of the nearest one before it that moves. */
  private endOf(line: number): number {
    const { lines } = this.moves;
    return Math.max(firstWhere(lines.length, (i) => lines[i] > line) - 1, 0);
  }

  private jump({ line, place, tip }: Fault): void {
    this.stop();
    this.go(this.endOf(line));
    if (tip) this.cutter.position.set(...tip);
    this.marker.position.set(...place);
    this.marker.visible = true;
    // A place that is out of sight is brought to the middle.
    const { orbit } = this.viewport;
    const { x, y } = this.marker.position.clone().project(orbit.aim());
    if (Math.max(Math.abs(x), Math.abs(y)) > 0.8) orbit.target.copy(this.marker.position);
  }

  private go(waypoint: number): void {
    const { lines, tips, text, line_starts: starts, bounds } = this.moves;
    this.at = waypoint;
    const line = Math.max(lines[waypoint], 1);
    [this.bar.value, this.line.value] = [String(waypoint), String(line)];
    this.bar.setAttribute("aria-valuetext", `Line ${line}`);
    const lineAt = (n: number) => new TextDecoder().decode(text.subarray(starts[n - 1], starts[n]));
    const shown = linesAround(line, linesBeside, starts.length - 1);
    put(this.code, [listing((n) => lineAt(n).trimEnd(), shown, line)]);
    this.trails.forEach((trail) => trail.reach(waypoint));
    this.cutter.position.fromArray(tips, 3 * waypoint).add(boxOf(bounds).getCenter(new Vector3()));
    this.showCutter();
    this.marker.visible = false;
    if (this.stock) this.lanes.stock.run((job) => this.cut(job));
    this.viewport.redraw();
  }

  private stop(): void {
    cancelAnimationFrame(this.playing);
    this.playing = 0;
    this.player.textContent = "Play";
  }

  private play(): void {
    if (this.playing) return this.stop();
    this.player.textContent = "Pause";
    const [from, start] = [this.at < this.last ? this.at : 0, performance.now()];
    const step = () => {
      const moved = (this.last * (performance.now() - start)) / (1000 * playSeconds);
      const at = Math.min(Math.floor(from + moved), this.last);
      if (at !== this.at) this.go(at);
      if (at < this.last && this.bar.isConnected) this.playing = requestAnimationFrame(step);
      else this.stop();
    };
    this.bar.addEventListener("input", () => this.stop(), { once: true });
    step();
  }

  private apply(): void {
    const { stock } = this;
    const showsStock = stock !== undefined && this.showing.get() === "stock";
    if (stock) stock.object.visible = showsStock;
    this.trails.forEach(({ object }, i) => (object.visible = this.shows[i].get()));
    const other = this.space.info.partner ? undefined : [];
    this.viewport.standIn(showsStock ? [legendOf(stock.scale)] : other);
  }
}

export function openProgram(space: Workspace): void {
  const viewport = new Viewport(space);
  space.lane().run(async (job) => {
    new ProgramTab(space, await job.ask<Moves>("moves"), viewport);
  });
}
