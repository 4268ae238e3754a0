// The parts of a name that change from one rotation to the next.

import { MONTH, WEEKDAY } from "./dates.ts";

/** Besides digits: a UUID, a hash, a month, a weekday, and `AM` or `PM`. */
const NUMBER = new RegExp(
  [
    /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/,
    /(?<![a-z\d])(?=[a-f]*\d)[\da-f]{7,}(?![a-z\d])/,
    MONTH,
    WEEKDAY,
    /(?<=\d[ ._-]?)[AP]M(?![A-Za-z])/,
    /\d+/,
  ].map(({ source }) => source).join("|"),
  "g",
);

/** Digits, or the hexadecimal time of daemontools and its heirs. */
const ORDERED = /^(\d+|40000000[\da-f]{16})$/;

export function numbersIn(text: string): string[] {
  return text.match(NUMBER) ?? [];
}

/** A number as long as a date gets `##`, since `app-1.log` has nothing to do with `app-20261220.log`. */
export function blank(text: string): string {
  const isName = (number: string) => /[g-z]/.test(number);
  return text.replace(NUMBER, (number) => number.length < 8 || isName(number) ? "#" : "##");
}

/** False for weekdays and hashes. */
export function givesOrder(numbers: string[]): boolean {
  return numbers.every((number) => !number || ORDERED.test(number));
}

export function compareNumbers(a: string[], b: string[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] === b[i]) continue;
    const width = Math.max(a[i].length, b[i].length);
    const [left, right] = [a[i] && a[i].padStart(width, "0"), b[i] && b[i].padStart(width, "0")];
    if (left !== right) return left < right ? -1 : 1;
  }
  return a.length - b.length;
}

/** Puts the older first, if the last number counts down. */
export function compareDown(a: string[], b: string[]): number {
  return compareNumbers(a.slice(0, -1), b.slice(0, -1)) || compareNumbers(b.slice(-1), a.slice(-1));
}
