// rclone does not fetch a file that it finds equal, but gives it the new time. That is all that a
// rotation does to a mirror's live file if it has no lines before and after. A `touch` or a
// `copytruncate` does the same, so only the copies can show which it was.

import type { FileInfo } from "../host/file_system.ts";
import { type File, isSameFile, type LogFacts } from "./facts.ts";
import { isFetched, predatesItsBirth } from "./fetched.ts";
import { lengthOf, mayBeHeader } from "./fingerprint.ts";
import { type History, liveOf, type Trace } from "./history.ts";
import { isPackedName } from "./names/suffixes.ts";

type Facts = Pick<LogFacts, "history" | "live" | "files">;

/** Whether a log without lines has kept its file and its size, but not its mtime. */
export function hasNewTime(history: History, live: FileInfo): boolean {
  const ours = liveOf(history);
  return ours !== undefined && live.mtime > ours.mtime && live.size === lengthOf(ours.print) &&
    isSameFile(ours, live) && isLineless(ours);
}

/** Whether nothing else has changed, and its files may be a sync's, whose copies are yet to come. */
export function mayBeRetimed({ history, live, files }: Facts): boolean {
  if (!live || !hasNewTime(history, live.info)) return false;
  const ours = liveOf(history)!;
  if (ours.print && live.fits?.get(ours.print) !== "same") return false;
  const isWrittenHere = ({ info }: File) => info.mtime >= ours.mtime && !isFetched(info);
  return history.isMirror || (!files.some(isWrittenHere) &&
    (predatesItsBirth(ours) || files.some(({ info }) => isFetched(info))));
}

/** Whether a copy has been fetched since. A compressor keeps the mtime too, but makes only one. */
export function isRetimed(facts: Facts): boolean {
  if (!mayBeRetimed(facts)) return false;
  const { history, live, files } = facts;
  const fetched = files.filter((file) => isFetchedSince(live!, file));
  return fetched.length > 1 || fetched.some(({ path }) => history.isMirror || !isPackedName(path));
}

/** Whether a new copy has been fetched beside a log without lines, long after its time was set. */
export function hasLateCopy({ history, live, files }: Facts): boolean {
  const ours = liveOf(history);
  if (!ours || !live || live.info.mtime !== ours.mtime || !isLineless(ours)) return false;
  const fetched = files.filter((file) => isFetchedSince(live, file));
  if (fetched.length === 0) return false;
  // A compressor may round the mtime of a known copy down to the second.
  const known = new Set(
    [...history.past, ...history.generations].flatMap(({ mtime }) => [mtime, mtime - mtime % 1000]),
  );
  return fetched.some(({ info }) => !known.has(info.mtime));
}

function isFetchedSince(live: File, { info }: File): boolean {
  return isFetched(info) && info.birthtime! > live.info.mtime;
}

export function isLineless({ print }: Trace): boolean {
  return !print || mayBeHeader(print);
}
