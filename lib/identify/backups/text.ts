// Compares what files have, and unpacks as few as it can.

import { contentOf, type Deciding, type File, openingOf } from "../facts.ts";
import { clash, isLineless, keyOf } from "../fingerprint.ts";

/** Stands for all that a file has. Of a damaged one, only the bytes can be compared. */
export function* textOf(file: File): Deciding<string | undefined> {
  const { print, damage } = yield* contentOf(file);
  const whole = damage ? file.surface!.print : print;
  return whole && keyOf(whole);
}

export function* haveOneText(a: File, b: File): Deciding<boolean> {
  const [one, other] = [yield* openingOf(a), yield* openingOf(b)];
  if (one?.head.hash !== other?.head.hash) return false;
  if (one?.secondLine && other?.secondLine && clash(one.secondLine, other.secondLine)) return false;
  const text = yield* textOf(a);
  return text !== undefined && text === (yield* textOf(b));
}

/** Whether one of the `others` has the text of this file. */
export function* isAmong(others: { file: File }[], file: File): Deciding<boolean> {
  for (const other of others) if (yield* haveOneText(other.file, file)) return true;
  return false;
}

export function* hasLines(file: File): Deciding<boolean> {
  return !isLineless((yield* contentOf(file)).print);
}

/** Equal for two files if one may begin with the other's lines. Absent if it is empty. */
export function* firstLinesIn(file: File): Deciding<string | undefined> {
  const opening = yield* openingOf(file);
  return opening && `${opening.firstLine.hash} ${opening.secondLine?.hash}`;
}
