// Reads a row in one order. Generations with equal content are told apart by their places in it.

import { baseName, dirName } from "../host/path.ts";
import { type Account, isLeading } from "./account.ts";
import {
  begins,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  holds,
  isCostly,
  isEmpty,
  mayBeLog,
  mayBeShortCopy,
  startsLike,
  surfaceOf,
} from "./facts.ts";
import { lengthOf, mayBeHeader } from "./fingerprint.ts";
import { isStrayHeader, LOOKALIKES, startOf } from "./header.ts";
import { folderApart, isUnfinished, nameOf, type Trace } from "./history.ts";
import {
  changedBlanks,
  hasSureBirth,
  isAsLeft,
  isInPlace,
  isKnownWhole,
  wasSettled,
} from "./inode.ts";
import { bare, blank, isPackedName, isTemporary, numbersIn } from "./names.ts";
import { compareNumbers, type Entry, type Order } from "./order.ts";
import type { Row } from "./row.ts";
import { isSlightClaim } from "./siblings.ts";
import type { Sought } from "./sought.ts";
import { isSuccessors } from "./standing.ts";

/** One way to read a row. */
export interface Reading extends Order {
  /** The files that are no second containers. */
  holders: File[];
  found: Map<File, Trace>;
  /** Known files that are out of their order. */
  misplaced: number;
  /** Where what is old is remembered: the unknown files that lie before known ones, or after the live one. */
  strays: number;
  /** Such files that are empty, or may be mere copies since the next begins with them. */
  slightStrays: number;
  /** Of a log that has kept its file: the strays that only a late writer would explain. */
  filled: number;
  /** How many old compressed files are gone. Each may have been unpacked into a stray. */
  neverUnpacked: number;
  isAnchored: boolean;
  /** How much the first unknown file has of the live generation, if that is nowhere whole. */
  shortCopy: number;
  /** The last file seems to be a copy that is being made of the live one. */
  endsWithCopy?: boolean;
}

export function isLive({ log: { live } }: Account, file: File): boolean {
  return file.info.id === live?.info.id;
}

