// A hook may copy a whole row to a folder of the day. Under the same names, such backups would pass
// for older copies that have been filed there:
//
//     app.log.1  b    2026-12-20/app.log.1  b
//     app.log.2  a    2026-12-20/app.log.2  a

import { baseName, dirName } from "../../host/path.ts";
import { keptForms } from "../../host/stamp.ts";
import { MultiMap } from "../../multi_map.ts";
import { type Account, isLive } from "../account.ts";
import { NEWEST } from "../bounds.ts";
import { isAsLeft } from "../evidence/inode.ts";
import { beginsWith, type Deciding, type File, surfaceOf } from "../facts.ts";
import type { Trace } from "../history.ts";
import { filesIn, isSeries, type Row } from "../rows/row.ts";
import { backupsOf, setAside } from "./set_aside.ts";
import { firstLinesIn, hasLines, haveOneText, textOf } from "./text.ts";

/** Takes the backups out of a row whose files lie both beside the log and in other folders. */
export function* setAsideFiled(account: Account, row: Row): Deciding {
  // A link's targets are generations, in whichever folder.
  if (isSeries(row)) return;
  const home = dirName(account.log.history.home);
  const files = filesIn(row).filter((file) =>
    !isLive(account, file) && account.verdictOn(file)?.is !== "second container"
  );
  const beside = files.filter(({ path }) => dirName(path) === home);
  const filed = files.filter(({ path }) => dirName(path) !== home);
  if (beside.length === 0 || filed.length === 0) return;
  const { backups, unknown } = yield* sortOut(account, filed);
  const pairs = yield* pairsOf(unknown, beside);
  const isSure = backups.size > 0 || (yield* areSurelyBackups(pairs));
  if (!isSure && ![...pairs].some((pair) => cameAfterRotation(account, ...pair))) {
    for (const [file, original] of pairs) {
      if (yield* hasLines(file)) backupsOf(account).lookalikes.set(file, original);
    }
    return;
  }
  // Once the original has expired, the first of its backups counts.
  const rest = filed.filter((file) => !pairs.has(file) && !backups.has(file));
  const later = yield* pairsOf(unknown.filter((file) => !pairs.has(file)), rest);
  for (const [file, original] of [...pairs, ...later]) {
    setAside(account, { file, row }, { file: original, row }, isSure);
    backups.add(file);
  }
  row.entries = row.entries.filter(({ file }) => !backups.has(file));
}

/** Finds the files that were backups at the last look, and those that were not there. */
function* sortOut(
  account: Account,
  filed: File[],
): Deciding<{ backups: Set<File>; unknown: File[] }> {
  const traces = new MultiMap<string, Trace>();
  for (const trace of account.traces) traces.add(trace.fileId, trace);
  const [backups, unknown] = [new Set<File>(), [] as File[]];
  for (const file of filed.filter((each) => account.isUndecided(each))) {
    yield* surfaceOf(file);
    const trace = traces.get(file.info.id).find((each) => isAsLeft(each, file));
    if (!trace) unknown.push(file);
    if (!trace?.isBetween) continue;
    account.place(trace, file);
    backups.add(file);
  }
  return { backups, unknown };
}

/** For each suspect that repeats one of `originals`: its namesake, or else the oldest of those. */
function* pairsOf(suspects: File[], originals: File[]): Deciding<Map<File, File>> {
  const [pairs, byStart] = [new Map<File, File>(), new MultiMap<string | undefined, File>()];
  if (suspects.length === 0) return pairs;
  for (const file of originals.toSorted((a, b) => a.info.mtime - b.info.mtime)) {
    byStart.add(yield* firstLinesIn(file), file);
  }
  for (const file of suspects) {
    const start = yield* firstLinesIn(file);
    for (const original of start ? byStart.get(start, NEWEST) : []) {
      if (original === file) break;
      const mayBeIt = !pairs.has(file) || areNamesakes(file, original);
      if (mayBeIt && (yield* repeats(file, original))) pairs.set(file, original);
    }
  }
  return pairs;
}

/** One that is still being made has only the start. */
function* repeats(file: File, original: File): Deciding<boolean> {
  const { mtime } = file.info;
  const isOlder = mtime < original.info.mtime && !keptForms(original.info.mtime).includes(mtime);
  if (isOlder || dirName(file.path) === dirName(original.path)) return false;
  return yield* (yield* hasLines(file)) ? beginsWith(original, file) : haveOneText(original, file);
}

/** A generation that is filed by copying may equal the next, but not in its mtime, and seldom twice. */
function* areSurelyBackups(pairs: Map<File, File>): Deciding<boolean> {
  const textsByFolder = new Map<string, string | undefined>();
  for (const [file, original] of pairs) {
    if (!(yield* haveOneText(file, original))) continue;
    if (file.info.mtime === original.info.mtime && (yield* hasLines(file))) return true;
    if (!areNamesakes(file, original)) continue;
    const [folder, text] = [dirName(file.path), yield* textOf(file)];
    if ((textsByFolder.get(folder) ?? text) !== text) return true;
    textsByFolder.set(folder, text);
  }
  return false;
}

/** One that is filed to make room has mostly been copied before the live file is made. */
function cameAfterRotation({ renewedAt = Infinity }: Account, file: File, original: File): boolean {
  return file.info.mtime > renewedAt && areNamesakes(file, original) &&
    file.info.size === original.info.size;
}

function areNamesakes(a: File, b: File): boolean {
  return baseName(a.path) === baseName(b.path);
}
