import type { File } from "../facts.ts";
import { compareNumbers, numbersIn } from "../names/numbers.ts";

const UNPADDED = /^(0|[1-9]\d{0,5})$/;

/** A file in a row. */
export interface Entry {
  file: File;
  /** What its path adds to the log's name. */
  added: string;
  /** The last is empty if others of its row have a counter after their date, and it has none. */
  numbers: string[];
}

export function entryOf(file: File, added: string): Entry {
  return { file, added, numbers: numbersIn(added) };
}

/** The number of a name such as `app.log.3`. A date or a time of day is none. */
export function counterOf({ numbers }: Entry): number | undefined {
  if (numbers.length === 1 && UNPADDED.test(numbers[0])) return Number(numbers[0]);
}

/** Whether they differ in no more than their last number, so that its direction says which is older. */
export function sharesCounter(a: Entry, b: Entry): boolean {
  return compareNumbers(a.numbers.slice(0, -1), b.numbers.slice(0, -1)) === 0;
}
