// What its place says of an unknown file that lies before a known one.

import type { Account } from "../account.ts";
import { LOOKALIKES } from "../bounds.ts";
import { type Content, contentOf, type Deciding, type File, mayBeLog } from "../facts.ts";
import { mayBeHeader } from "../fingerprint.ts";
import type { Trace } from "../history.ts";
import { DATE, momentIn } from "../names/dates.ts";
import { isPackedName } from "../names/suffixes.ts";
import { type Entry, sharesCounter } from "../rows/entry.ts";
import { earliestMtime, firstThatMayBeOurs } from "../rows/recent.ts";
import type { Row } from "../rows/row.ts";
import { anchorOf, isAt, remember } from "../rows/standing.ts";
import type { Gone } from "./gone.ts";
import { startOf } from "./header.ts";

const DAY_MS = 86_400_000;

/** A file that lies before a known one, and is not old for that alone. */
export interface Stray extends Content {
  row: Row;
  file: File;
  /** The newest known file of its row. */
  anchor: File;
  /** The first known generation after it. */
  next?: Trace;
  /** It lies between two of the log's own, so it was empty when they were found. */
  isAmidOwn: boolean;
  /** Its name is for an hour shortly before the anchor's, as when the clock has been set back. */
  isSetBack: boolean;
  /** Its date or mtime puts it before the anchor, though other logs in the row hide the order. */
  isEarlier: boolean;
  /** It may be newer than the known files after all. */
  mayBeLater: boolean;
}

/**
 * Sets aside what is old by its place, and returns the rest, the newest first. The indexes are:
 *
 *     ?  old  ?  old      ?  delivered  ?  delivered  ?
 *                lastOld     firstOwn      anchor
 */
export function* straysIn(account: Account, row: Row, gone: Gone): Deciding<Stray[]> {
  const { entries } = row;
  const anchor = anchorOf(account, row);
  const isAnchorOld = account.verdictOn(entries[anchor]?.file)?.is === "old";
  const isOld = isAnchorOld ? () => true : oldnessIn(account, row, anchor);
  const traces = entries.map(({ file }) => account.traceIn(file));
  // In a tree, a copy may have been followed as a log.
  const firstOwn = entries.findIndex(({ file }) => {
    const { trace, account: owner } = account.verdictOn(file) ?? {};
    return trace && !trace.isOld && (owner === account || file !== owner!.log.live);
  });
  const lastOld = traces.findLastIndex((trace) => trace?.isOld);
  // The log that it was knows what is old, so the rest came while that one was out of sight.
  const hasMovedHere = account.isNewcomer && !traces[anchor];
  // With no known file in it, only times say how much is old of a row that is not remembered.
  const isTimed = anchor < 0 && (row.whole || earliestMtime(account) < Infinity);
  const end = isTimed ? firstThatMayBeOurs(account, row, entries) : anchor;
  const strays: Stray[] = [];
  let next = traces.find((trace, index) => trace && index > end);
  for (let index = end - 1; index >= 0; index--) {
    const { file } = entries[index];
    next = traces[index + 1] ?? next;
    if (!account.isUndecided(file) || (file.isAfar && !isAt(account, row, file))) continue;
    if (isOld(index)) {
      // In a tree, a time alone silences no file.
      const isByTime = !isAnchorOld && account.log.history.since === undefined;
      if (!(isByTime && mayBeLog(file))) yield* remember(account, file, "old");
      continue;
    }
    const isInDoubt = isOrderInDoubt(account, row, index > lastOld);
    const isSetBack = !isInDoubt && isClockSetBack(entries[index], entries[anchor]);
    strays.push({
      ...yield* contentOf(file),
      ...{ row, file, anchor: entries[anchor].file, next, isSetBack },
      isEarlier: isPlainlyEarlier(row, entries[index], entries[anchor]),
      isAmidOwn: firstOwn >= 0 && index > firstOwn && account.sought.length === 0,
      mayBeLater: gone.hasBlank || hasMovedHere ||
        (account.mayHaveRotated && (isInDoubt || isSetBack)),
    });
  }
  return strays;
}

/** Tests the index of a file before the anchor, where it takes no reading to show that it is old. */
function oldnessIn(account: Account, row: Row, anchor: number): (index: number) => boolean {
  const { entries, knowsItsOldFiles, direction, counts } = row;
  if (knowsItsOldFiles) return () => false;
  // In a row that has only just been found, a guess at the order makes no recent file old.
  const isGuess = direction !== undefined && !counts && account.log.history.since === undefined;
  const firstRecent = isGuess ? firstThatMayBeOurs(account, row, entries) : Infinity;
  const known = entries[anchor];
  return (index) => {
    const { file } = entries[index];
    if (index < firstRecent || !sharesCounter(entries[index], known)) return true;
    const isEarlier = file.info.mtime < known.file.info.mtime;
    // A compressor may give an old copy a recent mtime, but takes the copies in their order.
    if (isPackedName(file.path)) return isEarlier || !isPackedName(known.file.path);
    return isEarlier && firstRecent > 0;
  };
}

/** Other logs in a row hide the way that a counter runs, but dates still go up. */
function isPlainlyEarlier({ hasLogs, direction }: Row, entry: Entry, anchor: Entry): boolean {
  if (!hasLogs || direction) return false;
  return entry.file.info.mtime <= anchor.file.info.mtime ||
    (DATE.test(entry.added) && !isClockSetBack(entry, anchor));
}

/** Names step back by an hour when summer time ends, and by more with a change of zone. */
function isClockSetBack(entry: Entry, anchor: Entry | undefined): boolean {
  return momentIn(anchor?.added ?? "") - momentIn(entry.added) <= DAY_MS;
}

/** Other logs in a row hide its order, a counter may run the other way, and a header fits anywhere. */
function isOrderInDoubt(account: Account, row: Row, isAfterAllOld: boolean): boolean {
  const isHeader = [...account.sought.slice(-LOOKALIKES), account.ours].some((each) =>
    each?.print && mayBeHeader(each.print) && startOf(account, each) === "shared"
  );
  const isCounted = row.direction !== undefined;
  return row.hasLogs || (isCounted && !row.counts) || (isAfterAllOld && (isCounted || isHeader));
}
