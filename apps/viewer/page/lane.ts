import { cancel, frames, headOf, progressOf, type Query, standsAlone } from "./link";
import { type Chunk, Shape, type ShapeHead } from "./shape";

const pollMs = 250;
/** Work on the main thread lets the page breathe at least this often, ms. */
const breathMs = 12;

export const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** One run of a task: the requests that it makes, and how far the server is with them. */
export class Job {
  readonly name = crypto.getRandomValues(new Uint32Array(2)).join("-");
  readonly started = performance.now();
  stage = "";
  done = 0;
  private readonly aborter = new AbortController();

  constructor(private readonly tab: number) {}

  get cancelled(): boolean {
    return this.aborter.signal.aborted;
  }

  cancel(): void {
    this.aborter.abort();
    // If the server has gone, so has the job.
    if (!standsAlone) cancel(this.name).catch(() => undefined);
  }

  ask<T>(action: string, query: Query = {}): Promise<T> {
    return headOf(this.frames(action, query));
  }

  /** Calls `show` as soon as there is something to see. A heavy shape goes on filling after that. */
  async askShape<T>(
    action: string,
    query: Query,
    show: (head: T, shape: Shape | undefined) => void,
  ): Promise<void> {
    let head: (T & Partial<ShapeHead>) | undefined;
    let shape: Shape | undefined;
    let shown = false;
    let breathed = performance.now();
    for await (const frame of this.frames(action, query)) {
      if (!head) {
        head = frame as T & Partial<ShapeHead>;
        shape = head.shape && new Shape(head as ShapeHead);
      } else if (shape) {
        const chunk = frame as unknown as Chunk;
        if (shape.facts.heavy && !chunk.likeness && !shown) {
          shown = true;
          show(head, shape);
        }
        shape.add(chunk);
        [this.stage, this.done] = ["loading", shape.share];
      }
      if (shape?.facts.heavy && performance.now() - breathed > breathMs) {
        await pause(0);
        breathed = performance.now();
      }
    }
    if (!head || (shape && shape.share < 1)) throw new Error("The reply was cut off.");
    if (!shown) show(head, shape);
  }

  private frames(action: string, query: Query) {
    return frames({ tab: this.tab, action, query, job: this.name, signal: this.aborter.signal });
  }
}

type Task = (job: Job) => Promise<void>;

/** Runs one task at a time. Of those that come meanwhile, only the latest is run afterward. */
export class Lane {
  job?: Job;
  /** The message of the latest task, if it failed. */
  failure?: string;
  private next?: Task;

  /** @param changed hears of each start, step and end. */
  constructor(
    private readonly tab: number,
    private readonly changed: () => void,
  ) {}

  run(task: Task): void {
    this.next = task;
    if (!this.job) void this.drain();
  }

  /** For long work, whose old result is no longer wanted. */
  restart(task: Task): void {
    this.job?.cancel();
    this.run(task);
  }

  cancel(): void {
    this.next = undefined;
    this.job?.cancel();
  }

  private async drain(): Promise<void> {
    for (let task = this.next; task; task = this.next) {
      this.next = undefined;
      const job = (this.job = new Job(this.tab));
      this.changed();
      void this.follow(job);
      try {
        await task(job);
        this.failure = undefined;
      } catch (error) {
        const message = error instanceof Error ? error.message : String(error);
        this.failure = job.cancelled ? undefined : message;
      }
    }
    this.job = undefined;
    this.changed();
  }

  private async follow(job: Job): Promise<void> {
    for (await pause(pollMs); this.job === job; await pause(pollMs)) {
      const state = standsAlone ? {} : await progressOf(job.name).catch(() => ({}));
      Object.assign(job, state);
      this.changed();
    }
  }
}
