// Reads a row in one order. Generations with equal content are told apart by their places in it.

import { baseName } from "../../host/path.ts";
import { type Account, isLive } from "../account.ts";
import { isHalfCopied, wasSeenAsCopy } from "../evidence/copies.ts";
import { isStrayHeader, LOOKALIKES, startOf } from "../evidence/header.ts";
import {
  changedBlanks,
  hasSureBirth,
  isAsLeft,
  isInPlace,
  isKnownWhole,
  wasSettled,
} from "../evidence/inode.ts";
import { isSlightClaim } from "../evidence/siblings.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  hasAllOf,
  isCostly,
  isEmpty,
  isPacked,
  mayBeLog,
  mayBeShortCopy,
  startsLike,
  surfaceOf,
} from "../facts.ts";
import { lengthOf, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, nameOf, type Trace } from "../history.ts";
import { bare, blank, isPackedName, isTemporary, numbersIn } from "../names.ts";
import { compareDown, compareNumbers, type Entry, type Order, sharesCounter } from "./order.ts";
import { firstThatMayBeOurs } from "./recent.ts";
import { filesIn, mayHoldCopies, type Row } from "./row.ts";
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
  /** It counts down and has new files, yet each known one has kept its name. */
  isUnshifted?: boolean;
  /** How much the first unknown file has of the live generation, if that is nowhere whole. */
  shortCopy: number;
  /** The last file seems to be a copy that is being made of the live one. */
  endsWithCopy?: boolean;
}

/** Walks a row from its oldest file, and gives each the oldest generation that fits it. */
export function read(sought: Sought, row: Row, order: Order): Deciding<Reading> {
  return new Walk(sought, row, order).run();
}

class Walk {
  readonly #account: Account;
  readonly #reading: Reading;
  /** The indexes from which a file may be unread, and may hold the generation that was live. */
  readonly #firstRecent: number;
  readonly #firstForOurs: number;
  /** The traces that have been found, or are plainly gone. */
  readonly #passed = new Set<Trace>();
  /** The rank of the newest generation so far. */
  #floor = 0;
  /** The unknown files since the last known one, and how many more are empty. */
  #unknown: File[] = [];
  #blanks = 0;
  #isPastLive = false;
  #unknownPastLive = 0;
  #damagedStrays = 0;
  /** For each known file whose earlier name is known: whether it still has that. */
  readonly #keptNames: boolean[] = [];

