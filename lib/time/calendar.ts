import { writtenZone, type Zone } from "./zone.ts";

export const MONTHS = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec";

/** A time without a year may be this far ahead, for a clock or a zone that is off. */
const AHEAD_MS = 7 * 24 * 3600 * 1000;
/** 29 February may be this many years back. */
const LEAP_YEARS = 8;

/** The named groups of a match. `half` is AM or PM. */
export type Fields = Partial<
  Record<"year" | "month" | "day" | "hour" | "minute" | "half" | "zone", string>
>;

/** The start of the minute that `fields` name, or NaN if there is no such minute. */
export function minuteOf(fields: Fields, zone: Zone): number {
  const { year, month = "", day, hour = 0, minute = 0, half } = fields;
  const name = MONTHS.toLowerCase().indexOf(month.slice(0, 3).toLowerCase());
  const index = /\d/.test(month) ? Number(month) - 1 : name / 4;
  const hours = half ? Number(hour) % 12 + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const toInstant = writtenZone(fields.zone ?? "") ?? zone;
  const inYear = (year: number) => {
    const wall = new Date(Date.UTC(year, index, Number(day), hours, Number(minute)));
    // `Date` would roll 30 February over into March.
    const isReal = wall.getUTCMonth() === index && wall.getUTCHours() === hours;
    return isReal ? toInstant(wall.getTime()) : NaN;
  };
  if (year?.length === 2) return inYear(Number(year) + (year < "69" ? 2000 : 1900));
  if (year) return inYear(Number(year));
  const latest = Date.now() + AHEAD_MS;
  for (let back = 0; back <= LEAP_YEARS; back++) {
    const time = inYear(new Date(latest).getUTCFullYear() - back);
    if (time <= latest) return time;
  }
  return NaN;
}

/** The instant of a count of seconds, or of their thousandths, millionths or billionths. */
export function epochOf(digits: string, fraction = ""): number {
  const isSeconds = digits.length < 12;
  if (isSeconds) return Number(digits + fraction.padEnd(3, "0").slice(0, 3));
  return Number(digits.slice(0, digits.length - 3 * Math.floor((digits.length - 12) / 3)));
}
