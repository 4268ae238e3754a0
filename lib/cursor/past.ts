// What a cursor says of the generations before its own.

import { baseName } from "../host/path.ts";
import { keptForms } from "../host/stamp.ts";
import { type Bookmark, endOf, MOST_BEHIND } from "../identify/bookmark.ts";
import { type History, isBlank, type Trace } from "../identify/history.ts";
import { DATE, sortingDateIn } from "../identify/names/dates.ts";
import { compareNumbers, numbersIn } from "../identify/names/numbers.ts";
import { isConventional, isPackedCopy, isPlausible } from "../identify/names/owners.ts";
import { areLikeTargets, fitsShape, shapeOf } from "../identify/names/shapes.ts";
import { bare, isPackedName } from "../identify/names/suffixes.ts";
import { merged } from "../identify/rows/merged.ts";

/** The copies that were old or have been delivered, oldest first. `path` may be a link to the log. */
export function pastInOrder({ home, past, shapes }: History, path: string): Trace[] {
  const [log, link] = [baseName(home), baseName(path)];
  const unread = past.filter(({ isOld }) => isOld);
  // One name speaks for its whole row. Those of delivered copies have been learned.
  const rows = new Set(
    unread.map(({ name = "" }) => name)
      .filter((name) => [isConventional, isPlausible, isPackedCopy].some((test) => test(log, name)))
      .map((name) => shapeOf(log, name)).concat(shapes.map(({ name }) => name)),
  );
  const rowShapes = [...rows];
  const isCopy = ({ name = "" }: Trace) =>
    rowShapes.some((shape) => fitsShape(log, name, shape)) ||
    (/\d/.test(log) && ["", link].some((each) => areLikeTargets(each, log, name)));
  const times = new Map(unread.map(({ name, mtime }) => [name, keptForms(mtime)]));
  // The first look unpacks only gzip. Other compressors give the time of the original that they keep.
  const isSecondForm = ({ name = "", mtime }: Trace) =>
    isPackedName(name) && !name.endsWith(".gz") && times.get(bare(name))?.includes(mtime);
  const copies = unread.filter((each) => !isBlank(each) && isCopy(each) && !isSecondForm(each))
    .map((trace) => ({
      trace,
      date: sortingDateIn(trace.name!),
      file: { path: trace.name!, info: trace },
    }))
    .sort((a, b) => a.date === b.date ? a.trace.mtime - b.trace.mtime : a.date < b.date ? -1 : 1);
  const old = merged([copies.filter(({ date }) => !date), copies.filter(({ date }) => date)]);
  // A copy that is compressed late may be given an mtime after that of the next.
  const [before, last] = [old.at(-2), old.at(-1)];
  if (before && before.date === last!.date && last!.trace.mark && !before.trace.mark) {
    old.splice(-2, 2, last!, before);
  }
  return [...old.map(({ trace }) => trace), ...past.filter(({ isOld }) => !isOld)];
}

export function previousOf(
  last: Trace | undefined,
  past: History["past"],
): Trace | "none" | "unknown" {
  if (last) return last.print || /^\d+-\d+-\d+$/.test(last.mark!) ? last : "unknown";
  return past.some((each) => !isBlank(each) && /\d/.test(each.name ?? "")) ? "unknown" : "none";
}

/** Without evidence, a counter still goes up if the newest generation has had the highest number. */
export function directionOf({ shapes, past, generations }: History): Bookmark["counts"] {
  const known = shapes.findLast(({ counts }) => counts)?.counts;
  if (known) return known;
  const numbers = [...past.slice(-MOST_BEHIND), ...generations.slice(-MOST_BEHIND)]
    .flatMap(({ firstName }) => firstName && !DATE.test(firstName) ? [numbersIn(firstName)] : []);
  const newest = numbers.pop()!;
  if (numbers.length > 0 && numbers.every((each) => compareNumbers(each, newest) < 0)) return "up";
}

/** Gives none if a copy has never been unpacked. */
export function endsOf(older: readonly Trace[]): Bookmark["ends"] {
  if (older.some(({ print }) => !print)) return;
  return [...new Set(older.map(({ print }) => endOf(print!)))];
}
