// A row is the files of one shape, such as `app.log.3.gz`, `app.log.2.gz` and `app.log.1`.

import { baseName, dirName } from "../../host/path.ts";
import { type File, type LogFacts, mayBeLog } from "../facts.ts";
import { hasNoLines, type Shape } from "../history.ts";
import { isFetched } from "../mirror/fetched.ts";
import { dateIn, isDatedBelow, momentIn, startsWithDate, YEAR_MS } from "../names/dates.ts";
import { blank, numbersIn } from "../names/numbers.ts";
import {
  isCalledAfter,
  isCalledCopy,
  isConventional,
  isNumbered,
  isPackedCopy,
  isPlausible,
  isRelated,
  partsOf,
} from "../names/owners.ts";
import {
  areLikeTargets,
  bareShapeOf,
  fitsShape,
  isAllNumbers,
  seriesOf,
  shapeOf,
} from "../names/shapes.ts";
import { spellingsOf } from "../names/spelling.ts";
import { isPackedName } from "../names/suffixes.ts";
import { isDotted, neighbourAt } from "../neighbours.ts";
import { counterOf, type Entry } from "./entry.ts";
import { entriesOf } from "./folders.ts";
import type { Order } from "./order.ts";

/** A counter this far above the one before it is something else, such as a process id. */
export const FAR = 100;

export interface Row {
  readonly name: string;
  /**
   * - `learned`: a generation has turned up in it before, or the `rotated` option names it.
   * - `conventional`: only a copy would have such a name.
   * - `plausible`: a first rotation might have made it, though another program might too.
   * - `far`: its counter is far outside the row of that name.
   */
  standing: "learned" | "conventional" | "plausible" | "other" | "far";
  /** Oldest first, once the row has been matched. The live file is in it if it has the shape. */
  entries: Entry[];
  /** The direction of its counter: as evidence has shown it, and as it is taken to be now. */
  counts?: Shape["counts"];
  direction?: Shape["counts"];
  /** For a log with a goal: how else it may be read, the likeliest first. */
  otherOrders?: Order[];
  /** All files of its shape, if they have a number twice and this row is only a part of them. */
  whole?: Entry[];
  /** Whether what was old in it is remembered, so that an unknown file is news. */
  knowsItsOldFiles: boolean;
  /** Some of its names were there before. */
  hasNeighbours: boolean;
  /** Its names may be those of logs, but it has shifted, or a generation is nowhere else. */
  hasCopies?: boolean;
  /** Other logs have this shape. */
  hasLogs: boolean;
  /** One of them was there at the start, and has a lower number than all files of the row. */
  hasOldBelow: boolean;
  /** Of those that were there at the start, the higher numbers were written later. */
  hasOldRising: boolean;
}

/** Sorts `files` into rows, those in which a generation is most likely to be first. */
export function rowsOf(log: LogFacts, files: readonly File[]): Row[] {
  const groups = byShape(log, files);
  const taken = new Set(log.followed.map((path) => shapeIn(log, path)));
  return [...groups].flatMap(([shape, files]) =>
    splitFar(rowOf(log, shape, files, taken.has(shape)))
  )
    .sort((a, b) => rankOf(a) - rankOf(b));
}

/** The further copies of a day, which have a counter after their date, go with its first. */
function byShape(log: LogFacts, files: readonly File[]): Map<string, File[]> {
  const groups = new Map<string, File[]>();
  const shapes = files.map(({ path }) => shapeIn(log, path));
  const [present, own] = [new Set(shapes), baseName(log.history.home)];
  for (const [index, file] of files.entries()) {
    const mayJoin = present.size > 1 && !isSeries({ name: shapes[index] });
    const first = mayJoin && bareShapeOf(own, baseName(file.path));
    const shape = first && present.has(first) ? first : shapes[index];
    if (!groups.get(shape)?.push(file)) groups.set(shape, [file]);
  }
  return groups;
}

export function mayHoldCopies({ standing }: Pick<Row, "standing">): boolean {
  return standing !== "other" && standing !== "far";
}

