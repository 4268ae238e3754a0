// Reads a row in one order. Generations with equal content are told apart by their places in it.

import { baseName } from "../../host/path.ts";
import { type Account, isLive } from "../account.ts";
import { LOOKALIKES } from "../bounds.ts";
import { isHalfCopied } from "../evidence/copies.ts";
import { isStrayHeader, startOf } from "../evidence/header.ts";
import { hasSureBirth, isInPlace, isKnownWhole, wasSettled } from "../evidence/inode.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  hasAllOf,
  isCostly,
  isEmpty,
  isSameFile,
  mayBeShortCopy,
  startsLike,
} from "../facts.ts";
import { lengthOf, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, nameOf, type Trace } from "../history.ts";
import { blank, compareDown, compareNumbers, numbersIn } from "../names/numbers.ts";
import { partsOf } from "../names/owners.ts";
import { bare, isPackedName, isTemporary } from "../names/suffixes.ts";
import { candidatesFor, mayHoldOne } from "./candidates.ts";
import { sharesCounter } from "./entry.ts";
import { grownInto } from "./grown.ts";
import type { Order } from "./order.ts";
import { firstThatMayBeOurs } from "./recent.ts";
import { filesIn, type Row } from "./row.ts";
import type { Sought } from "./sought.ts";
import { type StrayCounts, Strays } from "./strays.ts";

/** One way to read a row: which file holds which generation in that order, and how well that fits. */
export interface Reading extends Order, StrayCounts {
  /** The files that are no second containers. */
  holders: File[];
  found: Map<File, Trace>;
  /** Known files that are out of their order. */
  misplaced: number;
  /** It has a known file. */
  isAnchored: boolean;
  /** It counts down and has new files, yet each known one has kept its name. */
  isUnshifted: boolean;
  /** How much the first unknown file has of the live generation, if that is nowhere whole. */
  shortCopy: number;
  /** The last file seems to be a copy that is being made of the live one. */
  endsWithCopy: boolean;
}

/** Walks a row from its oldest file, and gives each the oldest generation that fits it. */
export function read(sought: Sought, row: Row, order: Order): Deciding<Reading> {
  return new Walk(sought, row, order).run();
}

class Walk {
  readonly #account: Account;
  readonly #strays: Strays;
  readonly #found = new Map<File, Trace>();
  /** The indexes from which a file may be unread, and may hold the generation that was live. */
  readonly #firstRecent: number;
  readonly #firstForOurs: number;
  /** The traces that have been found, or are plainly gone. */
  readonly #passed = new Set<Trace>();
  /** The rank of the newest generation so far. */
  #floor = 0;
  #misplaced = 0;
  #isAnchored = false;
  #isPastLive = false;
  /** For each known file that a shift would have renamed: whether it still has its name. */
  readonly #keptNames: boolean[] = [];

  constructor(readonly sought: Sought, readonly row: Row, readonly order: Order) {
    const account = this.#account = sought.account;
    this.#strays = new Strays(account, row);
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
      if (trace && owner === account && this.#isOutOfOrder(trace, file)) this.#misplaced++;
      if (trace) yield* this.#passKnown(index, trace, owner);
      else if (mayHoldOne(account, this.row, file)) yield* this.#identify(file, index);
    }
    return yield* this.#result();
  }

