// A cursor is a list of whole numbers, seven bits to a byte, in URL-safe base64. The first is its
// version and the last a checksum. Released versions must stay readable.

import type { Bookmark, Previous } from "../identify/bookmark.ts";
import { type Fingerprint, hash, lengthOf, SAMPLE } from "../identify/fingerprint.ts";

const VERSION = 1;
/** A cursor is that long only if several rotated files each wait with half a line. */
const LONGEST = 1024;
const COUNTS = [undefined, "up", "down"] as const;
/** What is said of the generation before. */
const PREVIOUS = ["none", "unknown", "print", "mark"] as const;

export interface Cursor {
  /** Stands for the log's name. */
  name: number;
  bookmark: Bookmark;
  /** The records that end up to here were delivered ahead of lines that a plugin held. */
  handled?: { end: number; isInNextGeneration: boolean };
}

export function nameNumber(name: string): number {
  return checksum(new TextEncoder().encode(name));
}

function checksum(bytes: Uint8Array): number {
  return Math.floor(hash(bytes) / 2 ** 31);
}

export function encodeCursor({ name, bookmark, handled }: Cursor): string {
  const { id, offset, print, inode, counts, isResting, previous, owed = [], headers = 0 } =
    bookmark;
  const { ends = [] } = bookmark;
  const mtime = Math.max(0, Math.floor(bookmark.mtime));
  const kind = typeof previous === "string" ? previous : previous.print ? "print" : "mark";
  const flags = COUNTS.indexOf(counts) + 4 * PREVIOUS.indexOf(kind) + 16 * Number(isResting ?? 0) +
    32 * (handled ? 1 + Number(handled.isInNextGeneration) : 0) +
    128 * Number(headers > 0) + 256 * ends.length;
  const bytes = [
    ...[VERSION, flags, name, ...halvesOf(id), ...numbersOf(print)],
    ...[lengthOf(print) - offset, inode, mtime, bookmark.older],
    ...headers > 0 ? [headers] : [],
    ...ends,
    ...handled ? [handled.end] : [],
    ...typeof previous === "string" ? [] : numbersOfPrevious(previous),
    ...owed.flatMap(({ print, ...rest }) => numbersOfPositioned(print, rest)),
  ].flatMap(bytesOf);
  bytes.push(...bytesOf(checksum(Uint8Array.from(bytes))));
  return btoa(String.fromCharCode(...bytes)).replace(/=+$/, "").replaceAll("+", "-")
    .replaceAll("/", "_");
}

/** Gives nothing for a text that `encodeCursor` would not have made. */
export function decodeCursor(text: unknown): Cursor | undefined {
  if (typeof text !== "string" || text.length > LONGEST || !/^[\w-]+$/.test(text)) return;
  try {
    const cursor = cursorOf(numbersIn(atob(text.replaceAll("-", "+").replaceAll("_", "/"))));
    const { offset, id } = cursor.bookmark;
    if (offset >= 0 && id.length === 16 && encodeCursor(cursor) === text) return cursor;
  } catch {
    // It is cut short, or no cursor at all.
  }
}

function cursorOf(numbers: number[]): Cursor {
  const take = () => numbers.shift() ?? refuse();
  const [, flags, name] = [take(), take(), take()];
  const id = idOf(take);
  const print = printOf(take);
  const [offset, inode, mtime, older] = [lengthOf(print) - take(), take(), take(), take()];
  const headers = flags & 128 ? take() : 0;
  const ends = Array.from({ length: flags >> 8 & 15 }, take);
  const handled = flags & 96 ? { end: take(), isInNextGeneration: (flags & 64) > 0 } : undefined;
  const kind = PREVIOUS[flags >> 2 & 3];
  const previous: Previous = kind === "none" || kind === "unknown" ? kind : {
    mtime: 1000 * take(),
    ...kind === "print" ? positionedPrint(take) : { mark: [take(), take(), take()].join("-") },
  };
  const owed: Bookmark["owed"] = [];
  while (numbers.length > 1) {
    const { print, unfinished = refuse() } = positionedPrint(take);
    owed.push({ print, ...unfinished });
  }
  const rest = { owed, counts: COUNTS[flags & 3], isResting: (flags & 16) > 0 };
  const bookmark = { id, offset, print, inode, mtime, older, headers, ends, previous, ...rest };
  return { name, handled, bookmark };
}

function numbersOf({ head, firstLine, witness }: Fingerprint): number[] {
  return [
    ...[head.start, head.end - head.start, head.hash],
    ...[firstLine.end - head.start, firstLine.hash],
    ...[witness.start, witness.end - witness.start, witness.hash],
  ];
}

function printOf(take: () => number): Fingerprint {
  const sampleAt = (start: number) => {
    const length = take();
    if (length < 1 || length > SAMPLE || start > 2 ** 52) refuse();
    return { start, end: start + length, hash: take() };
  };
  const head = sampleAt(take());
  return { head, firstLine: sampleAt(head.start), witness: sampleAt(take()) };
}

function numbersOfPrevious(
  { print, mark, mtime, unfinished }: Exclude<Previous, string>,
): number[] {
  const second = Math.max(0, Math.floor(mtime / 1000));
  return [second, ...print ? numbersOfPositioned(print, unfinished) : mark!.split("-").map(Number)];
}

function numbersOfPositioned(print: Fingerprint, place?: Pick<Bookmark, "id" | "offset">) {
  const rest = place ? [1 + lengthOf(print) - place.offset, ...halvesOf(place.id)] : [0];
  return [...numbersOf(print), ...rest];
}

function positionedPrint(take: () => number) {
  const [print, back] = [printOf(take), take()];
  const offset = lengthOf(print) + 1 - back;
  if (offset < 0) refuse();
  return { print, unfinished: back === 0 ? undefined : { offset, id: idOf(take) } };
}

function halvesOf(id: string): number[] {
  return [id.slice(0, 8), id.slice(8)].map((half) => parseInt(half, 36));
}

function idOf(take: () => number): string {
  return [take(), take()].map((half) => half.toString(36).padStart(8, "0")).join("");
}

function bytesOf(number: number): number[] {
  if (!Number.isSafeInteger(number) || number < 0) refuse();
  return number < 128 ? [number] : [128 + number % 128, ...bytesOf(Math.floor(number / 128))];
}

function numbersIn(bytes: string): number[] {
  const numbers: number[] = [];
  for (let i = 0, number = 0, worth = 1; i < bytes.length; i++) {
    const byte = bytes.charCodeAt(i);
    [number, worth] = [number + worth * (byte & 127), 128 * worth];
    if (byte >= 128) continue;
    numbers.push(number);
    [number, worth] = [0, 1];
  }
  return numbers;
}

function refuse(): never {
  throw new RangeError("no cursor can hold this");
}
