// A header is whatever more than one generation begins with. No size tells it from content, so it
// takes a second generation to show one. Each function here asks another witness:
//
//     the log's earlier generations   startOf, isStrayHeader
//     the live file                   isMereHeader
//     the other logs of a tree        isOthersHeader
//     the files nearby                isAllHeader, hasOnlyHeader, hasLookalike
//
// With no witness at all, `mayBeHeader` says only that no more than one line has been seen.

import { baseName } from "../../host/path.ts";
import { toTheSecond } from "../../host/stamp.ts";
import type { Account } from "../account.ts";
import { LOOKALIKES, RECENT } from "../bounds.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  hasAllOf,
  isCostly,
  startsLike,
} from "../facts.ts";
import { type Fingerprint, isOneLine, isSameSample, keyOf, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, nameOf, type Trace } from "../history.ts";

/** Whether a generation's beginning is also another's. It is `unknown` while there is no other. */
export function startOf(
  { traces, log }: Account,
  trace: Trace,
  by: "head" | "firstLine" = "firstLine",
): "shared" | "own" | "unknown" {
  const others = traces.slice(-RECENT).filter((other) => other !== trace && other.print);
  const isShared = [...others, log.live?.surface ?? {}]
    .some(({ print }) => print && isSameSample(print[by], trace.print![by]));
  // A mere relative, such as a lock file, would not have the header anyway.
  const hasRival = others.some(({ isOld, name = "" }) => !isOld || /\d/.test(name));
  return isShared ? "shared" : hasRival ? "own" : "unknown";
}

/** Whether it is one line, and the live file does not show that generations begin otherwise. */
export function* isMereHeader({ live }: Account, print?: Fingerprint): Deciding<boolean> {
  if (!print || !mayBeHeader(print)) return false;
  return !live?.surface?.print || (yield* hasAllOf(live, { print }));
}

/** An earlier generation with more than one line. It can show a header after a move. */
export function* precedentOf(account: Account | undefined): Deciding<Fingerprint | undefined> {
  const { past = [], precedent } = account?.log.history ?? {};
  const prints = [precedent, ...past.slice(-RECENT).map(({ print }) => print)];
  const copy = account?.copyRows[0]?.entries.at(-1)?.file;
  if (copy && !(yield* isCostly(copy))) prints.push((yield* contentOf(copy)).print);
  const long = prints.filter((print) => print && !isOneLine(print));
  // One that begins with the rest of a line has no header.
  const own = account?.ours?.print?.firstLine.hash;
  return long.findLast((print) => print!.firstLine.hash === own) ?? long[0];
}

/** Whether a finished generation had a mere header, and was not known by this file's name. */
export function* isStrayHeader(account: Account, trace: Trace, { path }: File): Deciding<boolean> {
  return !isUnfinished(trace) && nameOf(trace) !== baseName(path) &&
    (yield* isMereHeader(account, trace.print)) && startOf(account, trace) === "shared";
}

/** Whether it is no more than a first line that another log has too. */
export function isOthersHeader(account: Account, trace: Trace): boolean {
  // The other may remember this very generation, as a file among its own.
  const isOwnCopy = (each: Trace) =>
    each.fileId === trace.fileId || each.name === account.name || isPackedCopyOf(trace, each);
  return mayBeHeader(trace.print!) &&
    accountsNear(account).some((other) =>
      other !== account &&
      other.traces.slice(-LOOKALIKES).some((each) =>
        !isOwnCopy(each) && hasFirstLineOf(each, trace)
      )
    );
}

/** Whether another log's `old` file is this generation's, or has been compressed from it. */
function isPackedCopyOf(trace: Trace, { isOld, mark, print, mtime }: Trace): boolean {
  if (!isOld || !mark) return false;
  return mark === trace.mark ||
    (mtime >= toTheSecond(trace.mtime) && print !== undefined &&
      keyOf(print) === keyOf(trace.print!));
}

/** Whether all that was seen of a generation is a header, so that it does not speak for `file`. */
export function* isAllHeader(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const isOther = (each: Trace) => each.print !== trace.print && hasFirstLineOf(each, trace);
  if (isOneLine(trace.print!) && account.traces.slice(-LOOKALIKES).some(isOther)) return true;
  for (const other of filesNear(account, file)) {
    if ((yield* startsLike(other, trace)) && (yield* hasAllOf(other, trace))) return true;
  }
  return false;
}

/** Whether all that can be read of a file is a header. */
export function* hasOnlyHeader(account: Account, file: File): Deciding<boolean> {
  for (const other of filesNear(account, file)) if (yield* beginsWith(other, file)) return true;
  return false;
}

/** Whether an unknown copy other than `file` shows that a generation begins with a header. */
export function* hasLookalike(account: Account, trace: Trace, file: File): Deciding<boolean> {
  for (const other of filesNear(account, file)) {
    if (account.isUndecided(other) && (yield* startsLike(other, trace))) return true;
  }
  return false;
}

/** The live files of the family and a log's newest copies, but for `file` and mere copies. */
function filesNear(account: Account, file: File): File[] {
  const lives = [account, ...accountsNear(account)].flatMap(({ log }) => log.live ?? []);
  const copies = account.copyRows.flatMap(({ entries }) => entries.slice(-LOOKALIKES));
  return [...lives, ...copies.map((entry) => entry.file)]
    .filter((other) =>
      other.info.id !== file.info.id && account.verdictOn(other)?.is !== "second container"
    );
}

export function accountsNear({ books }: Account): Account[] {
  return books.accounts.slice(0, 4 * LOOKALIKES);
}

function hasFirstLineOf({ print }: Trace, other: Trace): boolean {
  return print?.firstLine.hash === other.print!.firstLine.hash;
}
