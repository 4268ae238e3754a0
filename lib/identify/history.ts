// All that is remembered of a log. It is plain data, which a checkpoint saves.

import { dirName } from "../host/path.ts";
import { NONE } from "../none.ts";
import type { GapRecord, RotationRecord } from "../records.ts";
import { type Fingerprint, isLineless, keyOf, mayBeHeader } from "./fingerprint.ts";

/**
 * - `live`: the followed path names it.
 * - `renamed`: rotated away, but a late writer may still add to it.
 * - `copy`: rotated away and complete, so it is closed once it has been read.
 * - `lost`: nowhere to be found; the consumer has yet to be told.
 * - `done`: delivered.
 */
export type Phase = "live" | "renamed" | "copy" | "lost" | "done";

/** What it takes to know some content again. */
export interface Trace {
  /** Absent if it was empty, or has never been unpacked. */
  print?: Fingerprint;
  /** What `print` was before, if possible at the end of a line. It also checks a short copy. */
  earlier?: Fingerprint;
  /** What a copy in the making had of it. That checks a short copy too. */
  copied?: Fingerprint;
  /** Stands for the very bytes of the compressed file in which it was last seen. */
  mark?: string;
  /** The `id`, `mtime` and `birthtime` of that file, compressed or not. */
  fileId: string;
  mtime: number;
  birthtime?: number;
  /** It was never delivered: it was there at the start, or is not the log's at all. */
  isOld?: boolean;
  /** It is old only because another log has read it or it is a backup, so it may lie after a generation. */
  isBetween?: boolean;
  /** It came empty with a rotation or as a copy in the making, so it may be filled yet. */
  mayFill?: boolean;
  /** The name under which it was found to be so. */
  name?: string;
  /** It lay in a folder near the log, where no copy had been found. */
  isAfar?: boolean;
  /** Of a generation: the name of the first rotated file in which it was found. */
  firstName?: string;
  /** It has grown since it was let go, and the consumer has been told. */
  isOutgrown?: boolean;
  /** How far it has been delivered. Of the past, only a lost or deleted one has this, in case it turns up. */
  offset?: number;
  /** Absent once nothing else is kept of it. */
  phase?: Phase;
  /** The time of day at which that file was last found to have new bytes, or a new mtime. */
  seenAt?: number;
  /** That file has outlived the tick of its birth, so no later one has its inode and birth time. */
  isBirthSure?: boolean;
  /** No copy had any of it when its last bytes were seen, so each will have them all. */
  isUncopied?: boolean;
}

/** One physical log, from its first byte to its rotation. */
export interface GenerationState extends Trace {
  id: string;
  phase: Phase;
  /** The next byte to deliver. */
  offset: number;
  /** When it was rotated or last had new data, whichever is later. */
  activeAt: number;
  /** The encoding that its first bytes showed. */
  encoding?: string;
  /** The name under which it can be opened, once it is no longer live. */
  path?: string;
  /** Where it lay when a checkpoint was saved, if that is not beside the log. */
  folder?: string;
  /** Why it took over from the generation before, until the consumer has been told. */
  rotation?: RotationRecord["reason"];
  /** A loss in it, of which the consumer has yet to be told. */
  loss?: Loss;
}

export type Loss = Pick<GapRecord, "reason" | "message" | "file" | "bytes">;

/** How the files of a row are named, as `app.log.#`, and in which direction their counter runs. */
export interface Shape {
  name: string;
  counts?: "up" | "down";
}

/** Where rotated copies have been found: below `root`, with `#` for the numbers in `pattern`. */
export interface Place {
  root: string;
  pattern: string;
  /** Of many dated folders, those before this one have only old copies, and are not listed. */
  from?: string;
}

/** A related name that is no copy's, and what it was when it was last seen. */
export interface Neighbour {
  name: string;
  isEmpty: boolean;
  isAfar?: boolean;
}

