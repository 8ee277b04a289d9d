import { type Frame, readFrames } from "./frames";

/** Options of the command line without their dashes. Those with no value are left out. */
export type Query = Record<string, string | number | string[] | undefined>;

export interface Call {
  tab: number;
  action: string;
  query: Query;
  job?: string;
  signal?: AbortSignal;
}

const token = new URLSearchParams(location.search).get("token") ?? "";

/** A page from `view -o` holds its replies, and has no server. */
export const standsAlone = document.querySelector("[data-reply]") !== null;

export function address(path: string, parameters: Record<string, string | number>): string {
  const pairs = Object.entries({ token, ...parameters });
  return `${path}?${pairs.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&")}`;
}

async function* post(url: string, body: BodyInit, signal?: AbortSignal): AsyncGenerator<Frame> {
  const headers = { "Content-Type": "application/octet-stream" };
  const response = await fetch(url, { method: "POST", headers, body, signal }).catch((error) => {
    if (signal?.aborted) throw error;
    throw new Error("The viewer has ended. Start it again, and open the address that it prints.");
  });
  if (!response.ok || !response.body) throw new Error((await response.text()).trimEnd());
  yield* readFrames(response.body);
}

async function* replay(name: string): AsyncGenerator<Frame> {
  const elements = document.querySelectorAll(`[data-reply="${name}"]`);
  if (elements.length === 0) throw new Error("That needs the program, and this page stands alone.");
  for (const element of elements) {
    const text = atob(element.textContent ?? "");
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    for await (const frame of readFrames(stream as ReadableStream<Uint8Array>)) {
      if (typeof frame.error === "string") throw new Error(frame.error);
      yield frame;
    }
  }
}

/** The head of the reply, and then the chunks of its mesh. */
export function frames({ tab, action, query, job = "", signal }: Call): AsyncGenerator<Frame> {
  if (standsAlone) return replay(`${tab}/${action}`);
  const lines = Object.entries(query).flatMap(([name, values]) =>
    [values ?? []].flat().flatMap((value) => (value === "" ? [] : `${name}=${value}`)),
  );
  return post(address("ask", { tab, action, job }), lines.join("\n"), signal);
}

export async function headOf<T>(reply: AsyncGenerator<Frame>): Promise<T> {
  let head: Frame | undefined;
  for await (const frame of reply) head ??= frame;
  if (!head) throw new Error("The reply was cut off.");
  return head as T;
}

export function progressOf(job: string): Promise<{ stage?: string; done?: number }> {
  return headOf(post(address("progress", { job }), ""));
}

export function cancel(job: string): Promise<unknown> {
  return headOf(post(address("cancel", { job }), ""));
}

export function upload<T>(file: File): Promise<T> {
  return headOf(post(address("upload", { name: file.name }), file));
}
