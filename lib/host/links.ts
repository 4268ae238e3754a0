import { codeOf, isForbidden, isMissing, unlessMissing } from "./errors.ts";
import type { FileSystem } from "./file_system.ts";
import { baseName, dirName, isAbsolute, join } from "./path.ts";

const MOST_HOPS = 8;

/** The real path that a dangling link's target will have, if its folder is there. */
export function awaitedTargetOf(fs: FileSystem, link: string): string | undefined {
  try {
    for (let [path, hops] = [link, 0]; hops < MOST_HOPS; hops++) {
      const target = fs.readLink?.(path);
      if (!target) return;
      const next = isAbsolute(target) ? target : join(dirName(path), target);
      path = join(fs.realPath(dirName(next)), baseName(next));
      if (!isLink(fs, path)) return path;
    }
  } catch (error) {
    // EINVAL: it is no link any more.
    if (!isMissing(error) && !isForbidden(error) && codeOf(error) !== "EINVAL") throw error;
  }
}

function isLink(fs: FileSystem, path: string): boolean {
  return unlessMissing(() => fs.lstat(path))?.kind === "symlink";
}
