import type { OpenFile } from "../host/file_system.ts";
import type { From } from "../options.ts";
import type { Delimiter } from "./delimiter.ts";

const WINDOW = 64 * 1024;

type Readable = Pick<OpenFile, "read">;

/** The byte that `from` names in a file of `size` bytes. An unfinished last line counts as one. */
export function findStart(file: Readable, size: number, from: From, delimiter: Delimiter): number {
  if (typeof from === "string") return from === "end" ? size : 0;
  if ("time" in from || "cursor" in from) return 0;
  if ("byte" in from) return Math.min(from.byte, size);
  if ("lastBytes" in from) return Math.max(0, size - from.lastBytes);
  if ("line" in from) return afterDelimiters(file, size, from.line - 1, delimiter);
  if (from.lastLines === 0) return size;
  // The delimiter that ends the last line starts no further line.
  return afterLastDelimiters(file, 0, size - 1, from.lastLines, delimiter);
}

/** The position after the first `count` delimiters, or `size` if there are fewer. */
function afterDelimiters(file: Readable, size: number, count: number, delimiter: Delimiter) {
  const { bytes: { length }, unit } = delimiter;
  let position = 0;
  const buffer = new Uint8Array(count === 0 ? 0 : WINDOW + 2 * length);
  while (count > 0) {
    const bytes = buffer.subarray(0, file.read(buffer.subarray(0, size - position), position));
    let after = 0;
    for (let at; count > 0 && (at = delimiter.next(bytes, after)) >= 0; count--) {
      after = at + length;
    }
    if (count === 0) return position + after;
    if (bytes.length < buffer.length) return size;
    position += Math.max(after, bytes.length - length + unit);
  }
  return position;
}

/** The position after the `count`th delimiter back from `end`, or `floor` if there are fewer. */
export function afterLastDelimiters(
  file: Readable,
  floor: number,
  end: number,
  count: number,
  delimiter: Delimiter,
): number {
  const { bytes: { length }, unit } = delimiter;
  const buffer = new Uint8Array(WINDOW + 2 * length + unit);
  while (end > floor) {
    let start = Math.max(floor, end - WINDOW - 2 * length);
    start -= start % unit;
    const bytes = buffer.subarray(0, file.read(buffer.subarray(0, end - start), start));
    let before = bytes.length;
    for (let at; (at = delimiter.previous(bytes, before)) >= 0; before = at) {
      if (--count === 0) return start + at + length;
    }
    if (start <= floor) break;
    end = start + Math.min(before, length - 1);
  }
  return floor;
}
