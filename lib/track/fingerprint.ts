import type { OpenFile } from "../host/file_system.ts";
import { BLOCK, readRange, type Task } from "./task.ts";

/** How many bytes are remembered of a generation's head, and of its witness. */
export const SAMPLE = 512;
/** Files that agree no further than this may share nothing but a banner. */
const BANNER = 4096;
const LF = 10;

/** A stretch of a file, remembered by its hash. */
export interface Sample {
  start: number;
  end: number;
  hash: number;
}

/** Tells one generation from all others, under any name and in any container. */
export interface Fingerprint {
  /** The first bytes, after any hole. */
  head: Sample;
  /** Stands in for the head in a copy that was taken before the head was complete. */
  firstLine: Sample;
  /** The last bytes that were seen. */
  witness: Sample;
}

/**
 * How a file that holds a generation compares in length with what was seen of it. A `stub` ends
 * within the head, so that at most its first line speaks for it.
 */
export type Fit = "same" | "longer" | "shorter" | "stub";

/** A 52-bit hash. Checkpoints store it, so it can never change. */
export function hash(bytes: Uint8Array): number {
  let low = 0x811c9dc5;
  let high = bytes.length;
  for (let i = 0; i < bytes.length; i++) {
    low = Math.imul(low ^ bytes[i], 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ low, 0x9e3779b1);
  }
  return (high >>> 0) * 2 ** 20 + (low >>> 12);
}

export function sampleOf(bytes: Uint8Array, start: number): Sample {
  return { start, end: start + bytes.length, hash: hash(bytes) };
}

/** The fingerprint of a file that has `bytes` at `start`, and nothing but NULs before. */
export function fingerprintOf(bytes: Uint8Array, start: number): Fingerprint {
  const first = bytes.subarray(0, SAMPLE);
  const head = sampleOf(first, start);
  const lineEnd = first.indexOf(LF) + 1;
  const firstLine = lineEnd > 0 ? sampleOf(first.subarray(0, lineEnd), start) : head;
  return { head, firstLine, witness: head };
}

export function couldBeBanner({ head, witness }: Fingerprint): boolean {
  return witness.end - head.start <= BANNER;
}

/** Whether no more was seen than a header line, which the next file may well begin with too. */
export function isOneLine(print: Fingerprint): boolean {
  const { head, firstLine, witness } = print;
  return couldBeBanner(print) &&
    (firstLine.end === witness.end || firstLine.end === head.start + SAMPLE);
}

/**
 * Fingerprints a file up to `size`; an empty file has no fingerprint. `overHole` puts the head
 * after any leading NULs, which every generation of a writer without O_APPEND has in common.
 */
export function* takeFingerprint(
  file: OpenFile,
  size: number,
  overHole: boolean,
): Task<Fingerprint | undefined> {
  let first = yield* readRange(file, 0, SAMPLE);
  const start = overHole && first[0] === 0 ? yield* holeLength(file) : 0;
  if (start === undefined || first.length === 0) return;
  if (start > 0) {
    first = yield* readRange(file, start, start + SAMPLE);
    // A truncation in between has moved the hole's end.
    if (!first[0] && !first[1]) return yield* takeFingerprint(file, size, overHole);
  }
  const print = fingerprintOf(first, start);
  if (size <= print.head.end) return print;
  const witnessStart = Math.max(0, size - SAMPLE);
  const last = yield* readRange(file, witnessStart, size);
  return witnessStart + last.length < size
    ? print
    : { ...print, witness: sampleOf(last, witnessStart) };
}

/** The NULs before the first other byte: 0 if there is none, `undefined` if the file is emptied. */
function* holeLength(file: OpenFile): Task<number | undefined> {
  for (let position = 0;; position += BLOCK) {
    const bytes = yield* readRange(file, position, position + BLOCK + 1);
    let at = 0;
    while (at < bytes.length && bytes[at] === 0) at++;
    // Big-endian UTF-16 starts with a NUL of its own.
    if (at < Math.min(BLOCK, bytes.length)) {
      return position + at - (bytes[at + 1] === 0 ? at % 2 : 0);
    }
    if (bytes.length <= BLOCK) return bytes.length > 0 ? 0 : undefined;
    yield;
  }
}

/** Whether `bytes`, read at `position`, contain `sample`. */
export function contains(bytes: Uint8Array, position: number, sample: Sample): boolean {
  return position <= sample.start && position + bytes.length >= sample.end &&
    hash(bytes.subarray(sample.start - position, sample.end - position)) === sample.hash;
}

/** How `file` fits the generation with this fingerprint, if it holds that generation at all. */
export function* fit(file: OpenFile, print: Fingerprint): Task<Fit | undefined> {
  const { head, firstLine, witness } = print;
  const first = yield* readRange(file, head.start, head.end);
  const seen = head.start + first.length;
  if (seen < head.end) {
    const endsInFirstLine = seen < firstLine.end && first.length > 0 && !first.includes(LF);
    return endsInFirstLine || contains(first, head.start, firstLine) ? "stub" : undefined;
  }
  if (!contains(first, head.start, head)) return;
  const last = yield* readRange(file, witness.start, witness.end + 1);
  const surplus = witness.start + last.length - witness.end;
  if (surplus < 0) return "shorter";
  if (contains(last, witness.start, witness)) return surplus > 0 ? "longer" : "same";
}

/** Whether a fit shows all that was seen of the generation. */
export function isWhole(fit: Fit | undefined): boolean {
  return fit === "same" || fit === "longer";
}

/** Whether `whole` begins with all of `part`, judged by `part`'s first block and last bytes. */
export function* isPrefix(part: OpenFile, partSize: number, whole: OpenFile): Task<boolean> {
  const ranges = [[0, SAMPLE], [SAMPLE, BLOCK], [Math.max(0, partSize - SAMPLE), partSize]];
  for (const [start, end] of ranges) {
    const ours = yield* readRange(part, start, end);
    const theirs = yield* readRange(whole, start, start + ours.length);
    if (ours.some((byte, i) => byte !== theirs[i])) return false;
  }
  return true;
}
