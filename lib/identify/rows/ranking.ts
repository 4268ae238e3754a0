// Which reading of a row explains it best. Each measure counts against one, and beats all below it.

import { hasSureBirth, isAsLeft } from "../evidence/inode.ts";
import { type File, isSameFile } from "../facts.ts";
import { mayBeHeader } from "../fingerprint.ts";
import type { Trace } from "../history.ts";
import { counterOf } from "./entry.ts";
import { mostSkipped, mtimesBack, packedTooSoon, stepsBack } from "./misfits.ts";
import type { Reading } from "./reading.ts";
import type { Row } from "./row.ts";

type Measure = (reading: Reading, row: Row) => number | boolean;

/** What shows for good which way a counter runs. */
const EVIDENCE: Record<string, Measure> = {
  "known files are out of order": ({ misplaced }) => misplaced,
  "the counter has turned": ({ counts }, row) => row.counts !== undefined && counts !== row.counts,
  "new files lie before known ones": ({ strays, neverUnpacked }) =>
    Math.max(0, strays - neverUnpacked),
};

/** What only serves to choose. */
const HINTS: Record<string, Measure> = {
  "unknown files lie before known ones": ({ strays }) => strays,
  "a time is taken for a counter": ({ isUnlikely = false }, row) =>
    isUnlikely && row.knowsItsOldFiles,
  "fewer generations are found": (reading) => -countOf(reading, (each) => each.print ?? each.mark),
  "a damaged file passes for a header": (reading) =>
    countOf(reading, (trace, file) => file.content?.damage && isByHeader(trace, file)),
  // A shift in progress leaves out one number, and no more.
  "numbers are missing": (reading) => mostSkipped(reading) > 1,
  "a file is packed before an older one": ({ holders, found, isAnchored }, row) => {
    // In a row that has only just been found, an old copy may have been given a recent mtime.
    const isNewRow = isAnchored && !row.knowsItsOldFiles;
    return packedTooSoon(holders, (file) => isNewRow || isByHeader(found.get(file), file));
  },
  // Only a row that counts up, and whose old files are not remembered, leaves a ring to the times.
  "it takes a ring, or a shift that has moved nothing": (reading, row) => {
    const { isRing = false, isAnchored, isUnshifted } = reading;
    return isUnshifted ||
      (isRing && (isAnchored || row.hasOldBelow) && (row.counts !== "up" || row.knowsItsOldFiles));
  },
  "fewer files are just as they were left": (reading) => -countOf(reading, isAsFound),
  "the newest is no copy in the making": ({ endsWithCopy }) => !endsWithCopy,
  "a short copy has less": ({ shortCopy }) => -shortCopy,
  "headers or empty files lie before known ones": ({ slightStrays }) => slightStrays,
  "no old file has made room": ({ counts, found }, row) =>
    counts === "down" && (row.hasOldBelow || row.hasOldRising) &&
    ![...found.values()].some(({ isOld }) => isOld),
  "the lines' times step back": ({ holders }) =>
    stepsBack(holders, (file) => file.firstTime ?? NaN),
  "fewer inodes are kept": (reading) => -countOf(reading, isByInode),
  "a truncated log takes a late writer": ({ filled }) => filled,
  // An empty file is older than the lines that a late writer adds to the one before.
  "mtimes step back": ({ holders }) => mtimesBack(holders.filter(({ info }) => info.size > 0)),
  // A rotation that packs the copy before leaves that a little newer than the plain one.
  "a file is packed just after an older one": ({ holders }) =>
    packedTooSoon(holders, (plain, packed) => packed.info.mtime - plain.info.mtime < 60_000),
  "a shifted row does not end at 0 or 1": ({ counts, entries }) =>
    counts === "down" && counterOf(entries.at(-1)!)! > 2,
};

const MEASURES = [...Object.values(EVIDENCE), ...Object.values(HINTS)];

/** The best first. Equal ones keep their order. */
export function ranked(readings: Reading[], row: Row): Reading[] {
  return readings.toSorted((a, b) => compare(MEASURES, a, b, row));
}

export function isDisproved(rival: Reading, best: Reading, row: Row): boolean {
  return compare(Object.values(EVIDENCE), best, rival, row) < 0;
}

function compare(measures: Measure[], a: Reading, b: Reading, row: Row): number {
  for (const measure of measures) {
    const difference = Number(measure(a, row)) - Number(measure(b, row));
    if (difference !== 0) return difference;
  }
  return 0;
}

function countOf({ found }: Reading, test: (trace: Trace, file: File) => unknown): number {
  return [...found].filter(([file, trace]) => test(trace, file)).length;
}

/** A generation that is read from its deleted original knows its copy only by the mark. */
function isAsFound(trace: Trace, file: File): boolean {
  const { phase, mark } = trace;
  return mark && phase === "renamed" ? mark === file.surface!.mark : isAsLeft(trace, file);
}

/** Nothing else says that a file was a generation that was empty, so that takes a sure birth. */
function isByInode(trace: Trace, { info, surface }: File): boolean {
  return isSameFile(trace, info) && trace.mark === surface!.mark &&
    Boolean(trace.print ?? trace.mark ?? hasSureBirth(trace));
}

/** Whether nothing but a header says that a file holds a generation. */
function isByHeader(trace: Trace | undefined, file: File): boolean {
  return trace?.print !== undefined && mayBeHeader(trace.print) &&
    !(isSameFile(trace, file.info) && hasSureBirth(trace));
}
