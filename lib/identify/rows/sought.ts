import type { Account } from "../account.ts";
import { startOf } from "../evidence/header.ts";
import { isAsLeft, isInPlace, isKnownWhole } from "../evidence/inode.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  hasAllOf,
  isCostly,
  isPacked,
  isSameFile,
  mayBeShortCopy,
  openingOf,
  startsLike,
  surfaceOf,
} from "../facts.ts";
import {
  type Fingerprint,
  isPastHeader,
  isSameSample,
  keyOf,
  lengthOf,
  mayBeHeader,
  SAMPLE,
} from "../fingerprint.ts";
import { isBlank, isNeverCopied, isUnfinished, type Trace } from "../history.ts";

/** Only this many of the last generations can have grown since they were seen. */
const RECENT = 12;

/** The traces of a log that have no place yet, by their content. */
export class Sought {
  readonly #byKey = new Map<string, Trace[]>();
  readonly #heads = new Set<number>();
  readonly #blanks = new Map<string, Trace>();
  readonly #old = new Map<string, Trace>();
  readonly #recent: Trace[];
  readonly #unplaced: Trace[];

  constructor(readonly account: Account) {
    this.#unplaced = account.traces.filter((trace) => !account.places.has(trace));
    this.#recent = this.#unplaced.slice(-RECENT);
    for (const trace of this.#unplaced) {
      const { print, mark } = trace;
      // What is still to be read is verified first, so its mark will not do.
      for (
        const key of [
          print && keyOf(print),
          (!isUnfinished(trace) || this.account.isHeldWhole(trace)) && mark,
        ]
      ) {
        if (key && !this.#byKey.get(key)?.push(trace)) this.#byKey.set(key, [trace]);
      }
      if (trace.isOld && (print || mark)) this.#old.set(trace.fileId, trace);
      if (print) this.#heads.add(print.head.hash);
      else if (isBlank(trace)) this.#blanks.set(trace.fileId, trace);
    }
  }

  /** Those that have had content, and that a reading has not found. */
  unfound(found: ReadonlyMap<File, Trace>): Trace[] {
    const placed = new Set(found.values());
    return this.#unplaced.filter((each) => (each.print || each.mark) && !placed.has(each));
  }

  /** The oldest free trace whose content is just that of the file. */
  *equal(
    file: File,
    isFree: (trace: Trace) => boolean,
    mayBeOurs: boolean,
    passed: Set<Trace>,
  ): Deciding<Trace | undefined> {
    const { mark } = yield* surfaceOf(file);
    const byMark = mark ? this.#oldest(mark, file, isFree, passed) : undefined;
    if (byMark && (!byMark.print || startOf(this.account, byMark, "head") !== "shared")) {
      return byMark;
    }
    if (this.#heads.size === 0 || (!mayBeOurs && (yield* isCostly(file)))) return byMark;
    const opening = yield* openingOf(file);
    if (!opening || !this.#heads.has(opening.head.hash)) return byMark;
    if (yield* isCostly(file)) {
      const byHead = this.#recent.find((each) =>
        isFree(each) && this.#isKnownByHead(each, opening) && !mayHaveMore(this.account, each, file)
      );
      if (byHead) return byHead;
      if (byMark && this.account.rankOf(byMark) === 0) return byMark;
    }
    const { print } = yield* contentOf(file);
    const isAllowed = (each: Trace) => isFree(each) && (mayBeOurs || !isUnfinished(each));
    const byContent = print && this.#oldest(keyOf(print), file, isAllowed, passed);
    const rankOf = (trace?: Trace) => trace ? this.account.rankOf(trace) : Infinity;
    return rankOf(byMark) < rankOf(byContent) ? byMark : byContent;
  }

  /** The old copy that this file was, if nothing about it has changed. */
  oldIn(file: File): Trace | undefined {
    const trace = this.#old.get(file.info.id);
    if (trace && isInPlace(trace, file)) return trace;
  }

  /** Whether an empty file is one that has been seen before. */
  isKnownBlank(file: File): boolean {
    const trace = this.#blanks.get(file.info.id);
    return trace !== undefined && isAsLeft(trace, file);
  }

  /** The free generation that was empty when it was renamed to this very file. */
  leftEmpty(file: File, isFree: (trace: Trace) => boolean): Trace | undefined {
    if (isPacked(file)) return;
    return this.#recent.find((each) =>
      each.phase === "renamed" && !each.print && isSameFile(each, file.info) && isFree(each) &&
      !this.account.isHeldWhole(each)
    );
  }

  /** The free generation of which the file has the most, and then more. */
  *grown(file: File, isFree: (trace: Trace) => boolean): Deciding<Trace | undefined> {
    const left = this.#recent.filter(isFree);
    // What has been compressed is complete, unless that was still going on.
    const growing = left.filter((each) => isUnfinished(each) && (!each.mark || isPacked(file)));
    const isOpen = (trace: Trace) =>
      Number(this.account.log.held.get(trace)?.file.info.id === file.info.id);
    growing.sort((a, b) => lengthOf(b.print) - lengthOf(a.print) || isOpen(b) - isOpen(a));
    for (const trace of growing) {
      if (!(yield* startsLike(file, trace)) || !(yield* hasAllOf(file, trace))) continue;
      const { damage, print } = yield* contentOf(file);
      if (lengthOf(print) > lengthOf(trace.print) && isOthers(this.account, file, print)) return;
      const later = left.slice(left.indexOf(trace) + 1);
      if (mayBeHeader(trace.print!) && (yield* hasLinesOfAny(file, later))) continue;
      // An open file shows whether it has grown since the look began.
      const held = isKnownWhole(this.account, trace) && this.account.log.held.get(trace)!.file;
      const hasGrown = (yield* fitOf(file, trace.print!)) === "longer";
      if (held && !(hasGrown && (yield* beginsWith(held, file)))) continue;
      // It may as well be what is left of an earlier generation with the same header.
      const earlier = left.slice(0, left.indexOf(trace)).filter(({ print, mark }) =>
        print && !mark
      );
      const { live } = this.account;
      const isHeader = startOf(this.account, trace) !== "own" &&
        (!live?.surface?.print || (yield* hasAllOf(live, trace)));
      if (
        !damage || !isHeader || earlier.every((each) => lengthOf(each.print) <= lengthOf(print))
      ) {
        return trace;
      }
    }
  }

  /** The oldest trace with that key, unless the file is plainly a later one's: then it is gone. */
  #oldest(key: string, file: File, isFree: (trace: Trace) => boolean, passed: Set<Trace>) {
    const all = this.#byKey.get(key) ?? [];
    // Those that have been passed come first.
    let [low, high] = [0, all.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (passed.has(all[middle])) low = middle + 1;
      else high = middle;
    }
    const near = all.length > 2 * RECENT ? [...all.slice(low, low + RECENT), ...this.#recent] : all;
    const free = near.filter((each) => isFree(each) && (near === all || all.includes(each, low)));
    const index = Math.max(
      0,
      free.findIndex((each) =>
        isInPlace(each, file) || (isAsLeft(each, file) && hasOwnTime(each, free))
      ),
    );
    const isGone = (each: Trace) =>
      !isUnfinished(each) &&
      !this.account.books.withId(each.fileId).some((other) => isAsLeft(each, other));
    for (const gone of free.slice(0, index).filter(isGone)) passed.add(gone);
    return free[index];
  }

  /** A generation that needs no reading from this file, and whose head is its own. */
  #isKnownByHead(trace: Trace, opening: Fingerprint): boolean {
    const { print } = trace;
    if (!print || (isUnfinished(trace) && !this.account.isHeldWhole(trace))) return false;
    const isFull = (each?: Fingerprint) => each && each.head.end - each.head.start === SAMPLE;
    if (!isSameSample(print.head, opening.head) || !isFull(print)) return false;
    // It may be all banner, until another generation has begun otherwise.
    const start = startOf(this.account, trace, "head");
    return start === "own" ||
      (start === "unknown" && isFull(this.account.live?.surface?.print) === true);
  }
}

