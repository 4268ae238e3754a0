// A file has only the start of a generation. So may a later generation with the same header, whose
// lines would be lost if the two were confused. Three questions tell them apart.

import { baseName } from "../../host/path.ts";
import type { Account } from "../account.ts";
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
} from "../facts.ts";
import { isPastHeader, lengthOf, SAMPLE } from "../fingerprint.ts";
import { isBlank, isUnfinished, type Trace } from "../history.ts";
import { bare } from "../names/suffixes.ts";
import { hasLookalike, hasOnlyHeader, isOthersHeader, startOf } from "./header.ts";
import { isBornBefore, movedTo } from "./inode.ts";

/** A copy that is older still than the bytes that it lacks says that the clock was set back. */
const LONGEST_COPY_MS = 60_000;

/** What a file has of a generation, and how much that proves. */
export interface ShortCopy extends Content {
  trace: Trace;
  file: File;
  /** Where it ends, compared with the generation's first line. */
  ends: "within" | "with" | "after";
  /** How much of it the generation's hashes have checked. */
  hasHead: boolean;
  hasTwoLines: boolean;
  /** No other generation is known to begin with what it has. */
  isDistinct: boolean;
  /** It was seen in the making. */
  wasSeen: boolean;
  /** It was found to be the generation's compressed copy while the original was still open. */
  wasPlaced: boolean;
}

export function* shortCopyOf(account: Account, trace: Trace, file: File): Deciding<ShortCopy> {
  const { print, damage } = yield* contentOf(file);
  const [{ firstLine, secondLine }, length] = [trace.print!, lengthOf(print)];
  const ends = length < firstLine.end ? "within" : length > firstLine.end ? "after" : "with";
  const hasHead = (yield* fitOf(file, trace.print!)) === "shorter";
  const isDistinct = firstLine.end - firstLine.start < SAMPLE &&
    (hasHead && startOf(account, trace, "head") !== "shared" ||
      ends !== "within" && startOf(account, trace) !== "shared");
  return {
    ...{ trace, file, print, damage, ends, hasHead, isDistinct },
    hasTwoLines: length >= (secondLine?.end ?? Infinity),
    wasSeen: yield* wasSeenInTheMaking(account, trace, file),
    wasPlaced: trace.mark !== undefined && trace.mark === file.surface!.mark,
  };
}

/** The first question. Only a truncation, a writer that went on, or damage leaves a copy short. */
export function* hasReasonToBeShort(account: Account, copy: ShortCopy): Deciding<boolean> {
  const { trace, file, damage, ends, hasHead, isDistinct, wasPlaced } = copy;
  if (wasPlaced || isTruncated(account, copy)) return true;
  const held = account.log.held.get(trace);
  if (held) {
    // Its writer has gone on with the open file since that was copied or compressed.
    if (!(yield* beginsWith(held.file, file))) return false;
    if (damage) return true;
    const hasLines = isPacked(file) || (isDistinct && ends === "after");
    return hasLines && !(yield* hasOnlyHeader(account, file));
  }
  // While the live generation is missing, a damaged file is rather that one's.
  if (damage && (isUnfinished(trace) || !account.sought.includes(account.ours!))) return true;
  // It was compressed while it was still being written.
  const hasItsName = hasHead && bare(file.path) === account.log.history.home;
  return isPacked(file) && isDistinct && (hasRival(account, trace) || hasItsName) && !trace.isOld;
}

/** The second question. If it is rather a later generation's, it is read whole. */
export function* isRatherLater(account: Account, copy: ShortCopy): Deciding<boolean> {
  const { trace, file, print, damage, ends, isDistinct, wasSeen, wasPlaced } = copy;
  if (damage || ends === "with" || wasPlaced) return false;
  if (ends === "within") {
    // A closed log may only seem truncated, because its successor has got its inode.
    const mayBeRenamed = trace.offset === 0 && !wasSeen &&
      !account.log.held.get(trace)?.isProven && account.log.history.cause === "renamed";
    // Half a first line cannot be checked, and this generation's copy may be the empty one before.
    return mayBeRenamed ||
      (trace.offset! < lengthOf(print) && (yield* followsEmpty(account, file)));
  }
  // What is delivered gives no gap any more, so more than a header must speak for its copy.
  if (!isUnfinished(trace) && lengthOf(print) < (trace.print!.secondLine?.end ?? 0)) return true;
  // A copy that was begun after the last bytes were seen would have them. Where the log has moved,
  // one may have been begun unseen.
  return !isDistinct && trace.isUncopied === true && !(copy.hasTwoLines && movedTo(account));
}

