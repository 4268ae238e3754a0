import type { FileInfo } from "./file_system.ts";

/** Differs whenever the file has changed, provided that it was taken when {@link isSettled}. */
export function stampOf(info: FileInfo | undefined): string {
  // Unlike a template, `join` makes one flat string. Thousands of these are kept.
  return info ? [info.id, info.size, info.mtime, info.ctime].join(" ") : "missing";
}

/** File times tick coarsely, in whole seconds on some file systems. */
function tickOf({ mtime, ctime }: FileInfo): number {
  return mtime % 1000 === 0 && ctime % 1000 === 0 ? 2000 : 20;
}

/** Until the tick of the last change is over, the next change may not show. */
export function isSettled(info: FileInfo, now: number): boolean {
  return Math.min(Math.abs(now - info.mtime), Math.abs(now - info.ctime)) > tickOf(info);
}
