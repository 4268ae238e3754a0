// A copy lacks what was written between it and the truncation, and a cut one lacks more.

import { baseName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { heirsCopies, unknownAround } from "../../evidence/copies.ts";
import {
  hasLookalike,
  hasOnlyHeader,
  isOthersHeader,
  LOOKALIKES,
  startOf,
} from "../../evidence/header.ts";
import { isBornBefore, movedTo } from "../../evidence/inode.ts";
import { mayBeSibling } from "../../evidence/siblings.ts";
import {
  beginsWith,
  type Content,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  hasAllOf,
  isEmpty,
  isPacked,
  mayBeShortCopy,
  startsLike,
} from "../../facts.ts";
import { isPastHeader, lengthOf, mayBeHeader, SAMPLE } from "../../fingerprint.ts";
import { isBlank, isUnfinished, type Trace } from "../../history.ts";
import { truncated } from "../../losses.ts";
import { bare, isPackedName } from "../../names/suffixes.ts";

/** A copy that is older still than the bytes that it lacks says that the clock was set back. */
const LONGEST_COPY_MS = 60_000;

/** A file that has the start of a generation. So may a later one with the same header. */
interface Candidate extends Content {
  trace: Trace;
  file: File;
  /** Its bytes after the generation's first line. Negative if it ends within that. */
  extra: number;
  /** How much of it the generation's hashes have checked. */
  hasHead: boolean;
  hasTwoLines: boolean;
  /** No other generation is known to begin with what it has. */
  hasOwnStart: boolean;
  /** It was seen in the making. */
  wasSeen: boolean;
  /** It was found to be the generation's compressed copy while the original was still open. */
  wasPlaced: boolean;
}

/** The file in a generation's place holds it even with only its start, if something explains that. */
export function* shortCopy(account: Account): Deciding {
  const { traces, places } = account;
  const lost = traces.slice(-LOOKALIKES).filter((each) => each.print && !places.has(each));
  const heir = movedTo(account);
  for (const trace of lost) {
    for (const row of [...account.copyRows, ...heir?.isNewcomer ? heir.copyRows : []]) {
      for (const file of yield* unknownAround(account, row, trace)) {
        yield* placeIfShort(account, trace, file);
      }
      for (const { file } of row.entries.slice(-LOOKALIKES)) {
        if (!account.places.has(trace) && (yield* mayLieAnywhere(account, trace, file))) {
          yield* placeIfShort(account, trace, file);
        }
      }
    }
    // If the log has moved and been compressed there, no inode leads to a damaged copy.
    const isAllShared = !trace.print!.secondLine && isOthersHeader(account, firstLineOf(trace));
    for (const file of isAllShared ? [] : heirsCopies(account)) {
      const isIt = (yield* isDamagedLike(file, trace)) && !(yield* hasOnlyHeader(account, file));
      if (isIt) yield* placeIfShort(account, trace, file);
    }
  }
}

/** Whether more than its place in the row can show a file to be what is left of a generation. */
function* mayLieAnywhere(account: Account, trace: Trace, file: File): Deciding<boolean> {
  if (!account.isUndecided(file)) return false;
  if (yield* wasSeenInTheMaking(account, trace, file)) return true;
  // Otherwise it must be a damaged archive, or one that an open file can vouch for.
  if (!isPackedName(file.path)) return false;
  if (!account.isHeldWhole(trace) && !(yield* isDamagedLike(file, trace))) return false;
  // And its text must be no header: other generations, other files or the live one can show that.
  const [{ live }, start] = [account, startOf(account, trace)];
  if (start === "own") return true;
  if (start === "unknown" && (yield* isDamagedLike(file, trace))) {
    const { print } = yield* contentOf(file);
    if (print && !(mayBeHeader(print) && (yield* hasLookalike(account, trace, file)))) return true;
  }
  return live?.surface?.print !== undefined && !(yield* beginsWith(live, file));
}

function* wasSeenInTheMaking(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const { copied, print } = trace;
  if (!copied) return false;
  if (isPastHeader(copied, print) || startOf(account, trace) === "own") {
    return yield* hasAllOf(file, { print: copied });
  }
  // Another generation with that header would have all of it.
  return lengthOf(copied) < print!.firstLine.end && (yield* fitOf(file, copied)) === "same";
}

function* isDamagedLike(file: File, trace: Trace): Deciding<boolean> {
  return (yield* startsLike(file, trace)) && (yield* contentOf(file)).damage !== undefined;
}

function* placeIfShort(account: Account, trace: Trace, file: File): Deciding {
  if (account.places.has(trace) || !(yield* startsLike(file, trace))) return;
  if (!(yield* mayBeShortCopy(file, trace))) return;
  const candidate = yield* candidateOf(account, trace, file);
  const hasLines = candidate.hasTwoLines || candidate.wasSeen;
  if (!hasLines && mayBeSibling(account.rowOf(file), file)) return;
  if (!(yield* isExplained(account, candidate)) || (yield* mayBeNext(account, candidate))) return;
  const isStillOpen = account.log.held.has(trace) && !isTruncated(account, candidate);
  account.place(trace, file);
  account.shortened.set(trace, candidate.print);
  // Damage gives a gap of its own.
  if (!isUnfinished(trace) || isStillOpen || candidate.damage) return;
  const isRead = trace.offset! >= lengthOf(trace.print);
  if (!isRead || !(yield* isSure(account, candidate))) {
    account.losses.set(trace, truncated(file.path));
  }
}

function* candidateOf(account: Account, trace: Trace, file: File): Deciding<Candidate> {
  const { print, damage } = yield* contentOf(file);
  const { firstLine, secondLine } = trace.print!;
  const extra = lengthOf(print) - firstLine.end;
  const hasHead = (yield* fitOf(file, trace.print!)) === "shorter";
  const hasTwoLines = lengthOf(print) >= (secondLine?.end ?? Infinity);
  const hasOwnStart = firstLine.end - firstLine.start < SAMPLE &&
    (hasHead && startOf(account, trace, "head") !== "shared" ||
      extra >= 0 && startOf(account, trace) !== "shared");
  const wasSeen = yield* wasSeenInTheMaking(account, trace, file);
  const wasPlaced = trace.mark !== undefined && trace.mark === file.surface!.mark;
  const evidence = { hasHead, hasTwoLines, hasOwnStart, wasSeen, wasPlaced };
  return { trace, file, print, damage, extra, ...evidence };
}

/** Whether the generation's own file has been truncated, at the log's path or at one that it moved to. */
function isTruncated(account: Account, candidate: Candidate): boolean {
  const { trace, print, extra, hasTwoLines, wasSeen } = candidate;
  if (trace !== account.ours) return false;
  if (account.keptItsFile) return true;
  const heir = movedTo(account)?.log.live;
  // Half a line or a header fits any log, so then more than an inode must say that this one has moved.
  const checked = hasTwoLines ? { ...trace, print } : firstLineOf(trace);
  const hasMoved = heir !== undefined &&
    (isBornBefore(trace, heir) || (extra >= 0 && !isOthersHeader(account, checked)));
  return (wasSeen || hasMoved) && !account.isHeldWhole(trace);
}

/** Whether there is another generation, which would have shown a header. */
function hasRival({ traces, live }: Account, trace: Trace): boolean {
  const recent = traces.slice(-2).filter((each) => each !== trace && !each.isOld);
  return [live?.surface, ...recent].some((other) => other?.print);
}

function firstLineOf(trace: Trace): Trace {
  return { ...trace, print: { ...trace.print!, witness: trace.print!.firstLine } };
}

/** Whether there is a reason for a copy of that generation to be short. */
function* isExplained(account: Account, candidate: Candidate): Deciding<boolean> {
  const { trace, file, damage, extra, hasHead, hasOwnStart, wasPlaced } = candidate;
  if (wasPlaced || isTruncated(account, candidate)) return true;
  const held = account.log.held.get(trace);
  if (held) {
    // Its writer has gone on with the open file since that was copied or compressed.
    if (!(yield* beginsWith(held.file, file))) return false;
    if (damage) return true;
    return (isPacked(file) || (hasOwnStart && extra > 0)) && !(yield* hasOnlyHeader(account, file));
  }
  // While the live generation is missing, a damaged file is rather that one's.
  if (damage && (isUnfinished(trace) || !account.sought.includes(account.ours!))) return true;
  // It was compressed while it was still being written.
  const hasItsName = hasHead && bare(file.path) === account.log.history.home;
  return isPacked(file) && hasOwnStart && (hasRival(account, trace) || hasItsName) && !trace.isOld;
}

/** Whether it is rather a later generation's. */
function* mayBeNext(account: Account, candidate: Candidate): Deciding<boolean> {
  const { trace, file, print, damage, extra, hasOwnStart } = candidate;
  if (damage || extra === 0 || candidate.wasPlaced) return false;
  // Half a first line cannot be checked, and this generation's copy may be the empty one before.
  if (extra < 0) {
    // A closed log may only seem truncated, because its successor has got its inode.
    const mayBeRenamed = trace.offset === 0 && !candidate.wasSeen &&
      !account.log.held.get(trace)?.isProven && account.log.history.cause === "renamed";
    return mayBeRenamed ||
      (trace.offset! < lengthOf(print) && (yield* followsEmpty(account, file)));
  }
  // What is delivered gives no gap any more, so more than a header must speak for its copy.
  if (!isUnfinished(trace) && lengthOf(print) < (trace.print!.secondLine?.end ?? 0)) return true;
  // A copy that was begun after the last bytes were seen would have them. Where the log has moved,
  // one may have been begun unseen.
  return !hasOwnStart && trace.isUncopied === true && !(candidate.hasTwoLines && movedTo(account));
}

/** Whether it cannot be a later generation's, with the copy of this one gone. */
function* isSure(account: Account, candidate: Candidate): Deciding<boolean> {
  if (candidate.wasSeen || candidate.wasPlaced) return true;
  // No copy had been begun when its last bytes were seen, so its own would have them all.
  if (candidate.trace.isUncopied) return false;
  return (yield* wasCopiedJustBefore(account, candidate)) ||
    (yield* startsLikeNoOther(account, candidate));
}

/** A later generation's copy cannot have been written before this one's last bytes. */
function* wasCopiedJustBefore(account: Account, candidate: Candidate): Deciding<boolean> {
  const { trace, file, extra, hasTwoLines } = candidate;
  const age = trace.mtime - file.info.mtime;
  if (age <= 0 || age >= LONGEST_COPY_MS) return false;
  // Half a line after a header cannot be checked, so it may be any generation's.
  return hasTwoLines ||
    (extra > 0 && startOf(account, trace) === "own" &&
      !(yield* hasLookalike(account, trace, file)));
}

function* startsLikeNoOther(account: Account, candidate: Candidate): Deciding<boolean> {
  const { trace, file, extra, hasHead, hasOwnStart } = candidate;
  const isInTime = hasHead && file.info.mtime <= Math.max(trace.mtime, trace.seenAt ?? 0);
  // A first line alone says little if the copy that was seen to begin may be another file.
  const isOther = (each: Trace) =>
    isBlank(each) && (each.fileId !== file.info.id || each.name !== baseName(file.path));
  const isChecked = hasHead ||
    (extra === 0 && !trace.copied && !account.log.history.past.some(isOther));
  return isChecked && hasOwnStart && (hasRival(account, trace) || isInTime) &&
    !(yield* hasLookalike(account, trace, file));
}

function* followsEmpty(account: Account, file: File): Deciding<boolean> {
  for (const { entries } of account.copyRows) {
    const before = entries[entries.findIndex((each) => each.file === file) - 1];
    if (before && (yield* isEmpty(before.file))) return true;
  }
  return false;
}
