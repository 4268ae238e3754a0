import type { FileSystem } from "../host/file_system.ts";
import type { Old } from "../identify/facts.ts";

/** A file's id, the hash of its first line, or its path before it was compressed. */
export type Clue = string | number;

/** What a look has not found. */
export interface Lost {
  ids: ReadonlySet<string>;
  /** A log is gone too, so its files may have any name, and by now other ids. */
  hasLog: boolean;
}

/** What a group of logs knows of real paths. It never says what a file is. */
export interface Surroundings {
  /** Absent if the logs were each named, and not found in a directory. */
  readonly old?: Old;
  /** Whether it is a log's path, even if it names nothing just now. */
  isLog(path: string): boolean;
  /** Whether it is the path of a log that has had content. */
  isFollowed(path: string): boolean;
  /** Whether it would be followed, if it were no copy. */
  isSelected(path: string): boolean;
  /** Whether it is the path of a log that is known only by rotated copies. */
  isStandIn?(path: string): boolean;
  hasOwner?(path: string): boolean;
  isExcluded(folder: string): boolean;
  readonly pool: {
    /** Whether a further file can be kept open. */
    readonly hasRoom: boolean;
    /** Whether many of the open files have been deleted. */
    isChurning(): boolean;
    /** Has the handles that were opened through one file system count as another's. */
    passOn(from: FileSystem, to: FileSystem): void;
  };
}

/** What a look asks of a group, whose logs are of type `L`. */
export interface Tree<L> extends Surroundings {
  /** The logs that have one of these clues, or whose copy `log` is named like. */
  kinOf(log: L, clues: Clue[]): L[];
  logsAt(paths: string[]): L[];
  /** Whether it is selected, or named after a log beside it, so that no search need find it. */
  isAccountedFor(path: string): boolean;
  /** Whether a file of this name that belongs to no log is marked as old at the first start. */
  marksIfOld?(path: string): boolean;
  /** No log has a claim on this selected file, even if one had before. */
  offer(path: string): void;
  /** Finds the new names. */
  scan(): void;
  /** Looks for what is lost, and returns whether a look that is due may find some of it. */
  search(lost: Lost): boolean;
}
