import { isForbidden, isMissing } from "../host/errors.ts";
import type { FileSystem } from "../host/file_system.ts";
import { baseName, below, dirName, join } from "../host/path.ts";
import type { History, Place } from "../identify/history.ts";
import { closeFile, framedUpTo, type Generation, takeFile } from "./generation.ts";
import type { Lookout } from "./lookout.ts";
import { isStandIn } from "./whereabouts.ts";

/** Moves all that is known of a log to the new one that it has become, in another folder. */
export function handOver(log: Lookout, heir: Lookout): void {
  moveHistory(log.history, heir.history);
  // Its copies are not beside the log after all, so the heir is to learn their place anew.
  if (isStandIn(log)) heir.history.shapes = [];
  log.looks.tree!.pool.passOn(log.world.fs, heir.world.fs);
  for (const each of [log, heir]) {
    each.revision++;
    each.owner.looked(undefined, false);
  }
}

/** A folder on the way to a log may be moved, and a link left in its place. */
export function respell(fs: FileSystem, history: History): void {
  const folder = dirName(history.home);
  try {
    const real = fs.realPath(folder);
    if (real === folder) return;
    [history.places, history.home] = [placesIn(real, history), join(real, baseName(history.home))];
  } catch (error) {
    if (!isMissing(error) && !isForbidden(error)) throw error;
  }
}

/** Where a log's copies lie once its folder has this path. */
function placesIn(folder: string, { home, places }: History): Place[] {
  return places.map(({ root, ...place }) => {
    const rest = below(dirName(home), root);
    return { ...place, root: rest === undefined ? root : join(folder, rest) };
  });
}

function moveHistory(from: History<Generation>, to: History<Generation>): void {
  const { past, shapes, cause, since, precedent } = from;
  const places = placesIn(dirName(to.home), from);
  to.generations.forEach(closeFile);
  Object.assign(to, {
    generations: from.generations.map(moved),
    past,
    shapes,
    places,
    cause,
    since,
    precedent,
  });
  Object.assign(from, { generations: [], past: [], cause: undefined });
}

/** The heir takes its handle, and reads its unfinished line again. */
function moved(generation: Generation): Generation {
  const heir = { ...generation, offset: framedUpTo(generation) };
  if (heir.phase === "lost" && heir.unframed) [heir.phase, heir.isSpent] = ["renamed", undefined];
  heir.unframed = heir.seam = heir.idleStamp = undefined;
  takeFile(generation);
  generation.phase = "done";
  return heir;
}
