// Reads the few bytes by which a file is known.

import type { OpenFile } from "../host/file_system.ts";
import type { Content, Surface } from "../identify/facts.ts";
import {
  contains,
  type Fingerprint,
  fingerprintOf,
  type Fit,
  isOneLine,
  lineStartIn,
  mayBeHeader,
  SAMPLE,
  type Sample,
  withBlockRead,
  withLinesOf,
  witnessed,
} from "../identify/fingerprint.ts";
import { isPackedName } from "../identify/names/suffixes.ts";
import { type Format, formatOf, RECORD } from "../unpack/format.ts";
import type { Unpacked } from "../unpack/unpacked.ts";
import type { Block } from "./block.ts";
import {
  holeLength,
  isBinary,
  isText,
  nearHoleEnd,
  type TextSettings,
  toWholeUnit,
  writtenLength,
} from "./nuls.ts";
import { Unsettled } from "./open.ts";
import { BLOCK, readRange, type Task, whenUnpacked } from "./task.ts";

const LF = 10;
/** A file up to this size is read in one call. */
const SMALL = 4096;
/** The end of a longer first line is not sought. It shows when the file is read. */
const LONGEST_HEADER = 256 * 1024;
/** No writer sets this much aside for lines to come. */
const MOST_UNWRITTEN = 2 ** 32;

export interface Sampling {
  reading: TextSettings;
  /** The file's name. Without it, the file is taken as it is even if it is compressed. */
  name?: string;
  /** Nothing will be skipped on the strength of this, so a hole need not be read to its end. */
  isHurried?: boolean;
  /** Any other file is taken as it was when it was listed. */
  isLive?: boolean;
}

export function* readSurface(file: OpenFile, size: number, how: Sampling): Task<Surface> {
  const { name, reading, isHurried } = how;
  // The size of a live file may be out of date, and in /proc it is 0.
  const wanted = size >= SMALL ? SAMPLE : how.isLive ? Math.max(size, SAMPLE) : size;
  const first = yield* readRange(file, 0, wanted);
  if (size < SMALL) [file, size] = [inMemory(file, first), first.length];
  const head = first.subarray(0, SAMPLE);
  const isPacked = name !== undefined &&
    (formatOf(head) !== undefined || isPackedName(name) && (!head.includes(LF) || isBinary(head)));
  let last = yield* readRange(file, Math.max(0, size - SAMPLE), size);
  let length = size;
  if (!isPacked && last.at(-1) === 0 && isText(reading)) {
    length = yield* writtenLength(file, 0, size, reading);
    if (length === 0) return { isBinary: size > MOST_UNWRITTEN };
    last = yield* readRange(file, Math.max(0, length - SAMPLE), length);
  }
  const hasHole = !isPacked && head[0] === 0;
  const endsInBinary = hasHole && isBinary(last);
  const start = !hasHole
    ? 0
    : yield* holeLength(file, isHurried || endsInBinary ? yield* nearHoleEnd(file, length) : 0);
  // A truncation has come between two reads.
  if (hasHole && start === 0 && !head.some(Boolean) && (isText(reading) || last.some(Boolean))) {
    throw new Unsettled();
  }
  const opening = start > 0
    ? yield* readRange(file, start, Math.min(length, start + SAMPLE))
    : head.subarray(0, length);
  const content = contentFrom(opening, start, last, length);
  if (content.print && !isPacked) content.print = yield* withSecondLine(content.print, file);
  const { print } = content;
  const isLong = !isPacked && print && length > start + 2 * SAMPLE;
  if (isLong && (!last.includes(LF) || mayBeHeader(print))) {
    const from = Math.max(start, length - BLOCK);
    const bytes = yield* readRange(file, from, length);
    content.print = withLinesOf({ ...print, lineStart: lineStartIn(bytes, from) }, bytes);
  }
  if (!isPacked) return endsInBinary ? { ...content, isBinary: true } : content;
  return { ...content, mark: `${size}-${content.print?.head.hash}-${content.print?.witness.hash}` };
}

/** After a first line that fills the head, the next tells a file from others with that header. */
function* withSecondLine(print: Fingerprint, file: OpenFile): Task<Fingerprint> {
  const { head: { start }, witness: { end } } = print;
  if (print.secondLine || isOneLine(print)) return print;
  for (let size = SMALL; size <= LONGEST_HEADER; size *= 8) {
    const bytes = yield* readRange(file, start, Math.min(end, start + size));
    const hasIt = bytes.length < size || bytes.subarray(0, -SAMPLE).includes(LF);
    if (hasIt) return withBlockRead(print, bytes, start);
  }
  return print;
}

/** For content of `length` bytes that has `opening` at `start`, and ends with `last`. */
function contentFrom(
  opening: Uint8Array,
  start: number,
  last: Uint8Array,
  length: number,
): Content {
  if (opening.length === 0) return {};
  let print = fingerprintOf(opening, start);
  // If it has shrunk meanwhile, the head is all that is known.
  const isWhole = last.length === Math.min(SAMPLE, length) && print.head.end <= length;
  if (isWhole && last.length < length + start) print = witnessed(print, last, length);
  const endsLine = last.at(-1) === LF || (last.at(-1) === 0 && last.at(-2) === LF);
  return { print, endsLine, isBinary: isBinary(opening) };
}