  constructor(readonly sought: Sought, readonly row: Row, readonly order: Order) {
    const account = this.#account = sought.account;
    this.#reading = {
      ...order,
      holders: filesIn(order)
        .filter((file) => account.verdictOn(file)?.is !== "second container"),
      found: new Map(),
      misplaced: 0,
      strays: 0,
      slightStrays: 0,
      filled: 0,
      neverUnpacked: 0,
      isAnchored: false,
      shortCopy: 0,
    };
    this.#firstRecent = firstThatMayBeOurs(account, row, order.entries);
    this.#firstForOurs = firstAfterEarlier(account, order);
  }

  *run(): Deciding<Reading> {
    const account = this.#account;
    for (const [index, { file }] of this.order.entries.entries()) {
      const { trace, account: owner = account } = account.verdictOn(file) ?? {};
      // It may be another log's, which has moved here.
      if (trace && owner !== account && account.books.tenants.get(file)?.continuing) continue;
      this.#isPastLive ||= isLive(account, file);
      if (trace && owner === account && this.#isOutOfOrder(trace, file)) this.#reading.misplaced++;
      if (trace) yield* this.#passKnown(this.order.entries[index], trace, owner);
      else if (mayHoldOne(account, this.row, file)) yield* this.#identify(file, index);
    }
    this.#excuseStrays();
    this.#reading.isUnshifted = this.order.counts === "down" && this.#unknown.length > 0 &&
      this.#keptNames.length > 0 && this.#keptNames.every(Boolean);
    this.#reading.endsWithCopy = this.#unknown.length > 0 &&
      this.#unknown.at(-1) === this.order.entries.at(-1)!.file &&
      (yield* endsWithCopy(account, this.order));
    this.#reading.shortCopy = yield* this.#lengthOfShortCopy();
    return this.#reading;
  }

  #isOutOfOrder(trace: Trace, file: File): boolean {
    if (isLive(this.#account, file) || trace.isBetween) return false;
    const rank = this.#account.rankOf(trace);
    return rank < this.#floor || (rank > 0 && this.#isPastLive);
  }

  /** Looks for a generation with just the file's content, and then for one that has grown into it. */
  *#identify(file: File, index: number): Deciding {
    const [{ sought }, account, isRecent] = [this, this.#account, index >= this.#firstRecent];
    const mayBeHere = yield* candidatesFor(sought, this.row, file, this.order);
    const isFree = (each: Trace) => this.#mayComeNext(each, file, index) && mayBeHere(each);
    let trace = yield* sought.equal(file, isFree, isRecent, this.#passed);
    if (!trace && (yield* isEmpty(file)) && !(trace = sought.leftEmpty(file, isFree))) {
      // An empty one that is packed is never remembered, so it is no news.
      if (file.info.size === 0 && !sought.isKnownBlank(file)) this.#blanks++;
      return;
    }
    if (trace && (yield* this.#isSlight(trace, file))) trace = undefined;
    if (!trace && (yield* this.#hasSkippedOne(file, index, mayBeHere))) this.#reading.misplaced++;
    else if (!trace && isRecent && !(yield* isHalfCopied(account, file))) {
      trace = yield* this.#grownInto(file, isFree);
    }
    if (trace) {
      this.#reading.found.set(file, trace);
      this.#passed.add(trace);
      yield* this.#passKnown(this.order.entries[index], trace, account);
    } else if (this.#isPastLive) this.#unknownPastLive++;
    else this.#unknown.push(file);
  }

  #mayComeNext(trace: Trace, { path }: File, index: number): boolean {
    const rank = this.#account.rankOf(trace);
    return !this.#passed.has(trace) && (trace.isBetween || rank >= this.#floor) &&
      (trace !== this.#account.ours || index >= this.#firstForOurs) &&
      (rank === 0 ? !isTemporary(path) : !this.#isPastLive);
  }

  /** The header of a deleted generation is no reason to call the file before it old. */
  *#isSlight(trace: Trace, file: File): Deciding<boolean> {
    const isGone = !isUnfinished(trace) || isKnownWhole(this.#account, trace);
    return isGone && this.#unknown.length > 0 && !isInPlace(trace, file) &&
      ((yield* isHeaderOf(this.#unknown.at(-1), file)) ||
        (yield* isStrayHeader(this.#account, trace, file)));
  }

  /** Whether the file has a generation that should have come earlier in this order. */
  *#hasSkippedOne(
    file: File,
    index: number,
    mayBeHere: (trace: Trace) => boolean,
  ): Deciding<boolean> {
    if (this.#floor === 0 && !this.#isPastLive) return false;
    const isLeft = (each: Trace) => !this.#passed.has(each) && mayBeHere(each);
    const skipped = yield* this.sought.equal(file, isLeft, index >= this.#firstRecent, new Set());
    return skipped !== undefined && !(yield* isHeaderOf(this.order.entries[index - 1]?.file, file));
  }

  *#grownInto(file: File, isFree: (trace: Trace) => boolean): Deciding<Trace | undefined> {
    const empty = this.sought.leftEmpty(file, isFree);
    // An unknown file before it may be the empty one, packed. Then its inode has been used again.
    const isReused = empty &&
      (hasSureBirth(empty)
        ? this.#unknown.some(({ path }) => isPackedName(path))
        : this.#unknown.length + this.#blanks > 0);
    if (empty && !isReused) return empty;
    // An old copy may have ended in the tick in which the next header was written.
    const isAsOld = (each: Trace) =>
      !this.row.knowsItsOldFiles && file.info.mtime === each.mtime && wasSettled(each);
    return yield* this.sought.grown(file, (each) => isFree(each) && !isAsOld(each));
  }

  /** A known file makes strays of the unknown ones before it. */
  *#passKnown(entry: Entry, trace: Trace, owner: Account): Deciding {
    const [account, reading, { file }] = [this.#account, this.#reading, entry];
    // Nothing but its inode speaks for an empty file that is not open, so it shows no order.
    if (file.info.size === 0 && !owner.log.held.has(trace)) return;
    if (isAgainstShift(owner, trace, file, this.order)) reading.misplaced++;
    const name = nameOf(trace);
    // A counter after a date shifts only the files of that date.
    const mayShift = sharesCounter(entry, this.order.entries.at(-1)!);
    if (name && mayShift) this.#keptNames.push(bare(name) === bare(baseName(file.path)));
    this.#floor = Math.max(this.#floor, account.rankOf(trace));
    const last = this.row.knowsItsOldFiles ? this.#unknown.at(-1) : undefined;
    const isSmall = last !== undefined && !(yield* isCostly(last));
    const isDamaged = isSmall && (yield* contentOf(last)).damage !== undefined;
    const wasSeen = isSmall && (yield* wasSeenAsCopy(account, last));
    const mayBeCopy = wasSeen || account.keptItsFile || account.log.history.cause === "truncated";
    const isHeader = isSmall && !isDamaged && mayBeCopy && (yield* beginsWith(file, last));
    reading.strays += this.#unknown.length - Number(isHeader);
    reading.slightStrays += Number(isHeader && !wasSeen) + this.#blanks;
    reading.isAnchored = true;
    this.#damagedStrays += Number(isDamaged);
    [this.#unknown, this.#blanks] = [[], 0];
  }

  #excuseStrays(): void {
    const [account, reading] = [this.#account, this.#reading];
    // A late writer may have filled each generation that was left empty, and each copy that came so.
    const leftEmpty = account.leftEmpty.filter((each) => !this.#passed.has(each)).length;
    const changed = changedBlanks(account, this.order);
    // A damaged file may be what is left of any that has not been found.
    const unfound = this.sought.unfound(reading.found);
    const explained = leftEmpty + changed + Math.min(this.#damagedStrays, unfound.length);
    if (account.keptItsFile) reading.filled = Math.min(reading.strays, changed);
    reading.strays = Math.max(0, reading.strays - explained) + this.#unknownPastLive;
    if (!this.row.knowsItsOldFiles) reading.strays = reading.slightStrays = 0;
    reading.neverUnpacked = unfound.filter(({ mark, print }) => mark && !print).length;
  }

  *#lengthOfShortCopy(): Deciding<number> {
    const [{ ours, live, places, keptItsFile, log }, [file]] = [this.#account, this.#unknown];
    const isSought = ours?.print && !this.#passed.has(ours) && !places.has(ours);
    if (!isSought || !file || !this.row.knowsItsOldFiles || (yield* hasAllOf(live, ours))) return 0;
    const held = log.held.get(ours)?.file;
    const isShort = (yield* startsLike(file, ours)) &&
      (keptItsFile || (yield* contentOf(file)).damage) &&
      (!held || held === live || (yield* beginsWith(held, file))) &&
      (yield* mayBeShortCopy(file, ours));
    return isShort ? lengthOf((yield* contentOf(file)).print) : 0;
  }
}

function mayHoldOne(account: Account, row: Row, file: File): boolean {
  if (!account.isUndecided(file)) return false;
  // Nothing is sought yet, and to wait for a library would fix other logs' start positions late.
  if (account.log.history.isUnseen && isPackedName(file.path)) return false;
  // It is likelier to be a log of its own, with the same header.
  return mayHoldCopies(row) || !mayBeLog(file);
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
  if (isPackedName(newest.path) || !(yield* beginsWith(account.live, newest))) return false;
  if (yield* isHalfCopied(account, newest)) return true;
  for (const file of before) if (yield* beginsWith(file, newest)) return false;
  return true;
}

function* isHeaderOf(whole: File | undefined, file: File): Deciding<boolean> {
  return !(yield* isCostly(file)) && (yield* beginsWith(whole, file));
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
      : !trace.mark && !isPacked(file) && liesElsewhere(trace);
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
  const compare = counts === "down" ? compareDown : compareNumbers;
  return Boolean(isSure) && compare(numbersIn(now), numbersIn(then)) > 0;
}
