import { type Clock, hostClock } from "./clock.ts";
import type { FileSystem } from "./file_system.ts";
import { hostFileSystem } from "./host.ts";

/** All that the engine knows of the world. The simulation tests bring their own. */
export interface World {
  fs: FileSystem;
  clock: Clock;
  /** The clock that stamps files. It may step, so it is only ever compared with their times. */
  timeOfDay: Clock;
  /** Closes every file for now. Present where a handle can block a writer. */
  letGo?(): void;
  /** Takes an account of each plan, in words. */
  trace?(plan: string): void;
}

export function hostWorld(fs: FileSystem = hostFileSystem): World {
  return { fs, clock: hostClock, timeOfDay: Date.now };
}