  *#result(): Deciding<Reading> {
    const [{ order }, account, found, { unknown }] = [
      this,
      this.#account,
      this.#found,
      this.#strays,
    ];
    const leftEmpty = account.leftEmpty.filter((each) => !this.#passed.has(each));
    // A generation that was left empty is newer than any old file, so it must have shifted those too.
    const hasNews = unknown.some((file) => !isFilledCopy(account, file)) ||
      (leftEmpty.length > 0 && this.#strays.hasAny && this.#floor === 0);
    const isNewestUnknown = unknown.length > 0 && unknown.at(-1) === order.entries.at(-1)!.file;
    return {
      ...order,
      ...this.#strays.counts(order, leftEmpty.length, this.sought.unfound(found)),
      holders: filesIn(order).filter((file) => account.verdictOn(file)?.is !== "second container"),
      found,
      misplaced: this.#misplaced,
      isAnchored: this.#isAnchored,
      isUnshifted: order.counts === "down" && hasNews && this.#keptNames.length > 0 &&
        this.#keptNames.every(Boolean),
      endsWithCopy: isNewestUnknown && (yield* endsWithCopy(account, order)),
      shortCopy: yield* this.#lengthOfShortCopy(unknown[0]),
    };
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
      if (file.info.size === 0 && !sought.isKnownBlank(file)) this.#strays.blanks++;
      return;
    }
    if (trace && (yield* this.#isSlight(trace, file))) trace = undefined;
    if (!trace && (yield* this.#hasSkippedOne(file, index, mayBeHere))) this.#misplaced++;
    else if (!trace && isRecent && !(yield* isHalfCopied(account, file))) {
      trace = yield* this.#grownInto(file, isFree);
    }
    if (trace) {
      this.#found.set(file, trace);
      this.#passed.add(trace);
      yield* this.#passKnown(index, trace, account);
    } else if (this.#isPastLive) this.#strays.afterLive++;
    else this.#strays.unknown.push(file);
  }

  #mayComeNext(trace: Trace, { path }: File, index: number): boolean {
    const rank = this.#account.rankOf(trace);
    return !this.#passed.has(trace) && (trace.isBetween || rank >= this.#floor) &&
      (trace !== this.#account.ours || index >= this.#firstForOurs) &&
      (rank === 0 ? !isTemporary(path) : !this.#isPastLive);
  }

  /** The header of a deleted generation is no reason to call the file before it old. */
  *#isSlight(trace: Trace, file: File): Deciding<boolean> {
    const before = this.#strays.unknown.at(-1);
    const isGone = !isUnfinished(trace) || isKnownWhole(this.#account, trace);
    return isGone && before !== undefined && !isInPlace(trace, file) &&
      ((yield* plainlyBeginsWith(before, file)) ||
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
    const before = this.order.entries.slice(Math.max(0, index - 2), index)
      .findLast((each) => this.#account.verdictOn(each.file)?.is !== "second container")?.file;
    return skipped !== undefined && !(yield* plainlyBeginsWith(before, file));
  }

  *#grownInto(file: File, isFree: (trace: Trace) => boolean): Deciding<Trace | undefined> {
    const [empty, { unknown, blanks }] = [this.sought.leftEmpty(file, isFree), this.#strays];
    // An unknown file before it may be the empty one, packed. Then its inode has been used again.
    const isReused = empty &&
      (hasSureBirth(empty)
        ? unknown.some(({ path }) => isPackedName(path))
        : unknown.length + blanks > 0);
    if (empty && !isReused) return empty;
    // An old copy may have ended in the tick in which the next header was written.
    const isAsOld = (each: Trace) =>
      !this.row.knowsItsOldFiles && file.info.mtime === each.mtime && wasSettled(each);
    const left = this.sought.recent.filter((each) => isFree(each) && !isAsOld(each));
    return yield* grownInto(this.#account, file, left);
  }

  *#passKnown(index: number, trace: Trace, owner: Account): Deciding {
    const { entries } = this.order;
    const [{ file }, name] = [entries[index], nameOf(trace)];
    // Nothing but its inode speaks for an empty file that is not open, so it shows no order.
    if (file.info.size === 0 && !owner.log.held.has(trace)) return;
    if (isAgainstShift(owner, trace, file, this.order)) this.#misplaced++;
    // A counter after a date shifts only the files of that date.
    if (name && sharesCounter(entries[index], entries.at(-1)!)) {
      this.#keptNames.push(bare(name) === bare(baseName(file.path)));
    }
    this.#floor = Math.max(this.#floor, this.#account.rankOf(trace));
    this.#isAnchored = true;
    // A copy that a tree has found alone, and followed as a log, says nothing of those before it.
    const isAlone = this.#account.isNewcomer && owner.log.path === bare(file.path);
    if (!isAlone) yield* this.#strays.passKnown(file);
  }

  *#lengthOfShortCopy(file: File | undefined): Deciding<number> {
    const { ours, live, places, keptItsFile, log } = this.#account;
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

/** A copy that was seen empty has had its shift before that. */
function isFilledCopy({ log, keptItsFile }: Account, { path, info }: File): boolean {
  return keptItsFile &&
    log.history.past.some((each) =>
      each.mayFill && each.name === baseName(path) && isSameFile(each, info)
    );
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

/** False too if it would take long to find out. */
function* plainlyBeginsWith(whole: File | undefined, file: File): Deciding<boolean> {
  return !(yield* isCostly(file)) && (yield* beginsWith(whole, file));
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
  // The log's own digits may follow the counter.
  const [before, after] = [then, now].map((each) => numbersIn(partsOf(owner.name, each)[1]));
  return Boolean(isSure) && compare(after, before) > 0;
}