/** Walks a row from its oldest file, and gives each the oldest generation that fits it. */
export function* read(sought: Sought, row: Row, order: Order): Deciding<Reading> {
  const { account } = sought;
  const reading: Reading = {
    ...order,
    holders: order.entries.map(({ file }) => file)
      .filter((file) => account.books.verdicts.get(file)?.is !== "second container"),
    found: new Map(),
    misplaced: 0,
    strays: 0,
    slightStrays: 0,
    filled: 0,
    neverUnpacked: 0,
    isAnchored: false,
    shortCopy: 0,
  };
  const passed = new Set<Trace>();
  let [pastLive, damaged] = [0, 0];
  const first = firstThatMayBeOurs(account, row, order.entries);
  const { ours, live } = account;
  const firstForOurs = firstAfterEarlier(account, order);
  let [floor, unknown, blanks, isPastLive] = [0, [] as File[], 0, false];
  for (const [index, { file }] of order.entries.entries()) {
    // It may be another log's, which has moved here.
    let { trace, account: owner = account } = account.books.verdicts.get(file) ?? {};
    if (trace && owner !== account && account.books.tenants.get(file)?.continuing) continue;
    isPastLive ||= isLive(account, file);
    if (trace && owner === account && !isLive(account, file) && !trace.isBetween) {
      const rank = account.rankOf(trace);
      if (rank < floor || (rank > 0 && isPastLive)) reading.misplaced++;
    }
    if (!trace && !account.isOpen(file)) continue;
    // Nothing is sought yet, and to wait for a library would fix other logs' start positions late.
    if (!trace && account.log.history.isUnseen && isPackedName(file.path)) continue;
    // It is likelier to be a log of its own, with the same header.
    if (!trace && !isLeading(row) && mayBeLog(file)) continue;
    if (!trace) {
      const mayBeHere = yield* candidatesFor(sought, row, file, order);
      const isLeft = (each: Trace) => !passed.has(each);
      const isFree = (each: Trace) =>
        isLeft(each) && (each.isBetween || account.rankOf(each) >= floor) && mayBeHere(each) &&
        (each !== ours || index >= firstForOurs) &&
        (account.rankOf(each) === 0 ? !isTemporary(file.path) : !isPastLive);
      trace = yield* sought.equal(file, isFree, index >= first, passed);
      if (!trace && (yield* isEmpty(file)) && !(trace = sought.leftEmpty(file, isFree))) {
        // An empty one that is packed is never remembered, so it is no news.
        blanks += Number(file.info.size === 0 && !sought.isKnownBlank(file));
        continue;
      }
      // The header of a deleted generation is no reason to call the file before it old.
      const isGone = trace && (!isUnfinished(trace) || isKnownWhole(account, trace));
      const isSlight = isGone && unknown.length > 0 && !isInPlace(trace!, file) &&
        ((yield* isHeaderOf(unknown.at(-1), file)) ||
          (yield* isStrayHeader(account, trace!, file)));
      if (isSlight) trace = undefined;
      const isMisplaced = !trace && (floor > 0 || isPastLive) &&
        (yield* sought.equal(file, isLeft, index >= first, new Set())) &&
        !(yield* isHeaderOf(order.entries[index - 1]?.file, file));
      if (isMisplaced) reading.misplaced++;
      else if (index >= first && !trace && !(yield* isHalfCopied(account, file))) {
        // An unknown file before it may be the empty one, packed. Then its inode has been used again.
        const empty = sought.leftEmpty(file, isFree);
        const isReused = empty &&
          (hasSureBirth(empty)
            ? unknown.some(({ path }) => isPackedName(path))
            : unknown.length + blanks > 0);
        // An old copy may have ended in the tick in which the next header was written.
        const isAsOld = (each: Trace) =>
          !row.isRemembered && file.info.mtime === each.mtime && wasSettled(each);
        trace = empty && !isReused
          ? empty
          : yield* sought.grown(file, (each) => isFree(each) && !isAsOld(each));
      }
      if (trace) reading.found.set(file, trace), passed.add(trace);
    }
    // Nothing but its inode speaks for an empty file that is not open, so it shows no order.
    if (trace && file.info.size === 0 && !owner.log.held.has(trace)) continue;
    if (trace) {
      if (isAgainstShift(owner, trace, file, order)) reading.misplaced++;
      floor = Math.max(floor, account.rankOf(trace));
      const last = row.isRemembered ? unknown.at(-1) : undefined;
      const isSmall = last !== undefined && !(yield* isCostly(last));
      const isDamaged = isSmall && (yield* contentOf(last)).damage !== undefined;
      const wasSeen = isSmall && (yield* wasSeenAsCopy(account, last));
      const mayBeCopy = wasSeen || account.keptItsFile || account.log.history.cause === "truncated";
      const isHeader = isSmall && !isDamaged && mayBeCopy && (yield* begins(file, last));
      reading.strays += unknown.length - Number(isHeader);
      damaged += Number(isDamaged);
      reading.slightStrays += Number(isHeader && !wasSeen) + blanks;
      reading.isAnchored = true;
      [unknown, blanks] = [[], 0];
    } else if (isPastLive) pastLive++;
    else unknown.push(file);
  }
  // A late writer may have filled each generation that was left empty, and each copy that came so.
  const leftEmpty = account.leftEmpty.filter((each) => !passed.has(each)).length;
  const changed = changedBlanks(account, order);
  // A damaged file may be what is left of any that has not been found.
  const unfound = sought.unfound(reading.found);
  const explained = leftEmpty + changed + Math.min(damaged, unfound.length);
  if (account.keptItsFile) reading.filled = Math.min(reading.strays, changed);
  reading.strays = Math.max(0, reading.strays - explained) + pastLive;
  if (!row.isRemembered) reading.strays = reading.slightStrays = 0;
  reading.neverUnpacked = unfound.filter(({ mark, print }) => mark && !print).length;
  reading.endsWithCopy = unknown.length > 0 && unknown.at(-1) === order.entries.at(-1)!.file &&
    (yield* endsWithCopy(account, order));
  const isSought = ours?.print && !passed.has(ours) && !account.places.has(ours);
  if (isSought && unknown[0] && row.isRemembered && !(yield* holds(live, ours))) {
    const [file, held] = [unknown[0], account.log.held.get(ours)?.file];
    const mayBeShort = (yield* startsLike(file, ours)) &&
      (account.keptItsFile || (yield* contentOf(file)).damage) &&
      (!held || held === live || (yield* begins(held, file)));
    const isShort = mayBeShort && (yield* mayBeShortCopy(file, ours));
    if (isShort) reading.shortCopy = lengthOf((yield* contentOf(unknown[0])).print);
  }
  return reading;
}

/** Where names leave no choice, a mere header cannot put the newest generation before another. */
function firstAfterEarlier({ ours, traces }: Account, { counts, entries }: Order): number {
  if (counts || !ours?.print || !mayBeHeader(ours.print)) return 0;
  const earlier = traces.slice(-LOOKALIKES, -1).filter(({ isOld }) => !isOld);
  return entries.findLastIndex(({ file }) => earlier.some((each) => isInPlace(each, file))) + 1;
}

