// Known generations whose copies lack something.

import { type Account, PATIENCE_MS } from "../account.ts";
import { unknownAround } from "../evidence.ts";
import {
  begins,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  holds,
  isEmpty,
  mayBeShortCopy,
  startsLike,
} from "../facts.ts";
import { lengthOf, mayBeHeader, SAMPLE } from "../fingerprint.ts";
import { hasLookalike, hasOnlyHeader, LOOKALIKES, startOf } from "../header.ts";
import { type GenerationState, isUnfinished, type Trace } from "../history.ts";
import { truncated, unreadable } from "../losses.ts";
import { isPackedName } from "../names.ts";

/** A copy that is older still than the bytes that it lacks says that the clock was set back. */
const LONGEST_COPY_MS = 60_000;

/** A copy lacks what was written between it and the truncation, and a cut one lacks more. */
export function* shortCopy(account: Account): Deciding {
  for (const trace of account.traces.slice(-LOOKALIKES)) {
    if (!trace.print) continue;
    for (const row of account.places.has(trace) ? [] : account.leadingRows) {
      for (const file of yield* unknownAround(account, row, trace)) {
        if (account.places.has(trace) || !(yield* startsLike(file, trace))) continue;
        yield* placeIfShort(account, trace, file);
      }
      // An open file shows what is left of it, wherever in the row that is.
      for (const { file } of account.isHeldWhole(trace) ? row.entries.slice(-LOOKALIKES) : []) {
        if (account.places.has(trace) || !account.isOpen(file) || !isPackedName(file.path)) {
          continue;
        }
        const isHeader = startOf(account, trace) !== "own" &&
          (!account.live?.surface?.print || (yield* begins(account.live, file)));
        if (!isHeader && (yield* startsLike(file, trace))) {
          yield* placeIfShort(account, trace, file);
        }
      }
    }
  }
}

function* placeIfShort(account: Account, trace: Trace, file: File): Deciding {
  if (!(yield* mayBeShortCopy(file, trace))) return;
  const fit = yield* fitOf(file, trace.print!);
  const { print, damage } = yield* contentOf(file);
  const held = account.log.held.get(trace);
  const { firstLine, secondLine = firstLine } = trace.print!;
  // What is delivered gives no gap any more, so more than a header must speak for its copy.
  const endsInSecondLine = lengthOf(print) > firstLine.end && lengthOf(print) < secondLine.end;
  if (!isUnfinished(trace) && !damage && endsInSecondLine) return;
  const isFirstLineKnown = firstLine.end - firstLine.start < SAMPLE;
  const isOwn = isFirstLineKnown &&
    (fit === "shorter" && startOf(account, trace, "head") !== "shared" ||
      lengthOf(print) >= firstLine.end && startOf(account, trace) !== "shared");
  // It was seen in the making, so the log has been truncated, wherever that is now.
  const wasSeen = trace.copied !== undefined && !mayBeHeader(trace.copied) &&
    (yield* holds(file, { print: trace.copied }));
  const isTruncated = trace === account.ours &&
    (account.keptItsFile || (wasSeen && !account.isHeldWhole(trace)));
  const hasRival = [
    account.live?.surface,
    ...account.traces.slice(-2).filter(({ isOld }) => !isOld),
  ]
    .some((other) => other !== trace && other?.print);
  const isIt = held && !isTruncated
    ? (yield* begins(held.file, file)) &&
      (damage ||
        ((isOwn && lengthOf(print) > firstLine.end || file.surface!.mark) &&
          !(yield* hasOnlyHeader(account, file))))
    : isTruncated || (isOwn && hasRival && file.surface!.mark && !trace.isOld) ||
      (damage && (isUnfinished(trace) || !account.sought.includes(account.ours!)));
  // A copy that was begun after the last bytes were seen would have them.
  const isLater = !isOwn && !damage && trace.isUncopied &&
    lengthOf(print) > firstLine.end;
  // Half a first line cannot be checked, so it may be another generation's, after an empty copy.
  const mayBeNext = lengthOf(print) < firstLine.end && !damage &&
    (yield* followsEmpty(account, file)) &&
    (trace as GenerationState).offset < lengthOf(print);
  if (!isIt || isLater || mayBeNext) return;
  account.place(trace, file);
  account.shortened.set(trace, print);
  if (!isUnfinished(trace) || (held && !isTruncated) || damage) return;
  // A later generation with the same header would look the same, but could not be older.
  const isInTime = fit === "shorter" && file.info.mtime <= Math.max(trace.mtime, trace.seenAt ?? 0);
  const age = trace.mtime - file.info.mtime;
  // What a stub has after its first line cannot be checked, and that line may be a header.
  const isChecked = isFirstLineKnown &&
    (fit === "shorter" || lengthOf(print) <= firstLine.end);
  const isSure = wasSeen || (age > 0 && age < LONGEST_COPY_MS) ||
    (isOwn && isChecked && !trace.isUncopied && (hasRival || isInTime) &&
      !(yield* hasLookalike(account, trace, file)));
  const isRead = (trace as GenerationState).offset >= lengthOf(trace.print);
  if (!isSure || !isRead) account.losses.set(trace, truncated());
}

function* followsEmpty(account: Account, file: File): Deciding<boolean> {
  for (const { entries } of account.leadingRows) {
    const before = entries[entries.findIndex((each) => each.file === file) - 1];
    if (before && (yield* isEmpty(before.file))) return true;
  }
  return false;
}

/** A file that cannot be read is taken for the generation that should be in its place. */
export function* unreadableCopy(account: Account): Deciding {
  for (const generation of account.sought) {
    for (const row of account.leadingRows) {
      const file = (yield* unknownAround(account, row, generation)).at(-1);
      if (!file || account.places.has(generation)) continue;
      const { print, damage } = yield* contentOf(file);
      if (damage && !print) account.place(generation, file);
    }
  }
  for (const generation of account.log.history.generations.filter(isUnfinished)) {
    const file = account.places.get(generation);
    if (!file || file === account.live || account.isHeldWhole(generation)) continue;
    const { damage } = yield* contentOf(file);
    const isTold = generation.mark === file.surface!.mark && generation.fileId === file.info.id;
    if (!damage || isTold) continue;
    account.losses.set(generation, unreadable(file.path, damage));
    account.suspect(file, PATIENCE_MS);
  }
}
