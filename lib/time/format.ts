// The `format` option.

import { epochOf, minuteOf, MONTHS } from "./calendar.ts";
import { ZONE, type Zone } from "./zone.ts";

const NAME = `(?<month>(?:${MONTHS})[a-z]*)`;
const DIRECTIVES: Record<string, string> = {
  ...{ Y: "(?<year>\\d{4})", y: "(?<year>\\d\\d)", m: "(?<month>\\d\\d?)", b: NAME, B: NAME },
  ...{ d: "(?<day>\\d\\d?)", e: " ?(?<day>\\d\\d?)", a: "[a-z]+", A: "[a-z]+" },
  ...{ H: "(?<hour>\\d\\d?)", I: "(?<hour>\\d\\d?)", p: "(?<half>[ap]m)" },
  ...{ M: "(?<minute>[0-5]\\d)", S: "(?<second>[0-5]\\d|60)", f: "(?<fraction>\\d+)" },
  ...{ z: `(?<zone>${ZONE})`, Z: `(?<zone>${ZONE})`, s: "(?<epoch>\\d{9,19})", "%": "%" },
};
const SHORTHANDS: Record<string, string> = { "%F": "%Y-%m-%d", "%T": "%H:%M:%S", "%L": "%f" };
/** The spelling of JavaScript's date libraries, the longest first. */
const TOKENS: Record<string, string> = {
  ...{ YYYY: "Y", yyyy: "Y", YY: "y", yy: "y", MMMM: "B", MMM: "b", MM: "m", M: "m" },
  ...{ ddd: "a", DD: "d", dd: "d", D: "d", d: "d", HH: "H", H: "H", hh: "I", h: "I" },
  ...{ mm: "M", ss: "S", SSS: "f", A: "p", a: "p", ZZ: "z", Z: "z" },
};

/** Reads the first time in a line that has this format. Throws if the format names no date. */
export function formatReader(format: string, zone: Zone): (text: string) => number {
  const directives = format.includes("%")
    ? format.replace(/%./g, (each) => SHORTHANDS[each] ?? each)
    : format.replace(new RegExp(Object.keys(TOKENS).join("|"), "g"), (each) => `%${TOKENS[each]}`);
  const source = directives.replace(/%(.?)| +|[^\w]/g, (each, letter?: string) => {
    if (letter === undefined) return each[0] === " " ? " +" : `\\${each}`;
    if (!Object.hasOwn(DIRECTIVES, letter)) throw new TypeError(`${each} is no directive`);
    return DIRECTIVES[letter];
  });
  if (!/<epoch>|<month>.*<day>|<day>.*<month>/.test(source)) throw new TypeError("it has no date");
  const pattern = new RegExp(`(?<!\\d)${source}`, "i");
  return (text) => {
    const fields = pattern.exec(text)?.groups;
    if (!fields) return NaN;
    const { epoch, second = 0, fraction = "" } = fields;
    if (epoch) return epochOf(epoch, fraction);
    return minuteOf(fields, zone) + Number(second + fraction.padEnd(3, "0").slice(0, 3));
  };
}