/** A header looks like a copy of the live file too, but the files before it begin with that. */
function* endsWithCopy(account: Account, { entries }: Order): Deciding<boolean> {
  const [newest, ...before] = entries.slice(-LOOKALIKES).map(({ file }) => file).reverse();
  if (isPackedName(newest.path) || !(yield* begins(account.live, newest))) return false;
  if (yield* isHalfCopied(account, newest)) return true;
  for (const file of before) if (yield* begins(file, newest)) return false;
  return true;
}

function* isHeaderOf(whole: File | undefined, file: File): Deciding<boolean> {
  return !(yield* isCostly(file)) && (yield* begins(whole, file));
}

/** Whether it has just what was last taken for a copy in the making, so that it is no news. */
export function* wasSeenAsCopy({ ours }: Account, file: File): Deciding<boolean> {
  return ours?.copied !== undefined && (yield* fitOf(file, ours.copied)) === "same";
}

/** Tests whether a file may hold a trace, whatever its place in the row. */
function* candidatesFor(
  sought: Sought,
  row: Row,
  file: File,
  order: Order,
): Deciding<(trace: Trace) => boolean> {
  const { account, account: { log: { live, history } } } = sought;
  yield* surfaceOf(file);
  // An old file that has kept its name, inode and mtime is not another with the same content.
  const [resident, isHeirs] = [sought.oldIn(file), isSuccessors(account, file)];
  const liesElsewhere = (trace: Trace) =>
    account.books.withId(trace.fileId).some((other) => other !== file && isInPlace(trace, other));
  // A log that has only its compressed file may be a mere name in another log's row.
  const isShared = !live && bare(file.path) === history.home && account.books.rowsWith(file) > 1;
  const isBarred = (trace: Trace) =>
    trace.isOld
      ? isHeirs || liesElsewhere(trace) || (isShared && !isAsLeft(trace, file))
      // Only compression would have freed its inode for a later copy of that name.
      : !trace.mark && !file.surface!.mark && liesElsewhere(trace);
  return (trace) =>
    (resident ?? trace) === trace && !isEmptyElsewhere(trace, file, order) && !isBarred(trace) &&
    !isSlightClaim(account, trace, row, file);
}

/** Only a row that counts down renames its files, so in any other an inode alone is a new file's. */
function isEmptyElsewhere({ print, mark, firstName }: Trace, { path }: File, { counts }: Order) {
  return !print && !mark && counts !== "down" && firstName !== undefined &&
    bare(firstName) !== bare(baseName(path));
}

/** Files are shifted towards the old end of their row, and never the other way. */
function isAgainstShift(owner: Account, trace: Trace, { path }: File, { counts }: Order): boolean {
  const name = nameOf(trace);
  if (!name || !counts) return false;
  const [then, now] = [bare(name), bare(baseName(path))];
  if (then === now || blank(then) !== blank(now)) return false;
  // Of generations that begin alike, one may have been given another's file.
  const { isOld, print } = trace;
  const isSure = isOld || (print && !(mayBeHeader(print) && startOf(owner, trace) === "shared"));
  return Boolean(isSure) && compareNumbers(numbersIn(now), numbersIn(then), counts === "down") > 0;
}

/** Whether it ends within a line of the live file, as only a copy in the making does. */
export function* isHalfCopied({ live }: Account, file: File): Deciding<boolean> {
  const { mark, endsLine, print } = yield* surfaceOf(file);
  return !mark && !endsLine && print !== undefined && (yield* begins(live, file));
}

/** Where what is old is not remembered, times must keep an old copy from passing for ours. */
export function firstThatMayBeOurs(account: Account, row: Row, entries: Entry[]): number {
  if (row.isRemembered) return 0;
  // A link that has gone on to another folder has left its targets under their names, if compressed.
  const { live, history: { home, generations } } = account.log;
  const hasGoneOn = live !== undefined && dirName(live.path) !== dirName(home);
  const isLeft = ({ file: { path } }: Entry) =>
    bare(path) === home ||
    generations.some((each) =>
      folderApart(each, home) === dirName(path) && each.firstName === baseName(bare(path))
    );
  const left = hasGoneOn ? entries.findIndex(isLeft) : -1;
  if (left >= 0) return left;
  const from = earliestMtime(account);
  // A link's next target may be made before the last lines are written to the one before.
  const isOlder = ({ file }: Entry) => file.info.mtime < from && !isLive(account, file);
  const known = entries.findIndex(({ file }) => account.keeps(file));
  return entries.slice(0, known < 0 ? undefined : known).findLastIndex(isOlder) + 1;
}

/** The least mtime that a copy can have which is still to be read. */
export function earliestMtime({ log }: Account): number {
  const { since = Infinity, generations } = log.history;
  const first = generations.find(isUnfinished);
  // A log that stayed empty may share its time with the copy before.
  return first ? Math.min(since, first.mtime + Number(!first.print && wasSettled(first))) : since;
}
