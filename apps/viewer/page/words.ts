/** Numbers, ids and directions as the command line writes them. */
import type { Triple } from "./frames";

/** To so many significant digits, but with all those before the point. */
export function figure(value: number, digits = 3): string {
  if (Math.abs(value) >= 10 ** digits) return count(Math.round(value));
  return String(Number(value.toPrecision(digits))).replace("-", "−");
}

export function count(value: number): string {
  return value.toLocaleString("en-US");
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The least of 1, 2 and 5 times a power of ten that is not below `value`. */
export function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  const factor = [1, 2, 5].find((f) => f * power >= value * (1 - 1e-4)) ?? 10;
  return Number((factor * power).toPrecision(1));
}

/** "3,7-12". */
export function idList(ids: Iterable<number>): string {
  const runs: [number, number][] = [];
  for (const id of [...ids].sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last?.[1] === id - 1) last[1] = id;
    else runs.push([id, id]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(",");
}

/** The ids, counted from 1, of the flags that are set. */
export function idsOf(flags: Uint8Array): Set<number> {
  const ids = new Set<number>();
  flags.forEach((flag, index) => flag && ids.add(index + 1));
  return ids;
}

export const axes = ["+z", "-z", "+x", "-x", "+y", "-y"];

/** Reads "+z" or "1,0,2". */
export function directionOf(text: string): Triple {
  const axis = /^([+-]?)([xyz])$/.exec(text.toLowerCase());
  if (!axis) return text.split(",").map(Number) as Triple;
  const direction: Triple = [0, 0, 0];
  direction["xyz".indexOf(axis[2])] = axis[1] === "-" ? -1 : 1;
  return direction;
}
