// Unknown files that lie before a known one in their row.

import type { Account } from "../../account.ts";
import { isCopyOfKnown, wasSeenAsCopy } from "../../evidence/copies.ts";
import { Gone } from "../../evidence/gone.ts";
import { isMereHeader, LOOKALIKES, startOf } from "../../evidence/header.ts";
import { wasBlank } from "../../evidence/inode.ts";
import {
  beginsWith,
  type Content,
  contentOf,
  type Deciding,
  type File,
  isPacked,
  mayBeLog,
} from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import type { Trace } from "../../history.ts";
import { outOfPlace, unreadable } from "../../losses.ts";
import { DATE, momentIn } from "../../names/dates.ts";
import { isPackedName } from "../../names/suffixes.ts";
import { type Entry, sharesCounter } from "../../rows/entry.ts";
import { earliestMtime, firstThatMayBeOurs } from "../../rows/recent.ts";
import type { Row } from "../../rows/row.ts";
import { anchorOf, isAt, isTrusted, remember, tell } from "../../rows/standing.ts";

const DAY_MS = 86_400_000;

/** A file that lies before a known one, and is not old for that alone. */
interface Stray extends Content {
  row: Row;
  file: File;
  /** The newest known file, and the first known generation after this one. */
  anchor: File;
  next?: Trace;
  /** It lies between two of the log's own, so it was empty when they were found. */
  isBetween: boolean;
  isInDoubt: boolean;
  isSetBack: boolean;
  isEarlier: boolean;
  /** It may be newer than the known files after all. */
  mayBeLater: boolean;
}

/** Such a file should have been seen earlier. Unless something explains it, the consumer is told. */
export function* beforeAKnownOne(account: Account): Deciding {
  if (account.isNoLog || account.log.history.isUnseen) return;
  const gone = new Gone(account);
  for (const row of account.rows.filter((row) => isTrusted(account, row))) {
    let hasTold = false;
    for (const stray of yield* straysIn(account, row, gone)) {
      const { file, damage } = stray;
      yield* settle(account, stray, gone);
      const isReadAsLog = file.isSelected && !(account.mayHaveRotated && damage);
      if (!account.isUndecided(file) || isReadAsLog) continue;
      yield* remember(account, file, "unexplained");
      if (damage) {
        account.waitFor(file);
        account.arrivals.push({ loss: unreadable(file.path, damage) });
      } else if (!hasTold) {
        tell(account, row, file, true);
        hasTold = true;
      }
    }
  }
}

/**
 * Sets aside what is old by its place, and returns the rest, the newest first. The indexes are:
 *
 *     ?  old  ?  old      ?  delivered  ?  delivered  ?
 *                lastOld     firstOwn      anchor
 */
function* straysIn(account: Account, row: Row, gone: Gone): Deciding<Stray[]> {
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
      ...{ row, file, anchor: entries[anchor].file, next, isInDoubt, isSetBack },
      isEarlier: isPlainlyEarlier(row, entries[index], entries[anchor]),
      isBetween: firstOwn >= 0 && index > firstOwn && account.sought.length === 0,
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

/** Gives it a verdict, if anything explains it. What is `gone` explains one file each. */
function* settle(account: Account, stray: Stray, gone: Gone): Deciding {
  const { row, file, print, damage, isBinary, isSetBack } = stray;
  // If a counter runs otherwise, an empty file is the newest, and may be filled yet.
  const mayFill = file.info.size === 0 && row.direction !== undefined && row.counts !== "down";
  if (mayFill && account.pending.length === 0) account.pending.push(file);

  if (print && (yield* isCopyInTheMaking(account, file))) {
    account.pending.push(file);
    account.copied = print;
    return account.judge(file, "second container");
  }
  const filled = print && !isBinary && gone.empty.pop();
  if (filled) {
    if (damage) account.losses.set(filled, unreadable(file.path, damage));
    return account.place(filled, file);
  }
  const isOld = !(print || damage) || isBinary || gone.explains(file, stray, row) ||
    (yield* isRepeat(account, stray));
  if (isOld) return yield* remember(account, file, "old");

  const wasEmpty = stray.isBetween || wasBlank(account, file) || (gone.hasBlank && !row.hasLogs);
  if (damage || !(wasEmpty || stray.mayBeLater)) return;
  // It is too late for its turn, so it is better read under its own path.
  if (!wasEmpty && stray.isEarlier && mayBeLog(file) && stray.next?.offset) return;
  account.judge(file, "new");
  const place = wasEmpty || stray.isEarlier ? { before: stray.next } : { isSetBack };
  account.arrivals.unshift({ file, content: { print }, ...place });
  if (!wasEmpty && mayBeOldOne(stray, gone)) account.warnings.push(outOfPlace(file.path));
}

/** Other logs in a row hide the way that a counter runs, but dates still go up. */
function isPlainlyEarlier({ hasLogs, direction }: Row, entry: Entry, anchor: Entry): boolean {
  if (!hasLogs || direction) return false;
  return entry.file.info.mtime <= anchor.file.info.mtime ||
    (DATE.test(entry.added) && !isClockSetBack(entry, anchor));
}

function* isRepeat(account: Account, stray: Stray): Deciding<boolean> {
  return !(yield* mayBeOwnHeader(account, stray)) && (yield* isCopyOfKnown(account, stray.file));
}

/** A generation that has only its header begins every known file, and is no copy for that. */
function* mayBeOwnHeader(account: Account, stray: Stray): Deciding<boolean> {
  const { row, file, print, damage, mayBeLater } = stray;
  if (!mayBeLater || (print && (yield* wasSeenAsCopy(account, file)))) return false;
  if (!row.hasLogs && !damage && !(yield* isMereHeader(account, print))) return false;
  // A plain file with which a truncated log begins may be its next copy.
  return !account.keptItsFile || isPacked(file) || !(yield* beginsWith(account.live, file));
}

/** Whether it may as well be an old copy that was edited or put back. */
function mayBeOldOne({ row, file, anchor, isSetBack }: Stray, gone: Gone): boolean {
  const mayBeEdited = gone.hasPlain && !gone.hasBlank;
  const mayBeRestored = !row.hasLogs && file.info.mtime < anchor.info.mtime;
  // A tree that selects it would read it in any case.
  return isSetBack ||
    (row.counts !== undefined && !file.isSelected && (mayBeEdited || mayBeRestored));
}

/** A copy of the live file that is no mere header is the newest, even if the order was guessed wrong. */
function* isCopyInTheMaking({ live, log }: Account, file: File): Deciding<boolean> {
  const { mark, print, endsLine } = file.surface!;
  return log.history.cause === "truncated" && !mark && !(endsLine && mayBeHeader(print!)) &&
    (yield* beginsWith(live, file));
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
