/** Finds the time in a line, or returns nothing if there is none. */
export type TimestampParser = (text: string) => Date | undefined | null;

const RFC_3339 =
  /^\[?(\d{4}-\d\d-(\d\d))[Tt ](\d\d:\d\d):([0-5]\d|60)(?:[.,](\d+))?([Zz]|[+-]\d\d:?\d\d)?/;

/** Reads a leading RFC 3339 timestamp, also in brackets. One without an offset is local time. */
export function parseRfc3339(text: string): Date | undefined {
  const match = RFC_3339.exec(text);
  if (!match) return;
  const [, date, day, minute, seconds, fraction = "", zone = ""] = match;
  // `Date` would roll 30 February over into March, and knows no leap second.
  if (day > "28" && new Date(date).getUTCDate() !== Number(day)) return;
  const offset = zone.toUpperCase().replace(/(\d\d)(\d\d)/, "$1:$2");
  const time = Date.parse(`${date}T${minute}:00${offset}`) + Number(seconds) * 1000 +
    Number(fraction.padEnd(3, "0").slice(0, 3));
  if (!Number.isNaN(time)) return new Date(time);
}

/** Gives each line of one file its own time, else the last one seen, else the present. */
export function timeKeeper(parser: TimestampParser = parseRfc3339): (text: string) => Date {
  let last: number | undefined;
  return (text) => {
    const time = parser(text)?.getTime();
    if (time !== undefined && !Number.isNaN(time)) last = time;
    return new Date(last ?? Date.now());
  };
}
