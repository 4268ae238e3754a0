// Generations that came and went unseen.

import { baseName, dirName } from "../../../host/path.ts";
import { type Account, type Arrival, isLive } from "../../account.ts";
import { isHalfCopied } from "../../evidence/copies.ts";
import { changedBlanks, isBornBefore, wasBlank } from "../../evidence/inode.ts";
import {
  beginsWith,
  type Content,
  contentOf,
  type Deciding,
  type File,
  isPacked,
  isSameFile,
} from "../../facts.ts";
import type { Trace } from "../../history.ts";
import { missingBefore, unreadable } from "../../losses.ts";
import { DATE, isDatedFolder } from "../../names/dates.ts";
import { bare, isPackedName, isTemporary } from "../../names/suffixes.ts";
import { acrossRows } from "../../rows/across.ts";
import { counterOf, type Entry, sharesCounter } from "../../rows/entry.ts";
import { skipped } from "../../rows/misfits.ts";
import type { Row } from "../../rows/row.ts";
import { anchorOf, isAt, isTrusted, remember, tell } from "../../rows/standing.ts";

/** An unknown file after the known ones of a trusted row is a new generation. */
export function* afterOurOwn(account: Account): Deciding {
  const { ours, places, log } = account;
  if (account.isNoLog || log.history.isUnseen) return;
  const lists = [account.arrivals.filter(({ isSetBack }) => isSetBack)];
  account.arrivals = account.arrivals.filter(({ isSetBack }) => !isSetBack);
  for (const row of account.rows.filter((row) => isTrusted(account, row))) {
    lists.push(yield* arrivalsIn(account, row));
  }
  const arrivals = acrossRows(account, lists);
  const first = arrivals.find(({ content }) => content?.print || content?.damage)?.file;
  if (first && mayLackSomeBefore(account, first)) {
    account.arrivals.push({ loss: missingBefore(first.path) });
  }
  // What a log has left behind is older than what it has moved with.
  const place = ours && places.get(ours);
  const before = place && !log.live && !account.rowOf(place) ? ours : undefined;
  for (const arrival of arrivals) {
    account.arrivals.push({ ...arrival, before: arrival.before ?? before });
  }
}

/** If the last known generation is gone, later ones may have gone with it. */
function mayLackSomeBefore({ books, ours, traces, places, log }: Account, first: File): boolean {
  const last = traces.findLast(({ print, mark, isOld }) => (print || mark) && !isOld);
  if (!last || places.has(last)) return false;
  // A generation that is neither found nor open tells of its loss itself.
  if (last === ours) return log.held.has(last);
  // Under the name of another log's copy, files come and go, and that log misses them.
  return ours !== undefined || books.rowsWith(first) <= 1;
}

/** The part of a row that may have new generations: after the `anchor`, up to the `end`. */
interface Span {
  row: Row;
  anchor: number;
  end: number;
  /** A late writer or a sync may have filled a file in it, even if the log has not been rotated. */
  mayBeFilled: boolean;
  /** The known generations in it. They are empty, and what lies before them is older. */
  empties: { index: number; trace?: Trace }[];
}

function* arrivalsIn(account: Account, row: Row): Deciding<Arrival[]> {
  const span = spanOf(account, row);
  const arrivals: Arrival[] = [];
  let previous = row.entries[span.anchor];
  let hole: [before: File, after: File] | undefined;
  for (const [index, entry] of row.entries.entries()) {
    const { file } = entry;
    const isAfar = file.isAfar && file.info.size > 0 && !isAt(account, row, file);
    if (index <= span.anchor || isAfar) continue;
    if (previous && hasHole(row, previous, entry)) hole = [previous.file, file];
    previous = entry;
    if (!account.isUndecided(file)) continue;
    if (index > span.end && mayBeNextTarget(account, file)) {
      account.judge(file, "second container");
      continue;
    }
    const content = yield* contentOf(file);
    if (!content.print && !content.damage) {
      if (settleEmpty(account, span, index)) arrivals.push({ file, content });
    } else if (yield* settleFilled(account, span, file, content)) {
      if (hole) arrivals.push({ loss: missingBefore(hole[1].path) });
      for (const suspect of hole ?? (content.damage ? [file] : [])) {
        account.wait.for(suspect);
      }
      hole = undefined;
      arrivals.push(yield* arrivalOf(account, span, index, content));
    }
  }
  return arrivals;
}

/** A link may have yet to move to it, unless it was finished before the present target was made. */
function mayBeNextTarget({ live, mayHaveRotated }: Account, { path, info }: File): boolean {
  const isFinished = isPackedName(path) || info.mtime < live!.info.birthtime!;
  return !(mayHaveRotated && info.size > 0 && isFinished);
}

function spanOf(account: Account, row: Row): Span {
  const { entries } = row;
  const anchor = anchorOf(account, row);
  const live = entries.findIndex(({ file }) => isLive(account, file));
  const end = live > anchor ? live : entries.length;
  const hasChangedBlanks = changedBlanks(account) > 0;
  const mayBeFilled = account.leftEmpty.length > 0 || hasChangedBlanks || account.mirror.isLikely ||
    account.log.history.shapes.some(({ name }) => name === row.name);
  // If a later generation is gone, so is an empty one, unless a file can have been filled since.
  const gone = hasChangedBlanks ? undefined : account.sought.at(-1);
  const floor = Math.max(
    account.rankOf(account.traceIn(entries[anchor]?.file)),
    account.rankOf(gone),
  );
  const empties = entries.map(({ file }, index) => ({ index, trace: account.traceIn(file) }))
    .filter(({ index, trace }) => index < end && trace && account.rankOf(trace) > floor);
  return { row, anchor, end, mayBeFilled, empties };
}

