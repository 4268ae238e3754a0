import type { FileInfo } from "../host/file_system.ts";

/** Differs whenever the file has changed, provided that it was taken when {@link isSettled}. */
export function stampOf(info: FileInfo | undefined): string {
  return info ? `${info.id} ${info.size} ${info.mtime} ${info.ctime}` : "missing";
}

/** File times tick coarsely. Until the tick of the last change is over, the next may not show. */
export function isSettled({ mtime, ctime }: FileInfo, now: number): boolean {
  const tick = mtime % 1000 === 0 && ctime % 1000 === 0 ? 2000 : 20;
  return Math.abs(now - mtime) > tick && Math.abs(now - ctime) > tick;
}
