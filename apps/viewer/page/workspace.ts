import { button, group, select } from "./controls";
import { type Child, html, put } from "./dom";
import { type Job, Lane, pause } from "./lane";
import { address, frames, headOf, type Query, standsAlone } from "./link";
import { capitalized, figure } from "./words";

/** What `Tab::describe` says. */
export interface TabInfo {
  kind: "part" | "model" | "grain" | "features" | "scan" | "program" | "picture" | "report";
  title: string;
  partner?: string | null;
  triangles?: number;
  most_upload_bytes?: number;
}

/** The options of `view` that say how the page looks at first. */
export type Start = Record<string, string | undefined>;

/** Work that ends sooner than this shows no progress, ms. */
const quietMs = 200;
const copiedMs = 1500;
const watchMs = 500;

/** A stage's name, a bar and a button to cancel. */
class Meter {
  private readonly text = html("span");
  private readonly bar = html("progress", { "aria-label": "Progress" });
  readonly element: HTMLElement;

  constructor(cancel: () => void) {
    const attributes = { class: "meter", role: "status", hidden: true };
    this.element = html("div", attributes, this.text, this.bar, button("Cancel", cancel));
  }

  show(job: Job | undefined): void {
    this.element.hidden = !job;
    this.text.textContent = `${capitalized(job?.stage || "working")}…`;
    if (job?.done) this.bar.value = job.done;
    else this.bar.removeAttribute("value");
  }
}

interface Exported {
  export: number;
  name: string;
  bytes: number;
  summary: string;
}

/** The frame of one tab: a view, a panel beside it, and the command below. */
export class Workspace {
  readonly view = html("div", { class: "view" });
  readonly panel = html("aside");
  readonly element: HTMLElement;
  /** What the command and the export are for. */
  query: () => Query = () => ({});
  /** Turns a failure's message into what is shown of it. */
  explain: (message: string) => Child[] = (message) => [
    // A mark under a model's line needs letters of one width.
    html("pre", { class: /\^$/m.test(message) && "code" }, capitalizedProse(message)),
  ];
  /** Called when a file of the tab has changed. */
  onSaved = () => this.retire();
  /** Called whenever the tab comes to the front. */
  readonly shown: (() => void)[] = [];

  private readonly lanes: Lane[] = [];
  private readonly meter = new Meter(() => this.lanes.forEach((lane) => lane.cancel()));
  private readonly alert = html("div", { class: "alert", role: "alert", hidden: true });
  private readonly command = html("code", { "aria-label": "Command", role: "note", tabindex: 0 });
  private readonly commandLane;
  private format?: () => string;
  private failure?: string;

  constructor(
    readonly tab: number,
    readonly info: TabInfo,
    readonly start: Start,
  ) {
    this.commandLane = this.lane();
    const copy = button("Copy", () => {
      getSelection()?.selectAllChildren(this.command);
      void navigator.clipboard.writeText(this.command.textContent ?? "").then(() => {
        copy.textContent = "Copied";
        setTimeout(() => (copy.textContent = "Copy"), copiedMs);
      });
    });
    const footer = html("footer", {}, html("span", {}, "Command"), this.command, copy);
    this.view.append(html("div", { class: "notices" }, this.meter.element, this.alert));
    this.element = html("main", { role: "tabpanel" }, this.view, this.panel);
    if (!standsAlone) this.element.append(footer);
  }

  /** Its progress and its failures show in the view. */
  lane(): Lane {
    const lane = new Lane(this.tab, () => this.showWork());
    this.lanes.push(lane);
    return lane;
  }

  /** Looks out for a change of the tab's files, while it is in front. */
  async watch(): Promise<void> {
    const call = { tab: this.tab, action: "stamp", query: {} };
    for (let known = ""; ; await pause(watchMs)) {
      if (!this.element.isConnected) continue;
      // If the server has gone, the next job says so.
      const reply = await headOf<{ stamp: string }>(frames(call)).catch(() => undefined);
      if (!reply) return;
      // A stamp grows as the files that a model reads become known.
      if (!reply.stamp.startsWith(known)) this.onSaved();
      known = reply.stamp;
    }
  }

  /** What the tab shows, a program's verdict above all, is no longer true of its files. */
  private retire(): void {
    if (this.view.inert) return;
    this.view.inert = this.panel.inert = true;
    const files = [this.info.title, this.info.partner ?? []].flat().join(" or ");
    const reload = button("Reload", () => location.reload(), "primary");
    const text = html("p", {}, `${files} has changed, so this is out of date.`);
    this.element.append(html("div", { class: "card stale", role: "alert" }, text, reload));
  }

  /** To be called when `query` would give something new. */
  showCommand(): void {
    if (standsAlone) return;
    this.commandLane.run(async (job) => {
      const { command } = await job.ask<{ command: string }>("command", this.fullQuery());
      this.command.textContent = command;
    });
  }

  /** A group that runs the command shown, and downloads what it writes. */
  exporter(label: string, formats: string[]): Child {
    if (standsAlone) return undefined;
    const choices = formats.map((name): [string, string] => [name, name.toUpperCase()]);
    const format = select("Format", choices, formats[0], () => this.showCommand());
    this.format = () => format.get();
    const outcome = html("div", { class: "outcome" });
    const meter = new Meter(() => {
      lane.cancel();
      put(outcome, ["The export was cancelled."]);
    });
    const lane: Lane = new Lane(this.tab, () => {
      meter.show(lane.job);
      start.setAttribute("aria-disabled", String(Boolean(lane.job)));
      if (lane.failure && !lane.job) {
        put(outcome, [html("p", { role: "alert" }, capitalizedProse(lane.failure))]);
      }
    });
    const run = async (job: Job) => {
      put(outcome, []);
      put(outcome, download(await job.ask<Exported>("export", this.fullQuery())));
    };
    const start = button(label, () => lane.job || lane.run(run), "primary");
    const row = html("div", { class: "export" }, format.element, start);
    const element = group("Export", row, meter.element, outcome);
    element.classList.add("pinned");
    return element;
  }

  private fullQuery(): Query {
    return { ...this.query(), format: this.format?.() };
  }

  private showWork(): void {
    const jobs = this.lanes.flatMap((lane) => lane.job ?? []);
    this.element.setAttribute("aria-busy", String(jobs.length > 0));
    this.meter.show(jobs.find((job) => performance.now() - job.started > quietMs));
    const failure = this.lanes.find((lane) => lane.failure)?.failure;
    if (failure !== this.failure) {
      this.failure = failure;
      this.alert.hidden = !failure;
      put(this.alert, failure ? this.explain(failure) : []);
    }
  }
}

/** Starts the download, and gives a link to repeat it and the command's summary. */
function download({ export: number, name, bytes, summary }: Exported): Child[] {
  const link = html("a", { href: address("download", { export: number }), download: name }, name);
  link.click();
  return [
    html(
      "details",
      {},
      html("summary", {}, `${figure(bytes / 1e6)} MB, saved as `, link),
      html("pre", { tabindex: 0 }, summary),
    ),
  ];
}

/** A message that starts with a file's name or an option keeps its first letter. */
export function capitalizedProse(message: string): string {
  return /^[a-z]+ /.test(message) ? capitalized(message) : message;
}
