import { dirName } from "../host/path.ts";
import type { History } from "../identify/history.ts";
import { closeFile, framedUpTo, type Generation, takeFile } from "./generation.ts";
import type { Lookout } from "./lookout.ts";
import { placesIn } from "./respell.ts";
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
