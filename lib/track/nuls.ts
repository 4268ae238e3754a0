// NULs at the start of a log are a hole, and at the end of a text they are not written yet.

import { codecFor, encodingOf } from "../frame/codec.ts";
import type { OpenFile } from "../host/file_system.ts";
import { SAMPLE } from "../identify/fingerprint.ts";
import type { Settings } from "../options.ts";
import { BLOCK, readRange, type Task } from "./task.ts";

export type TextSettings = Pick<Settings, "strategy" | "encoding" | "delimiter">;

const LF = 10;
/** Tabs, line ends, and what terminals and overstriking use. */
const USUAL_CONTROLS = [0, 7, 8, 9, 10, 11, 12, 13, 27];

export function isText({ strategy, delimiter }: TextSettings): boolean {
  return strategy !== "bytes" && !delimiter?.includes("\0");
}

/** Finds by bisection a place shortly before the end of a hole, or of a later run of NULs. */
export function* nearHoleEnd(file: OpenFile, length: number): Task<number> {
  let [low, high] = [0, length];
  while (high - low > 2 * SAMPLE) {
    const middle = 2 * Math.floor((low + high) / 4);
    if ((yield* readRange(file, middle, middle + SAMPLE)).some(Boolean)) high = middle;
    else low = middle;
  }
  return low;
}

/** Where the first byte after `from` is that is no NUL, or 0 if there is none. */
export function* holeLength(file: OpenFile, from: number): Task<number> {
  for (let [position, size] = [from, 4 * SAMPLE];; position += size, size = BLOCK) {
    const bytes = yield* readRange(file, position, position + size + 1);
    let at = 0;
    while (at < bytes.length && bytes[at] === 0) at++;
    // Big-endian UTF-16 starts with a NUL of its own.
    if (at < Math.min(size, bytes.length)) {
      return position + at - (bytes[at + 1] === 0 ? at % 2 : 0);
    }
    if (bytes.length <= size) return 0;
    yield;
  }
}

/** Where the NULs begin with which a text of `size` bytes ends. It is known to reach `low`. */
export function* writtenLength(
  file: OpenFile,
  low: number,
  size: number,
  reading: TextSettings,
): Task<number> {
  // Text has no long runs of NULs, so they can be found by bisection.
  for (
    let [high, start] = [size, size - SAMPLE];
    low < high;
    start = Math.floor((low + high) / 2)
  ) {
    start = Math.max(low, Math.min(start, high - SAMPLE));
    const bytes = yield* readRange(file, start, Math.min(high, start + SAMPLE));
    const last = bytes.findLastIndex((byte) => byte !== 0);
    if (last >= 0) low = start + last + 1;
    if (last < 0) high = start;
    else if (start + SAMPLE >= high) break;
  }
  if (low === size || low % 2 === 0) return low;
  return toWholeUnit(low, yield* readRange(file, 0, Math.min(low + 1, SAMPLE)), reading);
}

/** In UTF-16, the last character may end in a NUL of its own. */
export function toWholeUnit(length: number, first: Uint8Array, reading: TextSettings): number {
  return length % 2 === 0 ? length : length + codecFor(encodingOf(first, reading)).unit - 1;
}

/** Whether bytes from the start or the end of a file are no text in any encoding. */
export function isBinary(sample: Uint8Array): boolean {
  const controls = new Set<number>();
  let [nuls, holes] = [0, 0];
  for (let i = 0; i < sample.length; i++) {
    if (sample[i] >= 32) continue;
    // A crash can leave NULs between the lines of a log.
    if (sample[i] === 0 && (i === 0 || sample[i - 1] === LF)) {
      for (; sample[i + 1] === 0; i++) holes++;
    } else if (sample[i] === 0) nuls++;
    else if (!USUAL_CONTROLS.includes(sample[i])) controls.add(sample[i]);
  }
  // Some formats part their fields with a control character or two.
  const isOdd = controls.size > 4 || nuls > (sample.length - holes) / 4 ||
    (sample.length < 4 && controls.has(sample[0]));
  return isOdd && encodingOf(sample, { encoding: "auto" }) === "utf-8";
}
