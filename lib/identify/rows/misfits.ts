// What speaks against an order of files.

import type { File } from "../facts.ts";
import type { Shape } from "../history.ts";
import { bare, isPackedName } from "../names/suffixes.ts";
import type { Entry } from "./entry.ts";

/** A higher number is seldom that of a shift, and may as well be a process id. */
export const MOST_SHIFTED = 1000;

/** How many counters are missing between two. A ring goes on at 0 or 1. */
export function skipped(from = NaN, to = NaN, counts?: Shape["counts"]): number {
  const isCounted = Math.min(from, to) < MOST_SHIFTED && !(counts === "up" && to <= 1);
  return isCounted ? Math.max(0, Math.abs(to - from) - 1) : 0;
}

/** For the choice of an order, a padded number will do as a counter too. */
export function mostSkipped(
  { entries, counts }: { entries: Entry[] } & Pick<Shape, "counts">,
): number {
  const all = entries.map(({ numbers }) => numbers.length === 1 ? Number(numbers[0]) : NaN);
  return all.reduce((most, each, i) => Math.max(most, skipped(all[i - 1], each, counts)), 0);
}

/** How often a file is older than the one before it. */
export function stepsBack(files: File[], timeOf: (file: File) => number): number {
  const times = files.map(timeOf).filter((time) => !Number.isNaN(time));
  return times.filter((time, i) => time < times[i - 1]).length;
}

/** A copy that is compressed late may be given an mtime after that of the next. */
export function mtimesBack(files: File[]): number {
  return files.slice(1).filter(({ info, path }, i) =>
    info.mtime < files[i].info.mtime && (isPackedName(path) || !isPackedName(files[i].path))
  ).length;
}

/** How often a compressed file follows a plain one, with no later time or sure place to speak for it. */
export function packedTooSoon(
  files: File[],
  isGuessed: (plain: File, packed: File) => boolean,
): number {
  return files.slice(1).filter((file, i) => {
    const before = files[i];
    return isPackedName(file.path) && !isPackedName(before.path) &&
      bare(file.path) !== before.path &&
      (file.info.mtime <= before.info.mtime || isGuessed(before, file));
  }).length;
}
