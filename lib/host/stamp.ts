import type { FileInfo } from "./file_system.ts";

/** Deno gives the time of a rename or a deletion in whole seconds. */
export const COARSEST_CTIME_MS = 1000;

/** A turn asks for one stamp several times, and keeps it in more than one place. */
let last = { id: "", size: NaN, mtime: NaN, ctime: NaN, stamp: "" };

/** Differs whenever the file has changed, provided that it was taken when {@link isSettled}. */
export function stampOf(info: FileInfo | undefined): string {
  if (!info) return "missing";
  const { id, size, mtime, ctime } = info;
  if (id !== last.id || size !== last.size || mtime !== last.mtime || ctime !== last.ctime) {
    // Unlike a template, `join` makes one flat string. Thousands of these are kept.
    last = { id, size, mtime, ctime, stamp: [id, size, mtime, ctime].join(" ") };
  }
  return last.stamp;
}

/** File times tick coarsely, in whole seconds on some file systems. */
function tickOf(time: number, other = time): number {
  return time % 1000 === 0 && other % 1000 === 0 ? 2000 : 20;
}

/**
 * Until the tick of the last change is over, the next change may not show. The file was examined
 * between two times of day, which are far apart if the process was held up.
 */
export function isSettled(
  info: Pick<FileInfo, "mtime" | "ctime">,
  from: number,
  until: number,
): boolean {
  const tick = tickOf(info.mtime, info.ctime);
  const isApart = (time: number) =>
    time < Math.min(from, until) - tick || time > Math.max(from, until) + tick;
  return isApart(info.mtime) && isApart(info.ctime);
}

/** Whether a file that is made after this time of day has another birth time. */
export function isPastBirth({ birthtime }: Pick<FileInfo, "birthtime">, time: number): boolean {
  return birthtime !== undefined && time - birthtime > tickOf(birthtime);
}

/**
 * What is kept for long ends up in the old heap, so an equal one is not replaced. Nor is `info`
 * itself kept, or V8 would learn to put the result of every `stat` there.
 */
export function toKeep(info: FileInfo, kept: FileInfo | undefined): FileInfo {
  const keys = Object.keys(info) as (keyof FileInfo)[];
  return kept && keys.every((key) => kept[key] === info[key]) ? kept : { ...info };
}