/** Returns whether an empty file is a new generation, whose writer may have yet to write to it. */
function settleEmpty(account: Account, { row, end }: Span, index: number): boolean {
  const [{ log }, { file }] = [account, row.entries[index]];
  // With no generation to go by, it may as well be a copy that is about to be filled.
  const isKnown = account.ours !== undefined ||
    (log.history.generations.length > 0 && !account.live?.surface?.print);
  // No writer has a mirror's files open.
  const mayBeLeft = isKnown && account.mayHaveRotated && !account.keptItsFile &&
    !account.mirror.isSure;
  // While a link is being made again, the newest file is its next target.
  const isLast = index >= end - (log.hasLostLink ? 2 : 1);
  const isNew = isLast && mayBeLeft && !awaitsDraft(account, file) && !isPacked(file);
  account.judge(file, isNew ? "new" : "second container");
  if (isNew) return true;
  if (index === end - 1 || (index === 0 && !row.counts)) account.pending.push(file);
  if (file.info.size === 0) account.toRemember.add(file);
  return false;
}

/** Returns whether a file with content is a new generation. */
function* settleFilled(
  account: Account,
  { row, mayBeFilled }: Span,
  file: File,
  { damage, isBinary }: Content,
): Deciding<boolean> {
  const isOwnLog = () => file.isSelected && !isPacked(file) && !wasBlank(account, file);
  if (!account.mayHaveRotated && !damage && (!mayBeFilled || isOwnLog())) return false;
  if (isTemporary(file.path) && (yield* isDraft(account, file))) {
    account.judge(file, "second container");
  } else if (account.keptItsFile && (yield* isHalfCopied(account, file))) {
    // The row's order was a wrong guess, or this would be its newest.
    account.judge(file, "second container");
    account.pending.push(file);
  } else if (isBinary && mayBeShredded(account, file)) {
    // It is about to be deleted. If it stays, the consumer is told.
    yield* remember(account, file, "unexplained");
    tell(account, row, file, false);
  } else {
    account.judge(file, "new");
    return true;
  }
  return false;
}

/** Whether a known file has been overwritten with noise. In a binary log, all looks like that. */
function mayBeShredded({ traces, live, log, keptItsFile }: Account, file: File): boolean {
  const isText = live?.surface?.print ? !live.surface.isBinary : log.isText;
  return traces.some((trace) =>
    isSameFile(trace, file.info) && (isText || (!keptItsFile && isBornBefore(trace, file)))
  );
}

function* arrivalOf(
  account: Account,
  { row, empties }: Span,
  index: number,
  content: Content,
): Deciding<Arrival> {
  const [{ file }, { damage }] = [row.entries[index], content];
  const loss = damage === undefined ? undefined : unreadable(file.path, damage);
  // What a damaged copy has of a log that goes on has been delivered already.
  const isRepeat = damage && !account.mayHaveRotated && (yield* beginsWith(account.live, file));
  const before = isFilledLate(account, row, file)
    ? account.ours
    : empties.find((each) => each.index > index)?.trace;
  return { file, content: isRepeat ? { damage } : content, loss, before };
}

/** Whether it has the name of a copy that came empty, in a row that uses no name twice. */
function isFilledLate({ keptItsFile, log }: Account, { direction }: Row, { path }: File): boolean {
  const isUsedAgain = direction || (isDatedFolder(dirName(path)) && !DATE.test(baseName(path)));
  return !keptItsFile && !isUsedAgain &&
    log.history.past.some(({ mayFill, name }) => mayFill && name === bare(baseName(path)));
}

/** The files between two of a row may be other logs, or have another suffix. */
function hasHole({ hasLogs, direction, whole = [] }: Row, before: Entry, entry: Entry): boolean {
  // A counter may follow a date, and begins anew with the next. After a dash, it may be an hour.
  const countOf = (each: Entry) =>
    direction && sharesCounter(each, entry) && /\d{4}(\D?\d\d){2}\.\d+$/.test(each.added)
      ? Number(each.numbers.at(-1))
      : counterOf(each);
  if (hasLogs || skipped(countOf(before), countOf(entry), direction) === 0) return false;
  const next = countOf(entry)! + (direction === "up" ? -1 : 1);
  return !whole.some((each) => countOf(each) === next);
}

/** A rotation by way of a temporary name makes an empty file, and then fills it from that. */
function awaitsDraft(account: Account, empty: File): boolean {
  return account.log.files.some((file) =>
    file !== empty && isTemporary(file.path) && !isPackedName(file.path) &&
    !account.traceIn(file)?.isOld
  );
}

function* isDraft(account: Account, file: File): Deciding<boolean> {
  for (const { entries } of account.copyRows) {
    for (const { file: other } of entries.slice(-2)) {
      const isPlaced = ["known", "new"].includes(account.verdictOn(other)?.is ?? "");
      if (other !== file && isPlaced && (yield* beginsWith(other, file))) return true;
    }
  }
  return false;
}