export interface History<G extends GenerationState = GenerationState> {
  /** The log's real path, around which its rotated copies lie. */
  home: string;
  /** Oldest first. Only the last can be live. */
  generations: G[];
  /** What is old or delivered, and may still be on the disk. */
  past: readonly Trace[];
  /** What the log's rotations have taught. */
  shapes: readonly Shape[];
  places: readonly Place[];
  /** Those that have no trace in `past`, since their files are empty or away. */
  neighbours?: readonly Neighbour[];
  /** The kind of the last rotation. */
  cause?: RotationRecord["reason"];
  /** Its files are fetched from elsewhere, so each new state of one is a new file. */
  isMirror?: boolean;
  /** Its live file was fetched, and has only been given a later time since. */
  wasFetched?: boolean;
  /** An earlier generation of the log that it was before a move. */
  precedent?: Fingerprint;
  /** Since when there has been neither a live file nor a copy. */
  goneAt?: number;
  /** Set until the first look, at which every rotated copy is old. */
  isUnseen?: boolean;
  /** Set in its stead if the log is to start in one of them. */
  isSeeking?: boolean;
  /** In place of `past` after a checkpoint of version 1: copies with an earlier mtime are old. */
  since?: number;
}

/** How long a checkpoint keeps a log that is gone, unless a run lasts for its grace. */
export const KEEP_GONE_MS = 7 * 24 * 3600 * 1000;

/** It has all its fields from the start, since one that is added later takes more room. */
export function newHistory<G extends GenerationState>(home: string): History<G> {
  return {
    home,
    generations: [],
    past: NONE,
    shapes: NONE,
    places: NONE,
    neighbours: undefined,
    cause: undefined,
    isUnseen: true,
    isSeeking: undefined,
    since: undefined,
  };
}

/** A name under which the file of a trace has been seen. */
export function nameOf({ name, firstName }: Trace): string | undefined {
  return name ?? firstName;
}

/** Whether a generation has only ever been seen at the log's path. */
export function isNeverCopied({ isOld, firstName, mark }: Trace): boolean {
  return !isOld && !firstName && !mark;
}

export function liveOf<G extends Trace>({ generations }: { generations: G[] }): G | undefined {
  const last = generations.at(-1);
  if (last?.phase === "live") return last;
}

export function hasHadNoFile({ generations, cause }: History): boolean {
  return generations.length === 0 && !cause;
}

/** Whether a log has never been rotated, and was last seen empty or with what may be a header. */
export function hasNoLines(history: History): boolean {
  const live = liveOf(history);
  return live !== undefined && history.shapes.length === 0 && isLineless(live.print);
}

export function isUnfinished({ phase = "done" }: Trace): boolean {
  return phase !== "done" && phase !== "lost";
}

/** A header that has been taken for a whole copy. If it grows, that copy had merely stood still. */
export function isCopiedHeader({ phase, print }: Pick<Trace, "phase" | "print">): boolean {
  return phase === "copy" && print !== undefined && mayBeHeader(print);
}

/** The folder of a generation that is still being read, unless that is the log's. */
export function folderApart(
  generation: Readonly<GenerationState>,
  home: string,
): string | undefined {
  const folder = generation.path ? dirName(generation.path) : generation.folder;
  if (isUnfinished(generation) && folder !== dirName(home)) return folder;
}

/** Whether it stands for an empty file that was passed over. */
export function isBlank({ isOld = false, print, mark }: Trace): boolean {
  return isOld && !print && !mark;
}

/** Stands for the bytes of a file, compressed or not, unless it is empty. */
export function markOf({ mark, print }: Pick<Trace, "mark" | "print">): string | undefined {
  return mark ?? (print && keyOf(print));
}

/** Whether a rotated generation is still being read. */
export function isRotating({ generations }: Pick<History, "generations">): boolean {
  return generations.some((each) => isUnfinished(each) && each.phase !== "live");
}

/** The hashes of the first lines of what a log has seen last. Many may share the very first. */
export function firstLinesOf({ past, generations }: History): number[] {
  return [...past.slice(0, 2), ...past.slice(-1), ...generations.slice(-2)]
    .flatMap(({ print }) => print?.firstLine.hash ?? [])
    .concat(generations.at(-1)?.print?.secondLine?.hash ?? []);
}

/** Whether a log has never had any content, so that its file may yet turn out to be a copy. */
export function isNewcomer({ generations, past }: History): boolean {
  return past.length === 0 && !generations.some(({ print }) => print);
}
