// rclone does not fetch a file that it finds equal, but gives it the new time. That is all that a
// rotation does to a mirror's live file if it is empty, or has only a header, before and after.

import type { FileInfo } from "../host/file_system.ts";
import { COARSEST_CTIME_MS } from "../host/stamp.ts";
import { type File, isSameFile } from "../identify/facts.ts";
import { isFetched, predatesItsBirth } from "../identify/fetched.ts";
import { lengthOf, mayBeHeader } from "../identify/fingerprint.ts";
import { type History, liveOf } from "../identify/history.ts";
import { isPackedName } from "../identify/names/suffixes.ts";

/** Whether a log without lines is as it was, but for its mtime. */
export function hasOnlyNewTime(history: History, live: FileInfo): boolean {
  const ours = liveOf(history);
  return ours !== undefined && live.mtime !== ours.mtime && live.size === lengthOf(ours.print) &&
    isSameFile(ours, live) && (!ours.print || mayBeHeader(ours.print));
}

/** Whether a sync has done that, and no `copytruncate`. `files` are the others of its family. */
export function isRetimed(history: History, live: FileInfo, files: readonly File[]): boolean {
  if (!hasOnlyNewTime(history, live)) return false;
  if (history.isMirror) return true;
  const ours = liveOf(history)!;
  // A truncation leaves no ctime later than the mtime, but in whole seconds a sync need not either.
  const isSet = live.mtime < live.ctime;
  if (!isSet && live.ctime % COARSEST_CTIME_MS !== 0) return false;
  // A compressor keeps the mtime too, but makes only one file after a truncation.
  const later = files.filter(({ info }) => isFetched(info) && info.birthtime! > live.mtime);
  const isBrought = ({ path, info }: File) =>
    isFetched(info) && (isSet || later.length > 1 || !isPackedName(path));
  const isNew = ({ info }: File) => info.mtime >= ours.mtime;
  return (predatesItsBirth(ours) || files.some(isBrought)) && files.filter(isNew).every(isBrought);
}
