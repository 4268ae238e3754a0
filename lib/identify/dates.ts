// Dates in the names of files and folders.

import { dirName } from "../host/path.ts";

const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
const SPELLINGS = MONTHS.flatMap((name) => [name, name.slice(0, 3)]);
export const MONTH = new RegExp(`(?<![A-Za-z])(?:${SPELLINGS.join("|")})(?![a-z])`);
const YEAR = /(19|20)\d\d/;

export const DATE = /(?<!\d)(19|20)\d\d(\D?[01]\d((\D(?!20\d\d))?[0-3]\d)?|\D\d\D\d\d?(?!\d))/;
/** The day and the month may come in either order. */
const YEAR_LAST = /(?<!\d)(?:(\d\d?)\D(\d\d?)\D|([0-3]\d)([0-3]\d))((?:19|20)\d\d)(?!\d)/;
const SHORT_YEAR_LAST = /(?<!\d)([0-3]\d)(\D?)([0-3]\d)\2(\d\d)(?!\d)/;
const AFTER_DATE = /(?<=(?<!\d)(19|20)\d\d(\D?[01]\d\D?[0-3]\d|(\D\d\d?){2}))[._-]\d{1,4}(?=\D*$)/;
const AFTER_TIME = /(?<=(?<!\d)(19|20)\d\d(\D?\d\d){5})[._-]([a-z]+[._-])?\d{1,4}(?=\D*$)/;

/** Takes the counter from `log20261220_001.txt`, since the first file of a day or a second has none. */
export function withoutLastCounter(name: string): string {
  return name.replace(AFTER_TIME, "").replace(AFTER_DATE, "");
}

/** Turns `24-Dec-2026` into `24-12-2026`. */
export function inDigits(text: string): string {
  if (!YEAR.test(text)) return text;
  return text.replace(
    MONTH,
    (name) => String(MONTHS.findIndex((each) => each.startsWith(name)) + 1).padStart(2, "0"),
  );
}

export function startsWithDate(added: string): boolean {
  return [DATE, YEAR_LAST].some((date) => date.exec(added)?.index === added.search(/[^._-]/));
}

export function hasYearLast(text: string): boolean {
  return (YEAR_LAST.exec(text)?.index ?? Infinity) < (DATE.exec(text)?.index ?? Infinity);
}

/** Turns `24-12-26` into `24-12-2026`, if it may be a date that ends in its year. */
export function withLongYear(text: string): string {
  return DATE.test(text) ? text : text.replace(SHORT_YEAR_LAST, "$1-$3-20$4");
}

/** The text with its date written so that it sorts, unless that gives a month over 12. */
export function withYearFirst(text: string, first: "day" | "month"): string | undefined {
  if (!hasYearLast(text)) return text;
  const [date, ...groups] = YEAR_LAST.exec(text)!;
  const [a, b, year] = groups.filter(Boolean).map((part) => part.padStart(2, "0"));
  const [month, day] = first === "day" ? [b, a] : [a, b];
  if (month <= "12") return text.replace(date, `${year}-${month}-${day}`);
}

/** About when a name was made, in whatever zone. NaN if it has no time of day. */
export function momentIn(text: string): number {
  const [, hexadecimal] = /@40000000([\da-f]{8})/.exec(text) ?? [];
  const [seconds] = /(?<!\d)1[5-9]\d{8}(?=(\d{3})?(\D|$))/.exec(text) ?? [];
  if (hexadecimal || seconds) return 1000 * Number(seconds ?? `0x${hexadecimal}`);
  const [, year, month, day, hour] = /((?:19|20)\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)/.exec(text) ?? [];
  return Date.UTC(Number(year), Number(month) - 1, Number(day), Number(hour));
}

export function withoutDates(text: string): string {
  return text.replace(new RegExp(DATE, "g"), "");
}

/** Whether a relative path ends like `2026`, `old/2026-12` or `2026/12/24`. */
export function isDatedFolder(path: string): boolean {
  return /(?<!\d)(19|20)\d\d[\d._T\\/-]*$/.test(inDigits(path));
}

/** Whether the way from a log's directory down to a folder ends in a date. */
export function isDatedBelow(home: string, folder: string): boolean {
  return isDatedFolder(folder.slice(dirName(home).length));
}

/** Equal for the folders to which a writer goes on each month, day or hour. */
export function withoutDatedFolders(path: string): string {
  return inDigits(path).replace(/(?<=\/)(19|20)\d\d[/._-]?[01]\d([/._T:-]?\d\d){0,4}(?=\/|$)/, "#");
}
