// Finds the known generations in a row. Those with equal content are told apart by their order.

import { baseName } from "../host/path.ts";
import { type Account, isLeading } from "./account.ts";
import {
  begins,
  contentOf,
  type Deciding,
  type File,
  firstTimeOf,
  holds,
  isCostly,
  isEmpty,
  isSameFile,
  mayBeShortCopy,
  startsLike,
  surfaceOf,
} from "./facts.ts";
import { lengthOf, mayBeHeader } from "./fingerprint.ts";
import { isUnfinished, type Trace } from "./history.ts";
import { bare, blank, isPackedName, isTemporary, numbersIn } from "./names.ts";
import {
  compareNumbers,
  counterOf,
  type Entry,
  mostSkipped,
  type Order,
  packedTooSoon,
  ringOrders,
  stepsBack,
  straightOrders,
} from "./order.ts";
import { isSeries, type Row } from "./row.ts";
import { isAsLeft, isLeftByAnother, Sought } from "./sought.ts";

/** How many files of a row are opened for the time of their first line. */
const MOST_DATED = 256;

/** One way to read a row. */
interface Reading extends Order {
  found: Map<File, Trace>;
  /** Known files that are out of their order, and unknown ones that lie before known ones. */
  misplaced: number;
  strays: number;
  /** Strays that may be mere copies, since the known file after them begins with them. */
  strayHeaders: number;
  isAnchored: boolean;
  /** How much the first unknown file has of the live generation, if that is nowhere whole. */
  shortCopy: number;
  /** The last file seems to be a copy that is being made of the live one. */
  endsWithCopy?: boolean;
}

/** Puts a row in the order that explains it best, and places the generations that it holds. */
export function* matchRow(account: Account, row: Row): Deciding {
  const sought = new Sought(account);
  if (account.log.goal) yield* learnFirstTimes(account, row);
  const readings: Reading[] = [];
  const { live, hasLostLink, history: { home } } = account.log;
  // The link has moved on or is about to, and none moves to ever lower numbers.
  const isLinkedUp = isSeries(row) &&
    (live ? live.path !== home : hasLostLink);
  for (const order of straightOrders(row.entries)) {
    if (!isLinkedUp || order.counts !== "down") readings.push(yield* read(sought, row, order));
  }
  if (isLinkedUp && readings[0].counts) row.counts = "up";
  const up = readings.find(({ counts }) => counts === "up");
  if (up && row.counts !== "down" && row.entries.length > 1) {
    const isKnown = (file: File) =>
      account.traceIn(file) !== undefined || readings.some(({ found }) => found.has(file));
    const last = up.entries.findIndex(({ file }) => isLive(account, file));
    for (const ring of ringOrders(up, isKnown, last + 1)) {
      readings.push(yield* read(sought, row, ring));
    }
  }

  // Only a row that counts up, and whose old files are not remembered, leaves a ring to the times.
  const mayBeStraight = row.counts !== "up" || row.isRemembered;
  const ranked = readings.map((reading) => {
    const evidence = [
      reading.misplaced,
      Number(row.counts !== undefined && reading.counts !== row.counts),
      row.isRemembered ? Math.max(0, reading.strays - sought.neverUnpacked(reading.found)) : 0,
    ];
    const hints = [
      row.isRemembered ? reading.strays : 0,
      -[...reading.found.values()].filter(({ print, mark }) => print || mark).length,
      // A shift in progress leaves out one number, and no more.
      Number(mostSkipped(reading) > 1),
      packedTooSoon(reading, (file) => isByHeader(reading.found.get(file), file)),
      Number(reading.isRing === true && reading.isAnchored && mayBeStraight),
      -[...reading.found].filter(([file, trace]) => isAsLeft(trace, file)).length,
      -Number(reading.endsWithCopy),
      -reading.shortCopy,
      reading.strayHeaders,
      stepsBack(reading, (file) => file.firstTime ?? NaN),
      stepsBack(reading, (file) => file.info.mtime),
      -[...reading.found].filter(([file, trace]) => isSameFile(trace, file.info)).length,
      // A counter that shifts files along ends at 0 or 1.
      Number(reading.counts === "down" && counterOf(reading.entries.at(-1)!)! > 2),
    ];
    return { reading, evidence, score: [...evidence, ...hints] };
  });
  const straight = ranked.slice(0, 2);
  const [{ reading: best, evidence }] = ranked.sort((a, b) => compare(a.score, b.score));
  const rival = straight.find(({ reading }) => reading.counts !== best.counts);
  // Hints may have chosen, but only evidence teaches.
  if (
    rival && compare(evidence, rival.evidence) < 0 &&
    (best.counts === "up" || mostSkipped(best) <= 1)
  ) {
    row.counts = best.counts;
  }
  [row.entries, row.runs] = [best.entries, best.counts];
  if (account.log.goal) row.otherOrders = ranked.slice(1).map(({ reading }) => reading);
  for (const [file, trace] of best.found) account.place(trace, file);
}