/** A copy that was made elsewhere, as for a mirror, may have lines that the deleted file never got. */
function mayHaveMore({ log }: Account, trace: Trace, { info }: File): boolean {
  const mtime = log.held.get(trace)?.file.info.mtime ?? trace.mtime;
  return isNeverCopied(trace) && info.mtime > mtime;
}

/** Whether a file is a short copy of one of these generations, and has more than its header. */
function* hasLinesOfAny(file: File, traces: Trace[]): Deciding<boolean> {
  const length = lengthOf((yield* contentOf(file)).print);
  for (const trace of traces) {
    const { print, copied } = trace;
    const isChecked = (copied && isPastHeader(copied, print)) ||
      length >= (print?.secondLine?.end ?? Infinity);
    if (isChecked && (yield* mayBeShortCopy(file, trace))) return true;
  }
  return false;
}

/** Whether another log has left this very file, or has its content and files that may come here. */
function isOthers(account: Account, file: File, print: Fingerprint | undefined): boolean {
  const key = print && keyOf(print);
  const isIt = (each: Trace) => each.print && keyOf(each.print) === key;
  return account.books.accounts.some((other) => {
    if (other === account) return false;
    const { live, hasLostFolder, history: { past, generations } } = other.log;
    const hasLeftIt = [...past.slice(-RECENT), ...generations.slice(-RECENT)].some((each) =>
      (!each.isOld || each.mark) && isIt(each) && isAsLeft(each, file)
    );
    if (hasLeftIt || (print && mayBeHeader(print))) return hasLeftIt;
    if (!generations.some((each) => isIt(each) && !isStillThere(other, each))) return false;
    return (live ? other.copyRows.length === 0 : !hasLostFolder) || other.rowOf(file);
  });
}

function isStillThere({ books }: Account, trace: Trace): boolean {
  return books.withId(trace.fileId).some((file) =>
    isAsLeft(trace, file) ||
    (isSameFile(trace, file.info) && file.info.size > lengthOf(trace.print))
  );
}

function hasOwnTime(trace: Trace, among: Trace[]): boolean {
  return among.every((other) => other === trace || other.mtime !== trace.mtime);
}
