// The live file begins with all of some copy. That copy is a header if an earlier generation begins
// with it too, and then goes its own way. Three places may have such a generation.

import type { Account } from "../account.ts";
import { NEWEST } from "../bounds.ts";
import { beginsWith, contentOf, type Deciding, type File, hasAllOf } from "../facts.ts";
import { isSameSample, lengthOf, mayBeHeader } from "../fingerprint.ts";
import type { Trace } from "../history.ts";
import { precedentOf } from "./header.ts";

/** `earlier` are the files before it in its row, and `original` is the one that it may be a copy of. */
export function* isShownHeader(
  account: Account,
  file: File,
  earlier: File[],
  original: File,
): Deciding<boolean> {
  return (yield* isHeaderInRow(account, file, earlier, original)) ||
    (yield* isHeaderInFollowed(account, file, original)) ||
    (yield* isRememberedHeader(account, file, earlier, original));
}

/** An earlier file that the original begins with may be a copy in the making itself. */
function* isHeaderInRow(
  account: Account,
  file: File,
  earlier: File[],
  original: File,
): Deciding<boolean> {
  for (const other of earlier.slice(-NEWEST).reverse()) {
    if (!(yield* beginsWith(other, file))) continue;
    const isGeneration = account.log.history.cause || account.rankOf(account.traceIn(other)) > 0;
    if (isGeneration || !(yield* beginsWith(original, other))) return true;
  }
  return false;
}

/** In a tree, the earlier copies may be followed as logs. */
function* isHeaderInFollowed(
  { books, log: { followed } }: Account,
  file: File,
  original: File,
): Deciding<boolean> {
  for (const { log: { live } } of books.accounts.slice(0, NEWEST)) {
    if (!live || !followed.includes(live.path) || live === file) continue;
    if ((yield* beginsWith(live, file)) && !(yield* beginsWith(original, live))) return true;
  }
  return false;
}

/** Hashes can check only a first line. */
function* isRememberedHeader(
  account: Account,
  file: File,
  earlier: File[],
  original: File,
): Deciding<boolean> {
  const { print } = yield* contentOf(file);
  if (!print || !mayBeHeader(print)) return false;
  for (const other of yield* rememberedPrints(account, [...earlier, original])) {
    const isLonger = lengthOf(other) > lengthOf(print) &&
      isSameSample(other!.firstLine, print.firstLine);
    if (isLonger && !(yield* hasAllOf(original, { print: other }))) return true;
  }
  return false;
}

/** Of earlier generations whose files are not at hand, also those of the log that it was before a move. */
function* rememberedPrints(account: Account, files: File[]): Deciding<Trace["print"][]> {
  const { history, followed } = account.log;
  const before = files.map((file) => account.verdictOn(file)?.account)
    .find((each) => each && each !== account);
  const { past } = followed.length === 0 && before ? before.log.history : history;
  const prints = past.slice(-NEWEST).map(({ print }) => print);
  return [...prints, yield* precedentOf(before), history.precedent];
}
