import { isForbidden, isMissing } from "../host/errors.ts";
import type { FileSystem } from "../host/file_system.ts";
import { baseName, below, dirName, join } from "../host/path.ts";
import type { History, Place } from "../identify/history.ts";

/** A folder on the way to a log may be moved, and a link left in its place. */
export function respell(fs: FileSystem, history: History): void {
  const folder = dirName(history.home);
  try {
    const real = fs.realPath(folder);
    if (real === folder) return;
    [history.places, history.home] = [placesIn(real, history), join(real, baseName(history.home))];
  } catch (error) {
    if (!isMissing(error) && !isForbidden(error)) throw error;
  }
}

/** Where a log's copies lie once its folder has this path. */
export function placesIn(folder: string, { home, places }: History): Place[] {
  return places.map(({ root, ...place }) => {
    const rest = below(dirName(home), root);
    return { ...place, root: rest === undefined ? root : join(folder, rest) };
  });
}
