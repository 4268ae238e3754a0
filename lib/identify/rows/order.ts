// In which orders the files of one shape may have been written.

import { baseName } from "../../host/path.ts";
import { afterDates, DATE, dateIn, hasYear } from "../dates.ts";
import type { File } from "../facts.ts";
import type { Shape } from "../history.ts";
import { spellingsOf, type Stamped } from "./spelling.ts";
import { bare, blank, isLikeShape, isPackedName, numbersIn } from "../names.ts";

/** Digits, or the hexadecimal time of daemontools and its heirs. */
const ORDERED = /^(\d+|40000000[\da-f]{16})$/;
const UNPADDED = /^(0|[1-9]\d{0,5})$/;
/** A longer number is a time or a position, which only goes up. */
const COUNTER_DIGITS = 6;
/** A higher number is seldom that of a shift, and may as well be a process id. */
const MOST_SHIFTED = 1000;

/** A file in a row. */
export interface Entry {
  file: File;
  /** What its path adds to the log's name. */
  added: string;
  numbers: string[];
}

export interface Order {
  /** Oldest first. */
  entries: Entry[];
  /** Absent if the names leave no choice. A ring counts up. */
  counts?: Shape["counts"];
  isRing?: boolean;
}

export function entryOf(file: File, added: string): Entry {
  return { file, added, numbers: numbersIn(added) };
}

/** The number of a name such as `app.log.3`. A date or a time of day is none. */
export function counterOf({ numbers }: Entry): number | undefined {
  if (numbers.length === 1 && UNPADDED.test(numbers[0])) return Number(numbers[0]);
}

export function compareNumbers(a: string[], b: string[], lastCountsDown = false): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] === b[i]) continue;
    const width = Math.max(a[i].length, b[i].length);
    const [left, right] = [a[i].padStart(width, "0"), b[i].padStart(width, "0")];
    const isLast = i === a.length - 1 && i === b.length - 1;
    if (left !== right) return left < right === (isLast && lastCountsDown) ? 1 : -1;
  }
  return a.length - b.length;
}

/** Whether they differ in no more than their last number, so that its direction says which is older. */
export function sharesCounter(a: Entry, b: Entry): boolean {
  return compareNumbers(a.numbers.slice(0, -1), b.numbers.slice(0, -1)) === 0;
}

/** False for weekdays and hashes. */
export function givesOrder(numbers: string[]): boolean {
  return numbers.every((number) => ORDERED.test(number));
}

/** Has each date sort. Of several ways to read them, that one wins which fits the mtimes best. */
function sortable(entries: Entry[]): Entry[] | undefined {
  const spellings = spellingsOf(entries.map(({ added, file }) => ({ added, ...file.info })))
    .map((texts) => texts.map((text, i) => entryOf(entries[i].file, text)));
  const isDated = spellings.length > 0 && entries.some(({ added }) => hasYear(added));
  const ways = [...spellings, ...isDated ? [] : [entries]]
    .filter((each) => each.every(({ numbers }) => givesOrder(numbers)));
  if (ways.length < 2) return ways[0];
  const misfitsOf = (each: Entry[]) =>
    mtimesBack(
      each.toSorted((a, b) => compareNumbers(a.numbers, b.numbers)).map(({ file }) => file),
    );
  return ways.reduce((best, each) => misfitsOf(each) < misfitsOf(best) ? each : best);
}

/** Compares by their numbers, with any date first. */
export function compareNames(a: Stamped, b: Stamped): number {
  const [[left, right] = [a.added, b.added]] = spellingsOf([a, b]);
  return compareNumbers(numbersIn(left), numbersIn(right));
}

/** The ways to read a row from one end to the other, the most usual first. */
export function straightOrders(unordered: Entry[]): Order[] {
  const byTime = unordered.toSorted((a, b) => a.file.info.mtime - b.file.info.mtime);
  const entries = sortable(byTime);
  if (!entries) return ordersByTime(byTime);
  const [up, down] = (["up", "down"] as const).map((counts) => ({
    counts,
    entries: entries.toSorted((a, b) => compareNumbers(a.numbers, b.numbers, counts === "down")),
  }));
  if (entries.some(({ added }) => DATE.test(added))) {
    return haveDailyCounters(entries) ? [up, down] : [{ entries: up.entries }];
  }
  const mayCount = ({ numbers }: Entry) => numbers.at(-1)?.length! <= COUNTER_DIGITS;
  if (!entries.every(mayCount)) return [{ entries: up.entries }];
  return entries.some((entry) => counterOf(entry)! < MOST_SHIFTED) ? [down, up] : [up, down];
}

/** Whether each has one number after its date, and those begin at 0 or 1, unlike most times of day. */
function haveDailyCounters(entries: Entry[]): boolean {
  const rests = entries.map(({ added }) => numbersIn(afterDates(added)));
  return rests.every((rest) =>
    rest.length === 1 && (UNPADDED.test(rest[0]) || rest[0].length <= 3)
  ) &&
    rests.some(([counter]) => Number(counter) <= 1);
}

