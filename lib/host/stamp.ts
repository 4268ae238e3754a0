import type { FileInfo } from "./file_system.ts";

/** Deno gives the time of a rename or a deletion in whole seconds. */
export const COARSEST_CTIME_MS = 1000;

const FINEST_TICK_MS = 20;

/** A 52-bit hash of a file's id, size and times. A tree keeps thousands, and text takes more room. */
export type Stamp = number;
/** Stands in where a change might not show. No file has it, not even a missing one. */
export const NO_STAMP: Stamp = 0;
const MISSING: Stamp = -1;

const numbers = new Float64Array(3);
const words = new Int32Array(numbers.buffer);

/** Differs whenever the file has changed, provided that it was taken when {@link isSettled}. */
export function stampOf(info: FileInfo | undefined): Stamp {
  if (!info) return MISSING;
  const { id, size, mtime, ctime } = info;
  [numbers[0], numbers[1], numbers[2]] = [size, mtime, ctime];
  let [low, high] = [1, 1];
  for (let i = 0; i < id.length + words.length; i++) {
    const word = i < id.length ? id.charCodeAt(i) : words[i - id.length];
    low = Math.imul(low ^ (low >>> 16) ^ word, 0x85ebca6b);
    high = Math.imul(high ^ (high >>> 15) ^ low, 0x9e3779b1);
  }
  return 1 + (high >>> 0) * 2 ** 20 + (low >>> 12);
}

/** Some compressors round the mtime that they keep. */
export function toTheSecond(time: number): number {
  return time - time % 1000;
}

/** The mtimes that a copy may have, if it has kept this one. */
export function keptForms(mtime: number): number[] {
  return [mtime, toTheSecond(mtime)];
}

/** File times tick coarsely, in whole seconds on some file systems. */
function tickOf(time: number, other = time): number {
  return time % 1000 === 0 && other % 1000 === 0 ? 2000 : FINEST_TICK_MS;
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

/**
 * For how long a folder's stamp can be gone by before it is to be listed again. rsync and tar put its
 * mtime back, so under a ctime in whole seconds, a change may not show until that second is over.
 */
export function trustIn({ mtime, ctime }: FileInfo, time: number): number {
  const left = ctime + COARSEST_CTIME_MS - time;
  if (ctime % 1000 !== 0 || left < -FINEST_TICK_MS || left > COARSEST_CTIME_MS) return Infinity;
  return mtime < ctime ? 0 : Math.max(0, left);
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
