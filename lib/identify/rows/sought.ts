import type { Account } from "../account.ts";
import { RECENT } from "../bounds.ts";
import { startOf } from "../evidence/header.ts";
import { isAsLeft, isInPlace } from "../evidence/inode.ts";
import {
  contentOf,
  type Deciding,
  type File,
  isCostly,
  isPacked,
  isSameFile,
  openingOf,
  surfaceOf,
} from "../facts.ts";
import { type Fingerprint, isSameSample, keyOf, SAMPLE } from "../fingerprint.ts";
import { isBlank, isNeverCopied, isUnfinished, type Trace } from "../history.ts";

/** The traces of a log that have no place yet, by their content. */
export class Sought {
  readonly recent: Trace[];
  readonly #byKey = new Map<string, Trace[]>();
  readonly #heads = new Set<number>();
  readonly #blanks = new Map<string, Trace>();
  readonly #old = new Map<string, Trace>();
  readonly #unplaced: Trace[];

  constructor(readonly account: Account) {
    this.#unplaced = account.traces.filter((trace) => !account.places.has(trace));
    this.recent = this.#unplaced.slice(-RECENT);
    for (const trace of this.#unplaced) {
      const { print, mark } = trace;
      // What is still to be read is verified first, so its mark will not do.
      const isRead = !isUnfinished(trace) || account.isHeldWhole(trace);
      for (const key of [print && keyOf(print), isRead && mark]) {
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

  /**
   * The oldest free trace whose content is just that of the file. To unpack takes long, so it goes
   * by the compressed bytes if it can, then by the head, and only then by all the content.
   */
  *equal(
    file: File,
    isFree: (trace: Trace) => boolean,
    mayBeOurs: boolean,
    passed: Set<Trace>,
  ): Deciding<Trace | undefined> {
    const { account } = this;
    const { mark } = yield* surfaceOf(file);
    const byMark = mark ? this.#oldest(mark, file, isFree, passed) : undefined;
    // With a shared head, an older generation that was last seen plain may have the same content.
    if (byMark && (!byMark.print || startOf(account, byMark, "head") !== "shared")) return byMark;

    const isLarge = yield* isCostly(file);
    if (this.#heads.size === 0 || (isLarge && !mayBeOurs)) return byMark;
    const opening = yield* openingOf(file);
    if (!opening || !this.#heads.has(opening.head.hash)) return byMark;
    const byHead = isLarge &&
      this.recent.find((each) => isFree(each) && this.#isKnownByHead(each, opening, file));
    if (byHead) return byHead;
    if (isLarge && byMark && account.rankOf(byMark) === 0) return byMark;

    const { print } = yield* contentOf(file);
    const isAllowed = (each: Trace) => isFree(each) && (mayBeOurs || !isUnfinished(each));
    const byContent = print && this.#oldest(keyOf(print), file, isAllowed, passed);
    const rankOf = (trace?: Trace) => trace ? account.rankOf(trace) : Infinity;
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
    return this.recent.find((each) =>
      each.phase === "renamed" && !each.print && isSameFile(each, file.info) && isFree(each) &&
      !this.account.isHeldWhole(each)
    );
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
    const near = all.length > 2 * RECENT ? [...all.slice(low, low + RECENT), ...this.recent] : all;
    const fitting = near.filter((each) =>
      isFree(each) && (near === all || all.includes(each, low))
    );
    const free = fitting.length > 1 ? this.#withoutBackups(fitting, file) : fitting;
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

  /** A backup that has left the family must not take the file of its original. */
  #withoutBackups(traces: Trace[], { info }: File): Trace[] {
    const own = traces.filter(({ isAfar, fileId }) => !isAfar || fileId === info.id);
    return own.length > 0 ? own : traces;
  }

  /** A generation that needs no reading from this file, and whose head is its own. */
  #isKnownByHead(trace: Trace, opening: Fingerprint, file: File): boolean {
    const { print } = trace;
    if (!print || (isUnfinished(trace) && !this.account.isHeldWhole(trace))) return false;
    const isFull = (each?: Fingerprint) => each && each.head.end - each.head.start === SAMPLE;
    if (!isSameSample(print.head, opening.head) || !isFull(print)) return false;
    if (mayHaveMore(this.account, trace, file)) return false;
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

function hasOwnTime(trace: Trace, among: Trace[]): boolean {
  return among.every((other) => other === trace || other.mtime !== trace.mtime);
}
