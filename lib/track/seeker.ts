import type { OpenFile } from "../host/file_system.ts";
import type { Goal, Position } from "../identify/bookmark.ts";
import type { Task } from "./task.ts";

/** The content of a file, after any hole at its start. */
export interface Extent {
  start: number;
  end: number;
  isPacked: boolean;
}

/** Reads a log's text for a look, which knows only bytes. */
export interface Seeker {
  readonly goal: Goal;
  /** The cause and the remedy, once no time has been found. */
  readonly whyNoTimes: string;
  /** The time of the first line that has one, or NaN. */
  firstTime(file: OpenFile, start: number): Task<number>;
  /** Where the goal lies in a file. */
  locate(file: OpenFile, extent: Extent): Task<Position>;
}