/** A sync would not have left `app-1.log` the time at which it was written here. */
export function isRatherNeighbour({ standing, name }: Row, { info }: File): boolean {
  return standing === "plausible" && !isDotted(name) && !isFetched(info);
}

/** Whether none of its files lies beside the log. */
export function isApart({ history }: LogFacts, { entries }: Row): boolean {
  return entries.every(({ file }) => dirName(file.path) !== dirName(history.home));
}

export function isDated({ name }: Row): boolean {
  return /##|#\D#\D#/.test(name);
}

export function filesIn({ entries }: Pick<Row, "entries">): File[] {
  return entries.map(({ file }) => file);
}

function rowOf(log: LogFacts, shape: string, files: File[], hasLogs: boolean): Row {
  const { history: { home, shapes, since }, live, goal } = log;
  const name = baseName(home);
  const isTwinned = files.some(({ info }) => info.id === live?.info.id);
  const hasMoved = live !== undefined && dirName(live.path) !== dirName(home);
  const hasLive = live && !isTwinned && (shape !== name || hasMoved) &&
    [seriesIn(log), blank(baseName(live.path)), baseName(live.path)].includes(shape);
  const entries = entriesOf(
    shape === seriesIn(log) ? baseName(log.path) : hasLive ? "" : name,
    hasLive ? [...files, live] : files,
  );
  const standing = standingOf(log, shape, files);
  return {
    name: shape,
    standing,
    entries,
    counts: shapes.find((each) => each.name === shape)?.counts ??
      (typeof goal === "object" && "id" in goal ? goal.counts : undefined),
    knowsItsOldFiles: since === undefined && !(hasMoved && hasLive),
    hasLogs,
    hasNeighbours: standing === "plausible" &&
      files.some((file) => !isPackedName(file.path) && neighbourAt(log.history, file)),
    ...hasLogs ? oldLogsIn(log, shape, entries) : { hasOldBelow: false, hasOldRising: false },
  };
}

function standingOf(log: LogFacts, shape: string, files: File[]): Row["standing"] {
  const { history: { home, shapes }, goal } = log;
  const some = (test: (log: string, name: string) => boolean, among = files) =>
    among.some(({ path }) => test(baseName(home), baseName(path)));
  // The `rotated` glob may match other logs' copies too, but those would have a name of their own.
  const isMeant = (log: string, name: string) =>
    goal !== undefined || isRelated(log, name) ||
    (shapes.length === 0 && (isCalledAfter(log, name) || isAllNumbers(name)));
  const isLearned = shapes.some(({ name }) => name === shape) || shape === seriesIn(log) ||
    some(isMeant, files.filter(({ isNamed }) => isNamed));
  if (isLearned) return "learned";
  if (some(isConventional)) return "conventional";
  // `app.log.backup` is no other program's log, as `app-backup.log` may be.
  const mayBeFirstCopy = hasNoLines(log.history) && shape.startsWith(baseName(home)) &&
    some(isCalledCopy, files.filter(({ isSelected }) => !isSelected));
  if (mayBeFirstCopy) return "conventional";
  if (some(isPlausible) || some(isPackedCopy)) return "plausible";
  if (files.every((file) => mayBeDated(baseName(home), file))) return "plausible";
  const sorted = files.filter(({ isAfar, path }) => isAfar && isDatedBelow(home, dirName(path)));
  return some(isNumbered, sorted) ? "plausible" : "other";
}

/** Only its mtime shows that `app-26-12-20.log` or `app-1797724800.log` begins with a date. */
function mayBeDated(log: string, { path, info: { mtime } }: File): boolean {
  const [, added] = partsOf(log, baseName(path));
  if (!dateIn(added) || !isNumbered(log, baseName(path))) return false;
  return spellingsOf([{ added, mtime }]).flat().some(startsWithDate) ||
    (/^\D*\d{10}/.test(added) && Math.abs(momentIn(added) - mtime) < YEAR_MS);
}

/** Each file whose counter is far above the rest becomes a row of its own. */
function splitFar(row: Row): Row[] {
  const far = row.counts === "up" ? Infinity : firstFar(row.entries);
  const isFar = (entry: Entry) => counterOf(entry)! >= far;
  return [
    { ...row, entries: row.entries.filter((entry) => !isFar(entry)) },
    ...row.entries.filter(isFar).map((each): Row => ({ ...row, standing: "far", entries: [each] })),
  ];
}

