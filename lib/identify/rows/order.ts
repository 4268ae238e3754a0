// In which orders the files of one shape may have been written.

import type { File } from "../facts.ts";
import type { Shape } from "../history.ts";
import { afterDates, DATE, hasYear } from "../names/dates.ts";
import { compareDown, compareNumbers, givesOrder, numbersIn } from "../names/numbers.ts";
import { spellingsOf } from "../names/spelling.ts";
import { isPackedName } from "../names/suffixes.ts";
import { counterOf, type Entry, entryOf, sharesCounter } from "./entry.ts";
import { MOST_SHIFTED, mtimesBack } from "./misfits.ts";

/** A longer number is a time or a position, which only goes up. */
const COUNTER_DIGITS = 6;
/** With milliseconds. Without them it passes for a counter, which may go round too. */
const TIME_OF_DAY = /^(?!000)[0-2]\d[0-5]\d[0-5]\d{4}$/;
/** The numbers after a date, joined by commas: `10,30,01`, `0001`, or a time in seconds. */
const ENDS_A_TIME = /^((\d\d,){1,2}0\d|0\d{3}(\d\d)?)$|\d{7}$/;

export interface Order {
  /** Oldest first. */
  entries: Entry[];
  /** Absent if the names leave no choice. A ring counts up. */
  counts?: Shape["counts"];
  isRing?: boolean;
  /** It takes the minutes of `10-01` for a counter, so only evidence can choose it. */
  isUnlikely?: boolean;
}

/** Has each date sort. Of several ways to read them, that one wins which fits the mtimes best. */
function sortable(entries: Entry[]): Entry[] | undefined {
  const spellings = spellingsOf(entries.map(({ added, file }) => ({ added, ...file.info })))
    .map((texts) => texts.map((text, i) => entryOf(entries[i].file, text)));
  const isDated = spellings.length > 0 && entries.some(({ added }) => hasYear(added));
  const ways = [...spellings, ...isDated ? [] : [entries]]
    .filter((each) => each.every(({ numbers }) => givesOrder(numbers)));
  if (ways.length < 2) return ways[0];
  const misfits = ways.map((each) =>
    mtimesBack(sorted(each, compareNumbers).map(({ file }) => file))
  );
  return ways[misfits.indexOf(Math.min(...misfits))];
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
  if (entries.some(mayCountInHour)) {
    const [up, down] = bothWays(entries);
    return [up, { ...down, isUnlikely: true }];
  }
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
  const rests = entries.filter(({ numbers }) => numbers[most - 1])
    .map(({ added }) => numbersIn(afterDates(added)));
  const hasBare = rests.length < entries.length;
  const mayCount = (rest: string[]) =>
    rest.length > 0 && (hasBare || !ENDS_A_TIME.test(rest.join()));
  if (!rests.every(mayCount) || !rests.some((rest) => Number(rest.at(-1)) <= 1)) return;
  return entries.map((entry) =>
    entry.numbers.length < most ? { ...entry, numbers: [...entry.numbers, ""] } : entry
  );
}

/** Whether it ends like `10.01`, and the same hour has a further file. */
function mayCountInHour(entry: Entry, _: number, entries: Entry[]): boolean {
  return /^\d\d,0[01]$/.test(numbersIn(afterDates(entry.added)).join()) &&
    entries.some((other) => other !== entry && sharesCounter(other, entry));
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
