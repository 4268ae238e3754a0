// How long a renamed file is kept for a writer that has yet to leave it.

import { COARSEST_CTIME_MS } from "../host/stamp.ts";
import { type Generation, rotatedInfo } from "./generation.ts";
import type { Lookout } from "./lookout.ts";
import { unlessUnsettled } from "./open.ts";

/** How many renamed files stay open for late writers, however fast the log rotates. */
const MOST_LINGERING = 8;

/** Whether no more is expected of a generation than it has now. */
export function isComplete(log: Lookout, generation: Generation, isBounded: boolean): boolean {
  if (generation.phase !== "renamed") return generation.phase !== "live";
  const { world, history, path: { settings: { rotationGrace } } } = log;
  if (!history.generations.slice(-MOST_LINGERING - 1).includes(generation)) return true;
  // A look that is still to come may find it in another file, with more lines.
  if (log.state !== "current" && !generation.isProven) return false;
  return world.clock() >= generation.activeAt + rotationGrace ||
    (isBounded && world.timeOfDay() >= lastChangeOf(log, generation) + rotationGrace);
}

/** A run that ends at once cannot wait out the grace, so it goes by the file's times. */
function lastChangeOf({ world: { fs } }: Lookout, generation: Generation): number {
  const { fileId, limit = Infinity } = generation;
  const info = unlessUnsettled(() => rotatedInfo(fs, generation));
  if (info?.id !== fileId || info.size > limit) return Infinity;
  return Math.max(info.mtime, info.ctime + COARSEST_CTIME_MS);
}
