// What the first sight of a log after a restart says.

import { isForbidden, isMissing } from "../host/errors.ts";
import type { FileInfo, FileSystem } from "../host/file_system.ts";
import { dirName } from "../host/path.ts";
import { isSettled } from "../host/stamp.ts";
import { isSameFile } from "../identify/facts.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import { type History, liveOf } from "../identify/history.ts";

/** A reboot may give the device another number, while the inodes on it keep theirs. */
export function renumber({ past, generations }: History, { id }: FileInfo): void {
  const device = /^[^:]*:/.exec(id)?.[0];
  for (const each of device ? [...past, ...generations] : []) {
    each.fileId = each.fileId.replace(/^[^:]*:/, device!);
  }
}

/** The nearest folder above a path that is there, for the number of its device. */
export function folderAbove(fs: FileSystem, path: string): FileInfo | undefined {
  for (let folder = dirName(path); path !== folder; [path, folder] = [folder, dirName(folder)]) {
    try {
      return fs.stat(fs.realPath(folder));
    } catch (error) {
      if (isForbidden(error)) return;
      if (!isMissing(error)) throw error;
    }
  }
}

export function isUntouchedSinceSave(history: History, info: FileInfo): boolean {
  const live = liveOf(history);
  if (!live || !isSameFile(live, info)) return false;
  const { print, mtime, activeAt, seenAt = activeAt } = live;
  return info.size === lengthOf(print) && info.mtime === mtime && info.ctime <= seenAt &&
    isSettled(info, seenAt, seenAt);
}
