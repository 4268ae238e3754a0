// The ways in which logs write a time. None leaves it open which number is the day.

import { MONTHS } from "./calendar.ts";
import { ZONE } from "./zone.ts";

/** Both patterns are sticky. The seconds and their fraction lie between them. */
export interface Notation {
  head: RegExp;
  tail: RegExp;
}

const YEAR = "(?<year>\\d{4})";
const MONTH = "(?<month>\\d\\d)";
const DAY = "(?<day>\\d\\d)";
const NAME = `(?<month>${MONTHS})`;
const WEEKDAY = "(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?";
const CLOCK = "(?<hour>\\d\\d?):(?<minute>[0-5]\\d)(?::(?=\\d\\d)|(?![:\\d]))";
const ZONED = `(?: (?<half>[AP]M)\\b)?(?<zone>${ZONE})?`;

function notation(head: string, tail = ZONED): Notation {
  return { head: new RegExp(head, "y"), tail: new RegExp(tail, "y") };
}

export const NOTATIONS: readonly Notation[] = [
  // RFC 3339, Go's `log` and nginx's error log.
  notation(`${YEAR}[-/.]${MONTH}[-/.]${DAY}(?:[Tt _-]|, )${CLOCK}`),
  notation(`${YEAR}${MONTH}${DAY}T(?<hour>\\d\\d)(?<minute>[0-5]\\d)(?=\\d\\d)`),
  // `ctime`, as in Apache's error log.
  notation(`${WEEKDAY}${NAME} +(?<day>\\d\\d?) ${CLOCK}`, `${ZONED} (?<year>(?:19|20)\\d\\d)\\b`),
  // syslog, and `java.util.logging`.
  notation(`${WEEKDAY}${NAME} +(?<day>\\d\\d?)(?:,? ${YEAR})? ${CLOCK}`),
  // The Common Log Format, and RFC 2822.
  notation(`${WEEKDAY}(?<day>\\d\\d?)[-/ ]${NAME}[-/ ]${YEAR}[: ]${CLOCK}`),
  // klog.
  notation(`[IWEF]${YEAR}?${MONTH}${DAY} ${CLOCK}`, "(?= +\\d)"),
  // logcat, known by what follows.
  notation(
    `${MONTH}-${DAY} ${CLOCK}`,
    `(?<zone>${ZONE})?(?= +(?:\\d+ +){2,3}[VDIWEFA] | [VDIWEFA]/)`,
  ),
];

/** From 2001 to 2065, in seconds or a thousandth, millionth or billionth of them. */
export const EPOCH = /([12]\d{9}(?:\d{3}){0,3})(?:\.(\d+))?(?![\w.])/y;

/** A date such as 03/04/2026, which only a `format` can settle. */
export const AMBIGUOUS = /\d\d?([-/.])\d\d?(?:\1(?:\d\d){1,2})?[ T:,]+\d\d?:\d\d/y;
