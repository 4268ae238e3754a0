// Dates in the names of files and folders.

import { dirName } from "../../host/path.ts";

const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
const SPELLINGS = MONTHS.flatMap((name) => [name, name.slice(0, 3)]);
export const MONTH = new RegExp(`(?<![A-Za-z])(?:${SPELLINGS.join("|")})(?![a-z])`);
export const WEEKDAY = new RegExp(
  "(?<![A-Za-z])(?:(?:[Mm]on|[Tt]ues|[Ww]ednes|[Tt]hurs|[Ff]ri|[Ss]atur|[Ss]un)day" +
    "|Mon|Tue|Wed|Thu|Fri|Sat|Sun)(?![a-z])",
);
export const YEAR_MS = 366 * 86_400_000;
const YEAR = /(19|20)\d\d/;

/** A date that begins with its year. It may have no day. */
export const DATE = /(?<!\d)(19|20)\d\d(\D?[01]\d((\D(?!20\d\d))?[0-3]\d)?|\D\d\D\d\d?(?!\d))/;
/** The day and the month may come in either order. */
const YEAR_LAST = /(?<!\d)(\d\d?\D\d\d?\D|[0-3]\d[0-3]\d)(19|20)\d\d(?!\d)/;
const [Y, M, D] = ["[23]\\d", "(0[1-9]|1[0-2])", "(0[1-9]|[12]\\d|3[01])"];
/** These may as well be other numbers: `26-12-20`, `201226` and `12-20`. */
const VAGUE_DATES = [
  ...[[Y, M, D], [D, M, Y], [M, D, Y]].flatMap((parts) => [parts.join("\\D"), parts.join("")]),
  `${M}\\D${D}`,
];
/** A date that runs into its time, or the seconds since 1970. */
const GLUED_DATE = /(?<!\d)(\d\d?\D\d\d?\D\d{4,}|20\d\d\D\d\d?\D\d+|\d{8,})/;
const SURE_DATE = new RegExp([YEAR_LAST, DATE, GLUED_DATE].map(({ source }) => source).join("|"));
const VAGUE_DATE = new RegExp(`(?<!\\d)(${VAGUE_DATES.join("|")})(?!\\d)`);

/** Turns `24-Dec-2026` into `24-12-2026`. */
export function inDigits(text: string): string {
  if (!YEAR.test(text)) return text;
  return text.replace(
    MONTH,
    (name) => String(MONTHS.findIndex((each) => each.startsWith(name)) + 1).padStart(2, "0"),
  );
}

/** What may be a date, however it is written. */
export function dateIn(text: string): string | undefined {
  const digits = inDigits(text);
  return (SURE_DATE.exec(digits) ?? VAGUE_DATE.exec(digits))?.[0];
}

export function startsWithDate(added: string): boolean {
  return [DATE, YEAR_LAST].some((date) => date.exec(added)?.index === added.search(/[^._ -]/));
}

export function hasYear(text: string): boolean {
  return YEAR.test(text);
}

export function hasYearLast(text: string): boolean {
  return (YEAR_LAST.exec(text)?.index ?? Infinity) < (DATE.exec(text)?.index ?? Infinity);
}

/** Its date, if that sorts as it is written. The `2026.01` of `05-03-2026.01` is none. */
export function sortingDateIn(text: string): string {
  return hasYearLast(text) ? "" : DATE.exec(text)?.[0] ?? "";
}

/** About when a name was made, in whatever zone. NaN if it has no time of day. */
export function momentIn(text: string): number {
  const [, hexadecimal] = /@40000000([\da-f]{8})/.exec(text) ?? [];
  const [seconds] = /(?<!\d)1[5-9]\d{8}(?=(\d{3}){0,3}(\D|$))/.exec(text) ?? [];
  if (hexadecimal || seconds) return 1000 * Number(seconds ?? `0x${hexadecimal}`);
  const [, year, month, day, hour] = /((?:19|20)\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)/.exec(text) ?? [];
  return Date.UTC(Number(year), Number(month) - 1, Number(day), Number(hour));
}

/** What follows the last date that begins with its year. */
export function afterDates(text: string): string {
  const last = [...text.matchAll(new RegExp(DATE, "g"))].at(-1);
  return last ? text.slice(last.index + last[0].length) : text;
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
