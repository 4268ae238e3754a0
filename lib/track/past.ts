// What is kept of finished generations and old files: just enough to know them again.

import { baseName } from "../host/path.ts";
import { LOOKALIKES } from "../identify/bounds.ts";
import { isAsLeft } from "../identify/evidence/inode.ts";
import { contentPrint, type File } from "../identify/facts.ts";
import {
  extended,
  type Fingerprint,
  isOneLine,
  isSameSample,
  lengthOf,
  mayBeHeader,
} from "../identify/fingerprint.ts";
import { type History, isBlank, isNeverCopied, type Trace } from "../identify/history.ts";
import type { Plan } from "../identify/plan.ts";
import type { Generation } from "./generation.ts";

/** A file can be out of sight for a moment, so this many of the last are remembered regardless. */
const REMEMBERED = 2;
/** In a mirror, a shift overwrites each copy before it comes under its next name. */
const MOST_IN_TRANSIT = 64;

/** Takes the finished generations from the front, up to one that `isNeeded`. */
export function moveToPast(
  history: History<Generation>,
  isNeeded?: (generation: Generation) => boolean,
): void {
  const { generations } = history;
  const kept = generations.findIndex((each) =>
    each.phase !== "done" || each.loss || isNeeded?.(each)
  );
  const count = kept < 0 ? generations.length : kept;
  if (count === 0) return;
  const traces = generations.slice(0, count).filter(({ print, mark }) => print || mark)
    .map((each) => {
      const { print, mark, fileId, mtime, birthtime, firstName, isMissed } = each;
      const offset = isMissed || isNeverCopied(each) ? each.offset : undefined;
      return { print, mark, fileId, mtime, birthtime, firstName, offset };
    });
  history.past = [...history.past, ...traces];
  history.generations = generations.slice(count);
}

/** A generation that was given up for lost, and has more than was delivered of it. */
export function isFoundAgain(trace: Trace, { places, given, live }: Plan): boolean {
  const file = given.has(trace) ? undefined : places.get(trace);
  const [{ print, offset }, length] = [trace, lengthOf(file && contentPrint(file))];
  const isHeader = print && mayBeHeader(print) &&
    (length === lengthOf(print) || print.firstLine.hash === live?.surface?.print?.firstLine.hash);
  return !isHeader && length > offset!;
}

/** `mayFill` says which of the files that are set aside as old may not be complete. */
export function pastAfter(
  past: readonly Trace[],
  plan: Plan,
  revived: Trace[],
  mayFill: (file: File) => boolean,
): readonly Trace[] {
  const followed = new Set(plan.followed.map(baseName));
  const anew = new Map([...plan.toRemember].map((file) => [file.info.id, file]));
  const mayBeInTransit = plan.mayBeSyncing && past.length - plan.places.size <= MOST_IN_TRANSIT;
  const kept = past.flatMap((trace, index) => {
    const file = plan.places.get(trace);
    const twin = !file && trace.isOld && anew.get(trace.fileId);
    if (plan.given.has(trace) || revived.includes(trace)) return [];
    if (twin && isAsLeft(trace, twin) && anew.delete(trace.fileId)) return trace;
    if (isBlank(trace) && twin) return [];
    // Without a live file, the whole folder may have moved.
    const isRecent = index >= past.length - REMEMBERED && !trace.isOld && !isHeader(trace, past);
    if (!file) {
      return isRecent || !plan.live || mayBeInTransit || followed.has(trace.name!) ? trace : [];
    }
    const found = { ...trace, ...traceOf(file, printIn(file, trace, plan)) };
    if (trace.print && lengthOf(found.print) > lengthOf(trace.print)) found.isOutgrown = true;
    const isSame = (Object.keys(found) as (keyof Trace)[]).every((key) =>
      found[key] === trace[key]
    );
    return isSame ? trace : found;
  });
  const old = [...anew.values()].filter(({ content }) =>
    !content || content.print || content.damage
  )
    .map((file) => ({
      ...traceOf(file, contentPrint(file)),
      isOld: true,
      mayFill: mayFill(file) || undefined,
      name: baseName(file.path),
      ...file.isAfar && { isAfar: true },
      ...plan.between.has(file) && { isBetween: true },
    }));
  const isSame = old.length === 0 && kept.length === past.length &&
    kept.every((trace, i) => trace === past[i]);
  return isSame ? past : [...old, ...kept];
}

/** Once its file is gone, it would only claim that of the next generation with no more. */
function isHeader({ print, offset }: Trace, past: readonly Trace[]): boolean {
  return print !== undefined && offset === undefined && isOneLine(print) &&
    past.slice(-LOOKALIKES).some((other) =>
      other.print && !isOneLine(other.print) && isSameSample(other.print.firstLine, print.firstLine)
    );
}

export function printIn(file: File, trace: Trace, { shortened }: Plan): Fingerprint | undefined {
  const seen = contentPrint(file);
  if (shortened.has(trace)) return shortened.get(trace);
  return seen ? extended(trace.print, seen) : trace.print;
}

export function traceOf({ info, surface }: File, print: Fingerprint | undefined): Trace {
  const { id: fileId, mtime, birthtime } = info;
  return { print, mark: surface!.mark, fileId, mtime, birthtime };
}
