// Generations that came and went unseen.

import { baseName } from "../../host/path.ts";
import { type Account, type Arrival, PATIENCE_MS } from "../account.ts";
import { begins, contentOf, type Deciding, type File } from "../facts.ts";
import { changedBlanks, wasBlank } from "../inode.ts";
import { missingBefore, unreadable } from "../losses.ts";
import { bare, isPackedName, isTemporary } from "../names.ts";
import { counterOf, type Entry, merged, skipped } from "../order.ts";
import { isHalfCopied, isLive } from "../reading.ts";
import type { Row } from "../row.ts";
import { anchorOf, isAt, isOurs, remember } from "../standing.ts";

export function* afterOurOwn(account: Account): Deciding {
  if (account.isCopy || account.log.history.isUnseen) return;
  const lists = [account.arrivals.filter(({ isSetBack }) => isSetBack)];
  account.arrivals = account.arrivals.filter(({ isSetBack }) => !isSetBack);
  for (const row of account.rows.filter((row) => isOurs(account, row))) {
    lists.push(yield* arrivalsIn(account, row));
  }
  const arrivals = merged(lists);
  const { ours, traces, places } = account;
  const last = traces.findLast(({ print, mark, isOld }) => (print || mark) && !isOld);
  const isAnchored = !last || places.has(last);
  const first = arrivals.find(({ content }) => content?.print || content?.damage)?.file;
  // A generation that is neither found nor open tells of its loss itself.
  const isTold = last === ours && !account.log.held.has(ours!);
  // Under the name of another log's copy, files come and go, and that log misses them.
  const isOthers = first && !ours && account.books.rowsWith(first) > 1;
  if (first && !isAnchored && !isTold && !isOthers) {
    account.arrivals.push({ loss: missingBefore(first.path) });
  }
  // What a log has left behind is older than what it has moved with.
  const place = ours && places.get(ours);
  const before = place && !account.log.live && !account.rowOf(place) ? ours : undefined;
  for (const arrival of arrivals) {
    account.arrivals.push({ ...arrival, before: arrival.before ?? before });
  }
}

function* arrivalsIn(account: Account, row: Row): Deciding<Arrival[]> {
  const { log, mayHaveRotated } = account;
  const { entries } = row;
  const anchor = anchorOf(account, row);
  const live = entries.findIndex(({ file }) => isLive(account, file));
  const end = live > anchor ? live : entries.length;
  const isLate = account.leftEmpty.length > 0 || changedBlanks(account) > 0 ||
    log.history.shapes.some(({ name }) => name === row.name);
  // Those after the anchor are empty, and what lies before them is older.
  // If a later generation is gone, so is an empty one, unless a file can have been filled since.
  const gone = changedBlanks(account) === 0 ? account.sought.at(-1) : undefined;
  const floor = Math.max(
    account.rankOf(account.traceIn(entries[anchor]?.file)!),
    account.rankOf(gone!),
  );
  const empties = entries.map(({ file }, index) => ({ index, trace: account.traceIn(file) }))
    .filter(({ index, trace }) => index < end && trace && account.rankOf(trace) > floor);
  const arrivals: Arrival[] = [];
  let previous = entries[anchor];
  let hole: [before: File, after: File] | undefined;
  for (const [index, entry] of entries.entries()) {
    const { file } = entry;
    const isAfar = file.isAfar && file.info.size > 0 && !isAt(account, row, file);
    if (index <= anchor || isAfar) continue;
    if (previous && hasHole(row, previous, entry)) hole = [previous.file, file];
    previous = entry;
    if (!account.isOpen(file)) continue;
    if (index > end) {
      // The next target of a link, which has yet to move.
      account.rule(file, "second container");
      continue;
    }
    const content = yield* contentOf(file);
    const { print, damage } = content;
    if (!print && !damage) {
      // Its writer may have yet to write to it. With no generation to go by, it may as well be a
      // copy that is about to be filled, and is only remembered.
      const isKnown = account.ours !== undefined ||
        (log.history.generations.length > 0 && !account.live?.surface?.print);
      const mayBeLeft = isKnown && mayHaveRotated && !account.keptItsFile;
      // While a link is being made again, the newest file is its next target.
      const isLast = index >= end - (log.hasLostLink ? 2 : 1);
      const isWaiting = isLast && mayBeLeft && !isCopyToBe(account, file) && !file.surface!.mark;
      account.rule(file, isWaiting ? "new" : "second container");
      if (isWaiting) arrivals.push({ file, content });
      else if (index === end - 1 || (index === 0 && !row.counts)) account.pending.push(file);
      if (!isWaiting && file.info.size === 0) account.old.add(file);
      continue;
    }
    const isOwnLog = () => file.isSelected && !file.surface!.mark && !wasBlank(account, file);
    if (!mayHaveRotated && !damage && (!isLate || isOwnLog())) continue;
    if (isTemporary(file.path) && (yield* isDraft(account, file))) {
      account.rule(file, "second container");
      continue;
    }
    if (account.keptItsFile && (yield* isHalfCopied(account, file))) {
      // The row's order was a wrong guess, or this would be its newest.
      account.rule(file, "second container");
      account.pending.push(file);
      continue;
    }
    if (content.isBinary && account.traces.some(({ fileId }) => fileId === file.info.id)) {
      // What `shred` leaves of a file that is about to be deleted.
      yield* remember(account, file, "old");
      continue;
    }
    account.rule(file, "new");
    if (hole) arrivals.push({ loss: missingBefore(hole[1].path) });
    for (const suspect of hole ?? (damage ? [file] : [])) account.suspect(suspect, PATIENCE_MS);
    hole = undefined;
    const loss = damage === undefined ? undefined : unreadable(file.path, damage);
    // What a damaged copy has of a log that goes on has been delivered already.
    const isRepeat = damage && !mayHaveRotated && (yield* begins(account.live, file));
    const before = isFilledLate(account, row, file)
      ? account.ours
      : empties.find((each) => each.index > index)?.trace;
    arrivals.push({ file, content: isRepeat ? { damage } : content, loss, before });
  }
  return arrivals;
}

/** Whether it has the name of a copy that came empty, in a row that uses no name twice. */
function isFilledLate({ keptItsFile, log }: Account, { runs }: Row, { path }: File): boolean {
  return !keptItsFile && !runs &&
    log.history.past.some(({ mayFill, name }) => mayFill && name === bare(baseName(path)));
}

/** The files between two of a row may be other logs, or have another suffix. */
function hasHole({ hasLogs, runs, whole = [] }: Row, before: Entry, entry: Entry): boolean {
  if (hasLogs || skipped(counterOf(before), counterOf(entry), runs) === 0) return false;
  const next = counterOf(entry)! + (runs === "up" ? -1 : 1);
  return !whole.some((each) => counterOf(each) === next);
}

/** A rotation by way of a temporary name makes an empty file, and then fills it from that. */
function isCopyToBe(account: Account, empty: File): boolean {
  return account.log.files.some((file) =>
    file !== empty && isTemporary(file.path) && !isPackedName(file.path) &&
    !account.traceIn(file)?.isOld
  );
}

function* isDraft(account: Account, file: File): Deciding<boolean> {
  for (const { entries } of account.leadingRows) {
    for (const { file: other } of entries.slice(-2)) {
      const isPlaced = ["known", "new"].includes(account.books.verdicts.get(other)?.is ?? "");
      if (other !== file && isPlaced && (yield* begins(other, file))) return true;
    }
  }
  return false;
}
