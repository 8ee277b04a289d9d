/** The program under test, and files for it. */
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const program = process.env.MOLDWRIGHT ?? "moldwright";

/** Every command runs here, and keeps its uploads and its temporary files here too. */
export const folder = mkdtempSync(join(tmpdir(), "moldwright-test-"));
const options = { cwd: folder, env: { ...process.env, XDG_DATA_HOME: folder, TMPDIR: folder } };
const servers = new Set<ChildProcess>();

process.on("exit", () => {
  servers.forEach((server) => server.kill());
  rmSync(folder, { recursive: true, force: true });
});

export const pathOf = (name: string) => join(folder, name);
export const read = (name: string) => readFileSync(pathOf(name));

export function write(name: string, contents: string | Buffer): string {
  writeFileSync(pathOf(name), contents);
  return name;
}

export function attempt(...words: string[]) {
  return spawnSync(program, words, { ...options, encoding: "utf8", timeout: 300_000 });
}

/** Returns what the command prints with --json. */
export function run<T>(...words: string[]): T {
  const { status, stdout, stderr } = attempt(...words, "--json");
  if (status !== 0 && status !== 1) throw new Error(`${words.join(" ")}: ${stderr}`);
  return JSON.parse(stdout) as T;
}

/** Runs a command line as a user would paste it, and returns its exit status. */
export function paste(line: string): number | null {
  return spawnSync("bash", ["-c", line], options).status;
}

export interface Served {
  url: URL;
  /** All that it has printed on standard output. */
  printed(): string;
  /** Resolves to the signal that ended it. */
  stop(): Promise<unknown>;
}

export async function serve(...words: string[]): Promise<Served> {
  const child = spawn(program, ["view", "--json", ...words], options);
  servers.add(child);
  const ended = once(child, "close");
  let printed = "";
  child.stdout.on("data", (bytes: Buffer) => (printed += bytes.toString()));
  await Promise.race([once(child.stdout, "data"), ended]);
  const { url } = JSON.parse(printed) as { url?: string };
  if (!url) throw new Error(printed);
  const stop = async () => {
    child.kill("SIGINT");
    await ended;
    servers.delete(child);
    return child.signalCode;
  };
  return { url: new URL(url), printed: () => printed, stop };
}

/** Of a binary STL: its size, and the genus of a single closed surface by Euler's formula. */
export function measureStl(bytes: Buffer) {
  const triangles = bytes.readUInt32LE(80);
  const vertices = new Set<string>();
  const [low, high] = [Array<number>(3).fill(Infinity), Array<number>(3).fill(-Infinity)];
  for (let corner = 0; corner < 3 * triangles; ++corner) {
    const at = 96 + 50 * Math.floor(corner / 3) + 12 * (corner % 3);
    vertices.add(bytes.toString("hex", at, at + 12));
    for (let axis = 0; axis < 3; ++axis) {
      low[axis] = Math.min(low[axis], bytes.readFloatLE(at + 4 * axis));
      high[axis] = Math.max(high[axis], bytes.readFloatLE(at + 4 * axis));
    }
  }
  return { triangles, low, high, genus: 1 - (vertices.size - triangles / 2) / 2 };
}

/** A block of 40 x 30 x 10 mm. */
export const block = "export box([0, 0, 0], [40, 30, 10])\n";
