import { type Check, FUNCTION } from "../check.ts";
import { Detector } from "./detector.ts";
import { formatReader } from "./format.ts";
import { zoneOf } from "./zone.ts";

/** Finds the time in a line, or returns nothing if there is none. */
export type TimestampParser = (text: string) => Date | undefined | null;

/** How the times of a file's lines are read. */
export interface TimeOptions {
  /**
   * How they are written, in the directives of `strftime`, such as `"%d/%m/%Y %H:%M:%S"`.
   * @default {found by itself}
   */
  format?: string;
  /**
   * The zone of those that name none, such as `"UTC"`, `"+02:00"` or `"Europe/Paris"`.
   * @default {the local zone}
   */
  timeZone?: string;
  /**
   * Finds a line's time, in place of `format` and `timeZone`.
   * @default {none}
   */
  parser?: TimestampParser;
}

/** Reads the times of one file. */
export interface TimeReader {
  /** In milliseconds since the epoch, or NaN if the line has none of its own. */
  timeOf(text: string): number;
  readonly sawAmbiguous?: boolean;
}

export const TIME_CHECKS: Record<keyof TimeOptions, Check> = {
  format: textFor(
    'a date in the directives of strftime, such as "%d/%m/%Y %H:%M:%S"',
    (format) => formatReader(format, Number),
  ),
  timeZone: textFor('a zone such as "UTC", "+02:00" or "Europe/Paris"', zoneOf),
  parser: FUNCTION,
};

function textFor(takes: string, use: (text: string) => unknown): Check {
  const accepts = (value: unknown) => {
    try {
      return typeof value === "string" && value !== "" && Boolean(use(value));
    } catch {
      return false;
    }
  };
  return { takes, accepts };
}

export function timeReader({ format, timeZone, parser }: TimeOptions): TimeReader {
  if (parser) return { timeOf: (text) => parser(text)?.getTime() ?? NaN };
  const zone = zoneOf(timeZone);
  return format === undefined ? new Detector(zone) : { timeOf: formatReader(format, zone) };
}

/** Says why `reader` has found no time, and what to do about it. */
export function whyNoTimes(reader: TimeReader): string {
  if (!(reader instanceof Detector)) return "no line has a time that fits the format or parser";
  const cause = reader.sawAmbiguous
    ? "its dates could have the day or the month first"
    : "no line has a time that Spoor knows";
  return `${cause}; give a format, such as "%d/%m/%Y %H:%M:%S"`;
}
