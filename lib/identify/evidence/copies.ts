// Questions that several rules ask.

import type { Account } from "../account.ts";
import { LOOKALIKES } from "../bounds.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  hasAllOf,
  isEmpty,
  surfaceOf,
} from "../facts.ts";
import { isSameContent } from "../fingerprint.ts";
import type { Trace } from "../history.ts";
import { isTemporary } from "../names/suffixes.ts";
import { firstThatMayBeOurs } from "../rows/recent.ts";
import type { Row } from "../rows/row.ts";
import { accountsNear } from "./header.ts";

/** The first file of unknown content between those of the generations before and after `trace`. */
export function* unknownAround(account: Account, row: Row, trace: Trace): Deciding<File[]> {
  const ranks = row.entries.map(({ file }) => account.traceIn(file))
    .map((each) => each ? account.rankOf(each) : NaN);
  const rank = account.rankOf(trace);
  const start = Math.max(
    ranks.findLastIndex((each) => each < rank || (each === 0 && rank === 0)) + 1,
    firstThatMayBeOurs(account, row, row.entries) - 1,
  );
  const end = ranks.findIndex((each) => each > rank);
  const files: File[] = [];
  for (const { file } of row.entries.slice(start, end < 0 ? undefined : end)) {
    if (account.isUndecided(file) && !(yield* isEmpty(file))) files.push(file);
    if (files.length === (row.knowsItsOldFiles ? 1 : 2)) break;
  }
  return files;
}

/** For a log that is gone: the unknown copies of the new logs to which it may have moved. */
export function heirsCopies(account: Account): File[] {
  const { books, log } = account;
  if (log.live) return [];
  const heirs = books.accounts.slice(-4 * LOOKALIKES).filter((each) => each.isNewcomer);
  const staying = accountsNear(account).filter((each) => !each.isNewcomer && each.log.live);
  return heirs.flatMap(({ rows }) => rows)
    .flatMap(({ entries }) => entries.slice(-LOOKALIKES).map(({ file }) => file))
    .filter((file) => !books.verdicts.has(file) && !staying.some((each) => each.rowOf(file)));
}

export function* isCopyOfKnown(account: Account, file: File): Deciding<boolean> {
  const { print } = yield* contentOf(file);
  if (!print) return false;
  if ([...account.places.keys()].some((each) => each.print && isSameContent(print, each.print))) {
    return true;
  }
  const known = [...account.places].sort(([a], [b]) => account.rankOf(a) - account.rankOf(b));
  const arrived = account.arrivals.flatMap((arrival) => arrival.file ?? []);
  for (const other of [...known.map(([, file]) => file), ...arrived].slice(-LOOKALIKES)) {
    if (yield* beginsWith(other, file)) return true;
  }
  return yield* beginsWith(account.live, file);
}

/** Whether it has just what was last taken for a copy in the making, so that it is no news. */
export function* wasSeenAsCopy({ ours }: Account, file: File): Deciding<boolean> {
  return ours?.copied !== undefined && (yield* fitOf(file, ours.copied)) === "same";
}

/** Whether it ends within a line of the live file, as only a copy in the making does. */
export function* isHalfCopied({ live }: Account, file: File): Deciding<boolean> {
  const { mark, endsLine, print } = yield* surfaceOf(file);
  return !mark && !endsLine && print !== undefined && (yield* beginsWith(live, file));
}

/** The first that may have been copied from the live file since that was last seen, and truncated. */
export function* firstCopiedSince(
  account: Account,
  files: readonly File[],
): Deciding<File | undefined> {
  const [ours, live] = [account.ours!, account.live!];
  for (const file of files) {
    const { path, info: { mtime }, isSelected } = file;
    if (!account.isUndecided(file) || isSelected || isTemporary(path)) continue;
    if (mtime < ours.mtime || mtime > live.info.mtime || (yield* isEmpty(file))) continue;
    if ((yield* beginsWith(live, file)) || (ours.print && !(yield* hasAllOf(file, ours)))) continue;
    if (!(account.log.isText && (yield* contentOf(file)).isBinary)) return file;
  }
}