function inMemory(file: OpenFile, bytes: Uint8Array): OpenFile {
  return {
    stat: () => file.stat(),
    close() {},
    read(buffer, position) {
      const part = bytes.subarray(position, position + buffer.length);
      buffer.set(part);
      return part.length;
    },
  };
}

/** The format of a file that is compressed, or named as if it were. */
export function* formatIn(file: OpenFile): Task<Format | undefined> {
  return formatOf(yield* readRange(file, 0, RECORD));
}

function* firstBytes(file: Unpacked): Task<[bytes: Uint8Array, start: number]> {
  const head = yield* readRange(file, 0, SAMPLE);
  const start = head[0] === 0 ? yield* holeLength(file, 0) : 0;
  return [start > 0 ? yield* readRange(file, start, start + SAMPLE) : head, start];
}

export function* readOpening(file: Unpacked, reading: TextSettings): Task<Fingerprint | undefined> {
  const [bytes, start] = yield* firstBytes(file);
  // Only the rest shows whether the text ends before these NULs.
  const mayEnd = isText(reading) && bytes.at(-1) === 0 && bytes.at(-2) === 0;
  if (mayEnd) return (yield* readContent(file, reading)).print;
  if (bytes.length > 0) return fingerprintOf(bytes, start);
}

export function* readLead(file: Unpacked): Task<Fingerprint | undefined> {
  const [opening, start] = yield* firstBytes(file);
  const bytes = yield* readRange(file, start, start + LONGEST_HEADER + SMALL);
  return contentFrom(opening, start, bytes.subarray(-SAMPLE), start + bytes.length).print;
}

/** Unpacks all of a file, and verifies it. A text ends before any NULs that were set aside. */
export function* readContent(file: Unpacked, reading: TextSettings): Task<Content> {
  const [opening, start] = yield* firstBytes(file);
  const buffer = new Uint8Array(SAMPLE + BLOCK);
  let [position, count, lineEnd, written] = [Math.max(0, start - SAMPLE), 0, 0, 0];
  let second: Block | undefined;
  for (;; position += BLOCK) {
    count = yield* whenUnpacked(() => file.read(buffer, position));
    const filled = buffer.subarray(0, count).findLastIndex(Boolean) + 1;
    if (filled > 0) written = position + filled;
    const at = buffer.subarray(0, filled).lastIndexOf(LF);
    if (at >= 0) lineEnd = position + at + (at + 1 < count && buffer[at + 1] === 0 ? 2 : 1);
    const first = at < 0 || second ? Infinity : buffer.indexOf(LF);
    if (first < (count < buffer.length ? count : BLOCK)) {
      second = { start: position + first, bytes: buffer.slice(first, first + 1 + SAMPLE) };
    }
    if (count < buffer.length) break;
    yield;
  }
  const { length: sure, damage } = yield* whenUnpacked(() => file.verify());
  // Half a line would pass for a whole one, or be joined to the next generation's first.
  const end = isText(reading)
    ? toWholeUnit(written, opening.subarray(0, written + 1), reading)
    : sure;
  const length = Math.min(sure, damage && !isBinary(opening) ? lineEnd : end);
  const from = Math.max(0, length - SAMPLE);
  const last = from < position
    ? yield* readRange(file, from, length)
    : buffer.subarray(from - position, length - position);
  const sound = opening.subarray(0, Math.max(0, length - start));
  const content = { ...contentFrom(sound, start, last, length), damage };
  if (!content.print || !second) return content;
  const bytes = second.bytes.subarray(0, Math.max(0, length - second.start));
  return { ...content, print: withBlockRead(content.print, bytes, second.start) };
}

/** How the first `length` bytes of `file` fit the generation with this fingerprint. */
export function* readFit(file: OpenFile, print: Fingerprint, length = Infinity): Task<Fit> {
  const { head, firstLine, secondLine, lineStart, witness } = print;
  const read = (start: number, end: number) =>
    readRange(file, start, Math.max(start, Math.min(end, length)));
  const first = yield* read(head.start, head.end);
  const seen = head.start + first.length;
  if (seen < head.end) {
    const endsWithin = ({ start, end }: Sample) =>
      seen < end && !first.includes(LF, start - head.start);
    const isInHead = secondLine && secondLine.end <= head.end;
    if (isInHead && !endsWithin(secondLine) && !contains(first, head.start, secondLine)) {
      return "other";
    }
    const endsInFirstLine = first.length > 0 && endsWithin(firstLine);
    return endsInFirstLine || contains(first, head.start, firstLine) ? "stub" : "other";
  }
  if (!contains(first, head.start, head)) return "other";
  if (secondLine && secondLine.end > head.end) {
    const line = yield* read(secondLine.start, secondLine.end);
    const isAll = secondLine.start + line.length === secondLine.end || line.includes(LF);
    if (isAll && !contains(line, secondLine.start, secondLine)) return "other";
  }
  const last = yield* read(witness.start, witness.end + 1);
  const surplus = witness.start + last.length - witness.end;
  if (surplus < 0) return "shorter";
  if (!contains(last, witness.start, witness)) return "other";
  const opening = lineStart && (yield* read(lineStart.start, lineStart.end));
  if (opening && !contains(opening, lineStart.start, lineStart)) return "other";
  return surplus > 0 ? "longer" : "same";
}