/** A late compressor's mtimes may put a copy after a plain one that is newer. */
function ordersByTime(entries: Entry[]): Order[] {
  const isPlain = ({ file }: Entry) => Number(!isPackedName(file.path));
  const packedFirst = entries.toSorted((a, b) => isPlain(a) - isPlain(b));
  const isSame = packedFirst.every((entry, i) => entry === entries[i]);
  return isSame ? [{ entries }] : [{ entries: packedFirst }, { entries }];
}

/** The ways to read an ascending row as a ring. It most likely begins with a file that is known. */
export function ringOrders(
  { entries, counts }: Order,
  isKnown: (file: File) => boolean,
  afterLive: number,
): Order[] {
  if (!counts || entries.some(({ added }) => DATE.test(added))) return [];
  const indices = [...entries.keys()].slice(1)
    .filter((i) => compareNumbers(entries[i - 1].numbers, entries[i].numbers) !== 0);
  const mostOf = (size: (before: Entry, entry: Entry) => number) =>
    indices.toSorted((a, b) => size(entries[b - 1], entries[b]) - size(entries[a - 1], entries[a]));
  const starts = new Set([
    ...indices.filter((i) => i === afterLive),
    ...indices.filter((i) => isKnown(entries[i].file) && !isKnown(entries[i - 1].file)).slice(0, 3),
    ...mostOf((before, entry) => Number(entry.numbers[0]) - Number(before.numbers[0])).slice(0, 1),
    ...mostOf((before, entry) => before.file.info.mtime - entry.file.info.mtime).slice(0, 1),
  ]);
  return [...starts].map((start) => ({
    counts,
    isRing: true,
    entries: [...entries.slice(start), ...entries.slice(0, start)],
  }));
}

/** How many counters are missing between two. A ring goes on at 0 or 1. */
export function skipped(from = NaN, to = NaN, counts?: Shape["counts"]): number {
  const isCounted = Math.min(from, to) < MOST_SHIFTED && !(counts === "up" && to <= 1);
  return isCounted ? Math.max(0, Math.abs(to - from) - 1) : 0;
}

/** For the choice of an order, a padded number will do as a counter too. */
export function mostSkipped({ entries, counts }: Order): number {
  const all = entries.map(({ numbers }) => numbers.length === 1 ? Number(numbers[0]) : NaN);
  return all.reduce((most, each, i) => Math.max(most, skipped(all[i - 1], each, counts)), 0);
}

/** How often a file is older than the one before it. */
export function stepsBack(files: File[], timeOf: (file: File) => number): number {
  const times = files.map(timeOf).filter((time) => !Number.isNaN(time));
  return times.filter((time, i) => time < times[i - 1]).length;
}

/** A copy that is compressed late may be given an mtime after that of the next. */
export function mtimesBack(files: File[]): number {
  return files.slice(1).filter(({ info, path }, i) =>
    info.mtime < files[i].info.mtime && (isPackedName(path) || !isPackedName(files[i].path))
  ).length;
}

/** How often a compressed file follows a plain one, with no later time or sure place to speak for it. */
export function packedTooSoon(files: File[], isGuessed: (file: File) => boolean): number {
  return files.slice(1).filter((file, i) => {
    const before = files[i];
    return isPackedName(file.path) && !isPackedName(before.path) &&
      bare(file.path) !== before.path &&
      (file.info.mtime <= before.info.mtime || isGuessed(before));
  }).length;
}

/** Makes one list of those of several rows. Each must end in an item that has a file. */
export function merged<Item extends { file?: File }>(lists: Item[][]): Item[] {
  const queues = lists.filter(({ length }) => length > 0).map((list) => list.toReversed());
  const nextOf = (queue: Item[]) => queue.findLast(({ file }) => file)!.file!;
  const all: Item[] = [];
  for (let left = queues; left.length > 0; left = left.filter(({ length }) => length > 0)) {
    all.push(left.reduce((a, b) => isEarlier(nextOf(b), nextOf(a)) ? b : a).pop()!);
  }
  return all;
}

/** Between rows, times give the order, unless one merely has a counter after its date. */
function isEarlier(a: File, b: File): boolean {
  const [left, right] = [a, b].map(({ path }) => bare(baseName(path)));
  const dateOf = (name: string, { info }: File) => ({ added: dateIn(name) ?? "", ...info });
  const isAlike = isLikeShape(blank(left), blank(right));
  const byDate = isAlike && compareNames(dateOf(left, a), dateOf(right, b));
  // Within a day, a late compressor's mtime must not put a copy after the next.
  const byPacking = isAlike && blank(left) !== blank(right) &&
    Number(isPackedName(b.path)) - Number(isPackedName(a.path));
  return (byDate || byPacking || a.info.mtime - b.info.mtime) < 0;
}
