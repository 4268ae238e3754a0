// In which orders the files of one shape may have been written.

import { baseName } from "../../host/path.ts";
import { afterDates, DATE, hasYear } from "../dates.ts";
import type { File } from "../facts.ts";
import type { Shape } from "../history.ts";
import { bare, isPackedName, numbersIn, outline } from "../names.ts";
import { spellingsOf, type Stamped } from "./spelling.ts";

/** Digits, or the hexadecimal time of daemontools and its heirs. */
const ORDERED = /^(\d+|40000000[\da-f]{16})$/;
const UNPADDED = /^(0|[1-9]\d{0,5})$/;
/** A longer number is a time or a position, which only goes up. */
const COUNTER_DIGITS = 6;
/** With milliseconds. Without them it passes for a counter, which may go round too. */
const TIME_OF_DAY = /^(?!000)[0-2]\d[0-5]\d[0-5]\d{4}$/;
/** The numbers after a date, joined by commas: `10,30,01`, `0001`, or a time in seconds. */
const ENDS_A_TIME = /^((\d\d,){1,2}0\d|0\d{3}(\d\d)?)$|\d{7}$/;
/** A higher number is seldom that of a shift, and may as well be a process id. */
const MOST_SHIFTED = 1000;

/** A file in a row. */
export interface Entry {
  file: File;
  /** What its path adds to the log's name. */
  added: string;
  /** The last is empty if others of its row have a counter after their date, and it has none. */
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

export function compareNumbers(a: string[], b: string[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] === b[i]) continue;
    const width = Math.max(a[i].length, b[i].length);
    const [left, right] = [a[i] && a[i].padStart(width, "0"), b[i] && b[i].padStart(width, "0")];
    if (left !== right) return left < right ? -1 : 1;
  }
  return a.length - b.length;
}

/** Puts the older first, if the last number counts down. */
export function compareDown(a: string[], b: string[]): number {
  return compareNumbers(a.slice(0, -1), b.slice(0, -1)) || compareNumbers(b.slice(-1), a.slice(-1));
}

/** Whether they differ in no more than their last number, so that its direction says which is older. */
export function sharesCounter(a: Entry, b: Entry): boolean {
  return compareNumbers(a.numbers.slice(0, -1), b.numbers.slice(0, -1)) === 0;
}

/** False for weekdays and hashes. */
export function givesOrder(numbers: string[]): boolean {
  return numbers.every((number) => !number || ORDERED.test(number));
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
    mtimesBack(sorted(each, compareNumbers).map(({ file }) => file));
  return ways.reduce((best, each) => misfitsOf(each) < misfitsOf(best) ? each : best);
}

/** Compares by their numbers, with any date first. */
export function compareNames(a: Stamped, b: Stamped): number {
  const [[left, right] = [a.added, b.added]] = spellingsOf([a, b]);
  return compareNumbers(
    numbersIn(withoutSameEnd(left, right)),
    numbersIn(withoutSameEnd(right, left)),
  );
}

/** The digit in `2026-12-20-db2.log` is no counter of that day. */
function withoutSameEnd(name: string, other: string): string {
  const [end = ""] = /(?<=\d\D)[a-z][^/]*$/.exec(bare(name)) ?? [];
  return end && bare(other).endsWith(end) ? bare(name).slice(0, -end.length) : name;
}

/** The ways to read a row from one end to the other, the most usual first. */
export function straightOrders(unordered: Entry[]): Order[] {
  const byTime = unordered.toSorted((a, b) => a.file.info.mtime - b.file.info.mtime);
  const entries = sortable(byTime);
  if (!entries) return ordersByTime(byTime);
  if (!entries.some(hasDateOrTime)) {
    if (entries.every(({ numbers }) => numbers.length === 0)) return [{ entries }];
    const [up, down] = bothWays(entries);
    return entries.some((entry) => counterOf(entry)! < MOST_SHIFTED) ? [down, up] : [up, down];
  }
  const counted = withCounters(entries);
  if (counted) return bothWays(counted);
  const comesRound = entries.every(({ numbers }) => TIME_OF_DAY.test(numbers.join()));
  return [{ entries: sorted(entries, compareNumbers) }, ...comesRound ? ordersByTime(byTime) : []];
}

function bothWays(entries: Entry[]): Order[] {
  return [
    { counts: "up", entries: sorted(entries, compareNumbers) },
    { counts: "down", entries: sorted(entries, compareDown) },
  ];
}

function sorted(entries: Entry[], compare: typeof compareNumbers): Entry[] {
  return entries.toSorted((a, b) => compare(a.numbers, b.numbers));
}

function hasDateOrTime({ added, numbers }: Entry): boolean {
  return DATE.test(added) || numbers.some(({ length }) => length > COUNTER_DIGITS);
}

/** Gives each dated name a counter, if the longest end in one. It begins at 0 or 1. */
function withCounters(entries: Entry[]): Entry[] | undefined {
  const most = entries.reduce((most, { numbers }) => Math.max(most, numbers.length), 0);
  const rests = entries.filter(({ numbers }) => numbers.length === most)
    .map(({ added }) => numbersIn(afterDates(added)));
  const mayCount = (rest: string[]) => rest.length > 0 && !ENDS_A_TIME.test(rest.join());
  if (!rests.every(mayCount) || !rests.some((rest) => Number(rest.at(-1)) <= 1)) return;
  return entries.map((entry) =>
    entry.numbers.length < most ? { ...entry, numbers: [...entry.numbers, ""] } : entry
  );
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
export function packedTooSoon(
  files: File[],
  isGuessed: (plain: File, packed: File) => boolean,
): number {
  return files.slice(1).filter((file, i) => {
    const before = files[i];
    return isPackedName(file.path) && !isPackedName(before.path) &&
      bare(file.path) !== before.path &&
      (file.info.mtime <= before.info.mtime || isGuessed(before, file));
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

/** Between rows, times give the order, unless they are parts of one whose names have dates. */
function isEarlier(a: File, b: File): boolean {
  const [left, right] = [a, b].map(({ path, info }) => ({ added: bare(baseName(path)), ...info }));
  const isDated = outline(left.added) === outline(right.added) && DATE.test(left.added);
  const [one, other] = [left, right].map(({ added }) => numbersIn(DATE.exec(added)?.[0] ?? ""));
  return ((isDated && compareNumbers(one, other)) || left.mtime - right.mtime) < 0;
}
