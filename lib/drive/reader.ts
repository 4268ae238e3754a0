import type { FollowRecord } from "../records.ts";

/** Turns one path into records, synchronously and a step at a time. */
export interface Reader {
  /** When a step has something to do even if no file changes. */
  readonly dueAt: number;
  /** Whether something that is there has yet to be read, though it cannot be just now. */
  readonly isWaiting: boolean;
  /** Whether the path named a file when it was last looked at. */
  readonly isPresent: boolean;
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
  close(): void;
}
