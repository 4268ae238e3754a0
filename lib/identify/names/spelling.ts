// Writes the dates in names so that they sort: `10-30_24.12.26` becomes `2026-12-24-10-30`.

import { inDigits, WEEKDAY, YEAR_MS } from "./dates.ts";
import { compareNumbers, numbersIn } from "./numbers.ts";
import { bare } from "./suffixes.ts";

/** What a file's name adds to the log's, and about when the file was written. */
export interface Stamped {
  added: string;
  mtime: number;
}

interface Layout {
  /** Its groups that have digits are the three `parts` of a date. */
  pattern: RegExp;
  parts: "ymd" | "dmy" | "mdy";
}

const YEAR_FIRST = /(?<!\d)(?:((?:19|20)\d\d)(\D)(\d\d?)\2(\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d))/;
const YEAR_LAST = /(?<!\d)(?:(\d\d?)\D(\d\d?)\D((?:19|20)\d\d)|(\d\d)(\d\d)((?:19|20)\d\d))/;
const SHORT_YEAR = /(?<!\d)(?:(\d\d)(\D)(\d\d)\2(\d\d)|(\d\d)(\d\d)(\d\d))/;
const LONG: Layout[] = [
  { pattern: YEAR_LAST, parts: "dmy" },
  { pattern: YEAR_LAST, parts: "mdy" },
  { pattern: YEAR_FIRST, parts: "ymd" },
];
const SHORT = (["ymd", "dmy", "mdy"] as const).map((parts) => ({ pattern: SHORT_YEAR, parts }));
/** At the end of what comes before a date. A folder's `2026` or `12/24` is none. */
const TIME_OF_DAY = /(?<!\d)(?!(?<=[/\\])20\d\d\D)[0-2]\d([._:-]?[0-5]\d){1,2}\D$/;

/**
 * The names in each layout that gives all of them a valid date. Files of one log are close in time,
 * so the layout whose dates are closest comes first.
 */
export function spellingsOf(names: Stamped[]): string[][] {
  // Most names have too few digits, and a large tree compares many.
  if (!/(\d\D?){6}/.test(inDigits(names[0]?.added ?? ""))) return [];
  const long = LONG.flatMap((layout) => inLayout(names, layout) ?? []);
  const all = long.length > 0 ? long : SHORT.flatMap((layout) => inLayout(names, layout) ?? []);
  return all.sort((a, b) => a.span - b.span).map(({ texts }) => texts);
}

/** A name, cut around its date. */
interface Spelled {
  before: string;
  /** As in `2026-12-24`. */
  date: string;
  after: string;
}

function inLayout(names: Stamped[], layout: Layout): { texts: string[]; span: number } | undefined {
  const all: Spelled[] = [];
  let [first, last] = [Infinity, -Infinity];
  // Nothing but a file's time shows that two digits are a year.
  let hasItsYear = layout.pattern !== SHORT_YEAR;
  for (const { added, mtime } of names) {
    const spelled = spell(added, layout);
    const time = Date.parse(spelled?.date ?? "");
    if (Number.isNaN(time)) return;
    all.push(spelled!);
    [first, last] = [Math.min(first, time), Math.max(last, time)];
    hasItsYear ||= Math.abs(time - mtime) < YEAR_MS;
  }
  // A counter may look like a time for a while.
  const isTimeFirst = all.every(({ before }) => TIME_OF_DAY.test(before));
  if (hasItsYear) {
    return { texts: all.map((each) => textOf(each, isTimeFirst)), span: last - first };
  }
}

function spell(added: string, { pattern, parts }: Layout): Spelled | undefined {
  const text = inDigits(added).replace(WEEKDAY, "");
  const match = pattern.exec(text);
  if (!match) return;
  const numbers = match.slice(1).filter((group) => /\d/.test(group));
  const [year, month, day] = [..."ymd"].map((part) =>
    numbers[parts.indexOf(part)].padStart(2, "0")
  );
  return {
    before: text.slice(0, match.index),
    date: `${year.padStart(4, "20")}-${month}-${day}`,
    after: text.slice(match.index + match[0].length),
  };
}

function textOf({ before, date, after }: Spelled, isTimeFirst: boolean): string {
  const at = isTimeFirst ? before.search(TIME_OF_DAY) : before.length;
  return before.slice(0, at) + date + (before.slice(at, -1) + after).replace(/^(?=\d)/, "-");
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
  const [end = ""] = /(?<=\dZ?\D)[a-z][^/]*$/.exec(bare(name)) ?? [];
  return end && bare(other).endsWith(end) ? bare(name).slice(0, -end.length) : name;
}
