import type { OpenFile } from "../host/file_system.ts";
import type { GapRecord, RotationRecord } from "../records.ts";
import type { Fingerprint, Sample } from "./fingerprint.ts";

/**
 * - `live`: the followed path names it.
 * - `renamed`: rotated away, but a late writer may still add to it.
 * - `copy`: rotated away and complete, so it is closed once it has been read.
 * - `lost`: nowhere to be found; the consumer has yet to be told.
 * - `done`: remembered only so that it is not taken for a new generation.
 */
export type Phase = "live" | "renamed" | "copy" | "lost" | "done";

/** What must be remembered of a generation to carry on with it later. */
export interface GenerationState {
  id: string;
  phase: Phase;
  /** The next byte to deliver. */
  offset: number;
  /** Absent while the generation is empty. */
  print?: Fingerprint;
  /** The `id` and `mtime` of the file in which it was last seen. */
  fileId: string;
  mtime: number;
  /** When it was rotated or last had new data, whichever is later. */
  activeAt: number;
  /** The encoding that its first bytes showed. */
  encoding?: string;
  /** Why it took over from the generation before, until the consumer has been told. */
  rotation?: RotationRecord["reason"];
  /** A loss in it or after it, of which the consumer has yet to be told. */
  gap?: GapRecord["reason"];
}

/** One physical log, from its first byte to its rotation. */
export interface Generation extends GenerationState {
  /** Absent when it is finished, or has been closed to save handles, or must be found again. */
  file?: OpenFile;
  /** The name under which it was last seen, once it is no longer live. */
  path?: string;
  /** The file's stamp when it was last read to its end. While that holds, it need not be opened. */
  idleStamp?: string;
  /** It was lost to a truncation, so a copy may yet turn up. */
  wasTruncated?: boolean;
  /** The last bytes that were delivered, if they ended a full block. */
  seam?: Sample;
  /** Where to stop, if only what is there now is wanted. */
  limit?: number;
}

/** All that is known of one log. */
export interface History<G extends GenerationState = Generation> {
  /** Oldest first. Only the last can be live. */
  generations: G[];
  /** The log's real path, around which its rotated copies lie. */
  home: string;
  /** No generation that is still unknown has an earlier mtime. Absent before the first survey. */
  since?: number;
  /** The naming scheme of the last rotation, and its kind. */
  scheme?: string;
  cause?: RotationRecord["reason"];
}

export function liveOf({ generations }: History): Generation | undefined {
  const last = generations.at(-1);
  if (last?.phase === "live") return last;
}

export function newId(): string {
  const half = () => Math.floor(Math.random() * 36 ** 8).toString(36).padStart(8, "0");
  return half() + half();
}

export function newGeneration(fields: Omit<Generation, "id" | "offset">): Generation {
  return { id: newId(), offset: 0, ...fields };
}

export function isUnfinished({ phase }: GenerationState): boolean {
  return phase !== "done" && phase !== "lost";
}

export function closeFile(generation: Generation): void {
  const { file } = generation;
  generation.file = undefined;
  file?.close();
}
