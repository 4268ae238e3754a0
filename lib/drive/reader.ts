import type { Clock } from "../host/clock.ts";
import type { FileSystem } from "../host/file_system.ts";
import type { Settings } from "../options.ts";
import type { FollowRecord } from "../records.ts";

/** All that the engine knows of the world. The simulation tests bring their own. */
export interface World {
  fs: FileSystem;
  clock: Clock;
}

/** A file to follow, and how. */
export interface Subject extends World {
  path: string;
  settings: Settings;
}

/** Turns one path into records, synchronously and a step at a time. */
export interface Reader {
  /** When a step has something to do even if no file changes. */
  readonly dueAt: number;
  /** Whether something that is there has yet to be read, though it cannot be just now. */
  readonly isWaiting: boolean;
  /** Whether the path has nothing left that is worth remembering. */
  readonly isGone: boolean;
  /** The real path of the file, as far as it is known. */
  readonly home: string;
  /** Fixes the start position by `from`. Without this, reading starts at byte 0. */
  start(): void;
  /** Returns whether another step may find more at once. `trouble` takes the errors that it survives. */
  step(out: FollowRecord[], trouble: (error: unknown) => void): boolean;
  /** From now on, reads only what is there. */
  finish(): void;
  /** Delivers the unfinished lines. */
  flush(out: FollowRecord[]): void;
  /** Closes the handles that it can do without. */
  park(): void;
  close(): void;
}
