// A hook may copy a whole row to a folder of the day. Under the same names, such backups would pass
// for older copies that have been filed there. But those would be older than all that are left:
//
//     app.log.1  b    2026-12-20/app.log.1  b    backups
//     app.log.2  a    2026-12-20/app.log.2  a

import { baseName, dirName } from "../../host/path.ts";
import { keptForms } from "../../host/stamp.ts";
import { MultiMap } from "../../multi_map.ts";
import { type Account, isLive } from "../account.ts";
import { NEWEST } from "../bounds.ts";
import { isAsLeft } from "../evidence/inode.ts";
import { beginsWith, type Deciding, type File, surfaceOf } from "../facts.ts";
import type { Trace } from "../history.ts";
import { filesIn, type Row } from "../rows/row.ts";
import { setAside } from "./set_aside.ts";
import { firstLinesIn, hasLines, haveOneText } from "./text.ts";

/** Takes the backups out of a row whose files lie both beside the log and in other folders. */
export function* setAsideFiled(account: Account, row: Row): Deciding {
  const home = dirName(account.log.history.home);
  const files = filesIn(row).filter((file) =>
    !isLive(account, file) && account.verdictOn(file)?.is !== "second container"
  );
  const beside = files.filter(({ path }) => dirName(path) === home);
  const filed = files.filter(({ path }) => dirName(path) !== home);
  if (beside.length === 0 || filed.length === 0) return;
  const { backups, unknown } = yield* sortOut(account, filed);
  const pairs = yield* pairsOf(unknown, beside);
  const isSure = backups.size > 0 || [...pairs].some(([file, original]) => isAlike(file, original));
  // Once the original has expired, the first of its backups counts.
  const rest = filed.filter((file) => !pairs.has(file) && !backups.has(file));
  const later = isSure ? yield* pairsOf(unknown.filter((file) => !pairs.has(file)), rest) : [];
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

/** For each suspect that repeats one of `originals`, the oldest of those. */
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
      if (!pairs.has(file) && (yield* repeats(file, original))) pairs.set(file, original);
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

function isAlike(a: File, b: File): boolean {
  return baseName(a.path) === baseName(b.path) || a.info.mtime === b.info.mtime;
}
