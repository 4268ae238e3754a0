import type { Fingerprint } from "./fingerprint.ts";
import type { Shape, Trace } from "./history.ts";

/** A generation that still has something to deliver lies no further behind the newest one read. */
export const MOST_BEHIND = 16;
/** After more rotations than this, the order of the copies is no guess any more. */
export const FEW = 8;

/** A place in a log, by which it is found again with no other knowledge of the log. */
export interface Bookmark {
  /** The generation's id. */
  id: string;
  offset: number;
  print: Fingerprint;
  /** Stands for the file in which the generation was last seen. */
  inode: number;
  mtime: number;
  /** The generation before, which tells this one from older ones with the same header. */
  previous: Previous;
  /** Generations before that one which still had something to deliver, such as half a line. */
  owed?: Pick<Bookmark, "id" | "offset" | "print">[];
  /** How many older generations were known. With no previous one: how many headers there may be. */
  older: number;
  /** How many of the last of those had only its header. Such files fit in either order of a row. */
  headers?: number;
  /** `endOf` for each older one while they are `FEW`. Later for the last few, if `print` fits them too. */
  ends?: number[];
  counts?: Shape["counts"];
  /** It is the end of a file that was too old to follow, so nobody minds if that is deleted. */
  isResting?: boolean;
}

export type Previous =
  | "none"
  | "unknown"
  | (Pick<Trace, "print" | "mark" | "mtime"> & {
    /** Present if it had more to deliver, or might get more from a late writer. */
    unfinished?: Pick<Bookmark, "id" | "offset">;
  });

/**
 * Where a log starts whose copies are not simply old: at its oldest, at a time, at a bookmark, or if
 * it is itself a compressed file, at a position in that.
 */
export type Goal = "oldest" | "position" | { time: number } | Bookmark;

/** A place in a file, with the encoding if it is past what shows that. */
export interface Position {
  offset: number;
  encoding?: string;
}

/** Equal for one file, also after a reboot that gives its device another number. */
export function inodeNumber(fileId: string, birthtime = 0): number {
  const text = `${fileId.slice(fileId.indexOf(":") + 1)} ${birthtime}`;
  return [...text].reduce((sum, each) => (Math.imul(sum, 65599) + each.charCodeAt(0)) >>> 0, 0);
}

/** Tells a generation from the few others of its log, in three bytes of a cursor. */
export function endOf({ witness }: Fingerprint): number {
  return witness.hash % 2 ** 21;
}
