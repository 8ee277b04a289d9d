/** The messages of the server. `Frame` in reply.hpp writes them. */

export type Triple = [number, number, number];
export interface Bounds {
  low: Triple;
  high: Triple;
}

export type Frame = Record<string, unknown>;

const arrays = { f32: Float32Array, u32: Uint32Array, i16: Int16Array, u8: Uint8Array };
const prefixBytes = 8;

interface ArrayField {
  array: keyof typeof arrays;
  start: number;
  bytes: number;
}

function isArrayField(value: unknown): value is ArrayField {
  return typeof value === "object" && value !== null && "array" in value;
}

function decode(body: ArrayBuffer, textBytes: number): Frame {
  const frame = JSON.parse(new TextDecoder().decode(new Uint8Array(body, 0, textBytes))) as Frame;
  for (const [name, field] of Object.entries(frame)) {
    if (isArrayField(field)) {
      const Type = arrays[field.array];
      frame[name] = new Type(body, textBytes + field.start, field.bytes / Type.BYTES_PER_ELEMENT);
    }
  }
  return frame;
}

/** Gives each frame of a stream as soon as it is whole. */
export async function* readFrames(stream: ReadableStream<Uint8Array>): AsyncGenerator<Frame> {
  const reader = stream.getReader();
  let pending = new Uint8Array(0);

  /** Returns how much of `target` the stream could fill. */
  async function fill(target: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < target.length) {
      if (pending.length === 0) {
        const { value } = await reader.read();
        if (!value) break;
        pending = value;
      }
      const count = Math.min(pending.length, target.length - filled);
      target.set(pending.subarray(0, count), filled);
      pending = pending.subarray(count);
      filled += count;
    }
    return filled;
  }

  const sizes = new Uint32Array(2);
  while ((await fill(new Uint8Array(sizes.buffer))) === prefixBytes) {
    const body = new Uint8Array(sizes[0] + sizes[1]);
    if ((await fill(body)) < body.length) throw new Error("The reply was cut off.");
    yield decode(body.buffer, sizes[0]);
  }
}
