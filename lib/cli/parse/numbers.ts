// The numbers that GNU tail accepts, and its words for those that it does not.

import { quotedValue } from "../print/quote.ts";

const LARGEST_COUNT = 2n ** 64n - 1n;

function invalid(what: string, text: string, why = ""): Error {
  return new Error(`invalid ${what}: ${quotedValue(text)}${why}`);
}

function inRange(what: string, text: string, value: bigint, most: bigint): number {
  if (value > most) throw invalid(what, text, ": Value too large for defined data type");
  // No file is longer than this.
  return Math.min(Number(value), Number.MAX_SAFE_INTEGER);
}

/** A whole number, perhaps with a multiplier: `b` is 512, `K` and `KiB` 1024, `kB` 1000. */
export function parseCount(what: string, text: string): number {
  const match = /^(?:\s*\+?(\d+))?(?:(b)|([kKmMGTPEZY])(iB|B|D)?)?$/.exec(text);
  if (!match || text === "") throw invalid(what, text);
  const [, digits = "1", blocks, prefix, suffix = "iB"] = match;
  const power = prefix ? "KMGTPEZY".indexOf(prefix.toUpperCase()) + 1 : 0;
  const multiplier = blocks ? 512n : (suffix === "iB" ? 1024n : 1000n) ** BigInt(power);
  return inRange(what, text, BigInt(digits) * multiplier, LARGEST_COUNT);
}

export function parseWhole(what: string, text: string, most = LARGEST_COUNT): number {
  if (!/^\s*\+?\d+$/.test(text)) throw invalid(what, text);
  return inRange(what, text, BigInt(text), most);
}

/** What C's `strtod` reads, short of hexadecimal fractions. */
export function parseSeconds(text: string): number {
  const [, sign, finite, infinite] =
    /^\s*([+-]?)(?:((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|0x[\da-f]+)|(inf|infinity))$/i.exec(text) ??
      [];
  const seconds = infinite ? Infinity : Number(finite);
  if (Number.isNaN(seconds) || (sign === "-" && seconds > 0)) {
    throw invalid("number of seconds", text);
  }
  return seconds;
}

const UNITS: Record<string, number> = {
  ms: 1,
  s: 1e3,
  m: 60e3,
  h: 3600e3,
  d: 86400e3,
  w: 604800e3,
};

/** The milliseconds of `90s`, `2h` or `1h30m`, if it is such a span. */
export function spanOf(text: string): number | undefined {
  const parts = [...text.matchAll(/(\d+(?:\.\d+)?)(ms|[smhdw])/gy)];
  if (text === "" || parts.map(([part]) => part).join("") !== text) return;
  return parts.reduce((sum, [, count, unit]) => sum + Number(count) * UNITS[unit], 0);
}

/** A span, or a number of seconds, in milliseconds. */
export function parseSpan(option: string, text: string): number {
  const span = spanOf(/^\d*\.?\d+$/.test(text) ? `${Number(text)}s` : text);
  if (span === undefined) {
    throw invalid(`time for ${option}`, text, "; give one such as 500ms, 90s or 2d");
  }
  return span;
}