/** `app.log.bak` and `app.log.gz` may be spare copies, and `app-1.log` a log, so other rows go first. */
function rankOf({ standing, name, entries }: Row): number {
  const isSpare = standing === "conventional"
    ? !name.includes("#")
    : standing === "plausible" && entries.some(({ file }) => mayBeLog(file));
  return ["learned", "conventional", "plausible", "spare", "other", "far"]
    .indexOf(isSpare ? "spare" : standing);
}

function oldLogsIn(log: LogFacts, shape: string, entries: Entry[]) {
  const followed = new Set(log.followed.map(baseName));
  const lowest = entries.reduce((least, entry) => Math.min(least, counterOf(entry)!), Infinity);
  const old = oldFilesIn(log, shape, (name) => followed.has(name));
  return {
    hasOldBelow: old.some(({ counter }) => counter < lowest),
    hasOldRising: old.length > 1 && old.slice(1).every(({ mtime }, i) => mtime > old[i].mtime),
  };
}

/** Whether the compressed files from before the start counted down to the newest. */
export function hasOldFalling(log: LogFacts, { name }: Row): boolean {
  const old = oldFilesIn(log, name, isPackedName);
  return old.length > 1 &&
    old.slice(1).every(({ mtime, counter }, i) =>
      mtime < old[i].mtime && counter === old[i].counter + 1
    );
}

/** What is remembered of some old files of a shape, by their counters. */
function oldFilesIn(log: LogFacts, shape: string, isWanted: (name: string) => boolean) {
  return log.history.past.flatMap(({ name = "", mtime }) => {
    if (!isWanted(name) || shapeIn(log, name) !== shape) return [];
    return { mtime, counter: Number(numbersIn(partsOf(baseName(log.history.home), name)[1])[0]) };
  }).sort((a, b) => a.counter - b.counter);
}

/** The name of its row, as far as the log has learned that. */
export function shapeIn(log: LogFacts, path: string): string {
  const [name, own, series] = [baseName(path), baseName(log.history.home), seriesIn(log)];
  if (series && areLikeTargets(baseName(log.path), own, name)) return series;
  const [shape, { shapes }] = [shapeOf(own, name), log.history];
  if (shapes.some((each) => each.name === shape)) return shape;
  return shapes.find((each) => fitsShape(own, name, each.name))?.name ?? shape;
}

/** Whether a file of this name would be in the row. */
export function fitsRow(log: LogFacts, path: string, { name }: Row): boolean {
  return shapeIn(log, path) === name ||
    bareShapeOf(baseName(log.history.home), baseName(path)) === name;
}

/** The targets of a link that moves make one row, whatever numbers they have. */
function seriesIn(log: LogFacts): string | undefined {
  const { path, history: { home, shapes }, live, goal } = log;
  const name = baseName(live?.path ?? home);
  // A ring can bring a link such as `app.log` back to `app.log.3` between two looks.
  const [start, added] = partsOf(baseName(path), name);
  const isCounted = start !== "" && /^\.\d{1,3}$/.test(added);
  const mayHavePast = goal || (live && live.path !== home);
  const hasPast = shapes.some(isSeries) ||
    (mayHavePast && name !== baseName(path) && /\d/.test(name));
  const isUnlinked = log.hasLostLink && /\d/.test(name);
  if (name === baseName(home) && !isCounted && !hasPast && !isUnlinked) return;
  if (areLikeTargets(baseName(path), baseName(home), name)) return `~${seriesOf(name)}#`;
}

export function isSeries({ name }: Pick<Shape, "name">): boolean {
  return name.startsWith("~");
}

function firstFar(entries: Entry[]): number {
  const counters = entries.flatMap((entry) => counterOf(entry) ?? []).sort((a, b) => a - b);
  if (!(counters[0] <= 2)) return Infinity;
  return counters.find((counter, i) => counter - counters[i - 1] > FAR) ?? Infinity;
}