/** With no generation to go by, the times in the lines show a counter's direction best. */
function* learnFirstTimes({ log }: Account, { entries, standing }: Row): Deciding {
  if (entries.length < 2 || !isLeading({ standing }) || counterOf(entries[0]) === undefined) return;
  let untimed = 0;
  for (const { file } of entries.slice(0, MOST_DATED)) {
    if (Number.isNaN(yield* firstTimeOf(log, file)) && ++untimed === 3) return;
  }
}

/** Whether nothing but a header says that a file holds a generation. */
function isByHeader(trace: Trace | undefined, file: File): boolean {
  return trace?.print !== undefined && mayBeHeader(trace.print) &&
    file.info.size > lengthOf(trace.print) && !isSameFile(trace, file.info);
}

function compare(a: number[], b: number[]): number {
  return a.map((value, i) => value - b[i]).find((difference) => difference !== 0) ?? 0;
}

export function isLive({ log: { live } }: Account, file: File): boolean {
  return file.info.id === live?.info.id;
}

/** Walks a row from its oldest file, and gives each the oldest generation that fits it. */
function* read(sought: Sought, row: Row, order: Order): Deciding<Reading> {
  const { account } = sought;
  const reading: Reading = {
    ...order,
    found: new Map(),
    misplaced: 0,
    strays: 0,
    strayHeaders: 0,
    isAnchored: false,
    shortCopy: 0,
  };
  const passed = new Set<Trace>();
  const first = firstThatMayBeOurs(account, row, order.entries);
  let [floor, unknown, isPastLive] = [0, [] as File[], false];
  for (const [index, { file }] of order.entries.entries()) {
    // It may be another log's, which has moved here.
    let { trace, account: owner = account } = account.books.verdicts.get(file) ?? {};
    if (trace && owner !== account && account.books.tenants.get(file)?.continuing) continue;
    isPastLive ||= isLive(account, file);
    if (trace && owner === account && !isLive(account, file)) {
      const rank = account.rankOf(trace);
      if (rank < floor || (rank > 0 && isPastLive)) reading.misplaced++;
    }
    if (!trace && !account.isOpen(file)) continue;
    // Nothing is sought yet, and to wait for a library would fix other logs' start positions late.
    if (!trace && account.log.history.isUnseen && isPackedName(file.path)) continue;
    // It is likelier to be a log of its own, with the same header.
    if (!trace && !isLeading(row) && file.isSelected && !isPackedName(file.path)) continue;
    if (!trace) {
      const isLeft = (each: Trace) => !passed.has(each);
      const isFree = (each: Trace) =>
        isLeft(each) && account.rankOf(each) >= floor &&
        (account.rankOf(each) === 0 ? !isTemporary(file.path) : !isPastLive);
      trace = yield* sought.equal(file, isFree, index >= first, passed);
      if (!trace && (yield* isEmpty(file)) && !(trace = sought.leftEmpty(file, isFree))) continue;
      // The header of a deleted generation is no reason to call the file before it old.
      const isGone = trace && (!isUnfinished(trace) || account.isHeldWhole(trace));
      if (isGone && (yield* isHeaderOf(unknown.at(-1), file))) trace = undefined;
      const isMisplaced = !trace && (floor > 0 || isPastLive) &&
        (yield* sought.equal(file, isLeft, index >= first, new Set())) &&
        !(yield* isHeaderOf(order.entries[index - 1]?.file, file));
      if (isMisplaced) reading.misplaced++;
      else if (index >= first && !trace && !(yield* isHalfCopied(account, file))) {
        // An unknown file before it may be the empty one, packed. Then its inode has been used again.
        const empty = sought.leftEmpty(file, isFree);
        const isReused = ({ path }: File) => isPackedName(path) || !file.info.birthtime;
        trace = empty && !unknown.some(isReused) ? empty : yield* sought.grown(file, isFree);
      }
      if (trace && !isAsLeft(trace, file) && isLeftByAnother(account, file)) continue;
      if (trace) reading.found.set(file, trace), passed.add(trace);
    }
    // Nothing but its inode speaks for an empty file that is not open, so it shows no order.
    if (trace && file.info.size === 0 && !owner.log.held.has(trace)) continue;
    if (trace) {
      if (isAgainstShift(trace, file, order)) reading.misplaced++;
      floor = Math.max(floor, account.rankOf(trace));
      const last = row.isRemembered ? unknown.at(-1) : undefined;
      const isSmall = last !== undefined && !(yield* isCostly(last));
      const isDamaged = isSmall && (yield* contentOf(last)).damage !== undefined;
      const isHeader = isSmall && !isDamaged && (yield* begins(file, last));
      reading.strays += unknown.length - Number(isDamaged || isHeader);
      reading.strayHeaders += Number(isHeader);
      reading.isAnchored = true;
      unknown = [];
    } else if (isPastLive) reading.strays++;
    else unknown.push(file);
  }
  const { ours, live } = account;
  const [before, newest] = [order.entries.at(-2)?.file, unknown.at(-1)];
  reading.endsWithCopy = newest !== undefined && newest === order.entries.at(-1)!.file &&
    !isPackedName(newest.path) && (yield* begins(live, newest)) &&
    (!(yield* begins(before, newest)) || (yield* isHalfCopied(account, newest)));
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

function* isHeaderOf(whole: File | undefined, file: File): Deciding<boolean> {
  return !(yield* isCostly(file)) && (yield* begins(whole, file));
}

/** Files are shifted towards the old end of their row, and never the other way. */
function isAgainstShift({ name }: Trace, { path }: File, { counts }: Order): boolean {
  if (!name || !counts) return false;
  const [then, now] = [bare(name), bare(baseName(path))];
  if (then === now || blank(then) !== blank(now)) return false;
  return compareNumbers(numbersIn(now), numbersIn(then), counts === "down") > 0;
}

/** Whether it ends within a line of the live file, as only a copy in the making does. */
function* isHalfCopied({ live }: Account, file: File): Deciding<boolean> {
  const { mark, endsLine, print } = yield* surfaceOf(file);
  return !mark && !endsLine && lengthOf(print) < lengthOf(live?.surface?.print) &&
    (yield* begins(live, file));
}

/** Where what is old is not remembered, times must keep an old copy from passing for ours. */
export function firstThatMayBeOurs(account: Account, row: Row, entries: Entry[]): number {
  if (row.isRemembered) return 0;
  const { since = Infinity, generations } = account.log.history;
  const times = generations.filter(isUnfinished).map(({ mtime }) => mtime);
  const from = Math.min(since, ...times.slice(0, 1));
  return entries.findLastIndex(({ file }) => file.info.mtime < from) + 1;
}