/** The third question. Unless it cannot be a later generation's, there is a gap. */
export function* isSurelyItsOwn(account: Account, copy: ShortCopy): Deciding<boolean> {
  if (copy.wasSeen || copy.wasPlaced) return true;
  // No copy had been begun when its last bytes were seen, so its own would have them all.
  if (copy.trace.isUncopied) return false;
  return (yield* wasCopiedJustBefore(account, copy)) || (yield* startsLikeNoOther(account, copy));
}

/** Whether the generation's own file has been truncated, at the log's path or at one that it moved to. */
export function isTruncated(account: Account, copy: ShortCopy): boolean {
  const { trace, print, ends, hasTwoLines, wasSeen } = copy;
  if (trace !== account.ours) return false;
  if (account.keptItsFile) return true;
  const heir = movedTo(account)?.log.live;
  // Half a line or a header fits any log, so then more than an inode must say that this one has moved.
  const checked = hasTwoLines ? { ...trace, print } : firstLineOf(trace);
  const hasMoved = heir !== undefined &&
    (isBornBefore(trace, heir) || (ends !== "within" && !isOthersHeader(account, checked)));
  return (wasSeen || hasMoved) && !account.isHeldWhole(trace);
}

export function* wasSeenInTheMaking(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const { copied, print } = trace;
  if (!copied) return false;
  if (isPastHeader(copied, print) || startOf(account, trace) === "own") {
    return yield* hasAllOf(file, { print: copied });
  }
  // Another generation with that header would have all of it.
  return lengthOf(copied) < print!.firstLine.end && (yield* fitOf(file, copied)) === "same";
}

/** A generation as if no more than its first line had been seen. */
export function firstLineOf(trace: Trace): Trace {
  return { ...trace, print: { ...trace.print!, witness: trace.print!.firstLine } };
}

/** A later generation's copy cannot have been written before this one's last bytes. */
function* wasCopiedJustBefore(account: Account, copy: ShortCopy): Deciding<boolean> {
  const { trace, file, ends, hasTwoLines } = copy;
  const age = trace.mtime - file.info.mtime;
  if (age <= 0 || age >= LONGEST_COPY_MS) return false;
  // Half a line after a header cannot be checked, so it may be any generation's.
  return hasTwoLines ||
    (ends === "after" && startOf(account, trace) === "own" &&
      !(yield* hasLookalike(account, trace, file)));
}

function* startsLikeNoOther(account: Account, copy: ShortCopy): Deciding<boolean> {
  const { trace, file, ends, hasHead, isDistinct } = copy;
  const isInTime = hasHead && file.info.mtime <= Math.max(trace.mtime, trace.seenAt ?? 0);
  // A first line alone says little if the copy that was seen to begin may be another file.
  const isOther = (each: Trace) =>
    isBlank(each) && (each.fileId !== file.info.id || each.name !== baseName(file.path));
  const isChecked = hasHead ||
    (ends === "with" && !trace.copied && !account.log.history.past.some(isOther));
  return isChecked && isDistinct && (hasRival(account, trace) || isInTime) &&
    !(yield* hasLookalike(account, trace, file));
}

/** Whether there is another generation, which would have shown a header. */
function hasRival({ traces, live }: Account, trace: Trace): boolean {
  const recent = traces.slice(-2).filter((each) => each !== trace && !each.isOld);
  return [live?.surface, ...recent].some((other) => other?.print);
}

function* followsEmpty(account: Account, file: File): Deciding<boolean> {
  for (const { entries } of account.copyRows) {
    const before = entries[entries.findIndex((each) => each.file === file) - 1];
    if (before && (yield* isEmpty(before.file))) return true;
  }
  return false;
}
