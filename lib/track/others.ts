// Names that are related to a log's, and belong to another log all the same.

import { baseName, dirName, join } from "../host/path.ts";
import { dateIn, isDatedBelow } from "../identify/names/dates.ts";
import { isConventional, isRelated, ownersOf, partsOf } from "../identify/names/owners.ts";
import { bare } from "../identify/names/suffixes.ts";
import type { Listing } from "./listings.ts";
import type { Whereabouts } from "./whereabouts.ts";

/** The other log that `name` in `folder` is, or is a copy of. `beside` lists the log's own folder. */
export function otherLogOf(
  { home, tree, isNeighbour }: Whereabouts,
  beside: Listing,
  folder: string,
  name: string,
): string | undefined {
  const log = baseName(home);
  if (isConventional(log, name)) return;
  const isInTree = (each: string) => tree?.isLog(join(dirName(home), each));
  // What adds a date may be a copy, and what is named after that the next one of its day.
  const isDated = (each: string) => dateIn(partsOf(log, each)[1]) !== undefined;
  // `app-2.1.log` is named after `app.log` too, but more so after `app-2.log`.
  const isOwner = (owner: string) =>
    owner.length > log.length && !isDated(owner) &&
    (owner !== bare(name) || isDatedBelow(home, folder)) &&
    partsOf(owner, name)[0] !== "" &&
    (beside.kinds.has(owner) || isInTree(owner) || isNeighbour(owner));
  const owner = ownersOf(name).find(isOwner);
  if (owner) return owner;
  // `app-2.log` is a log if it has copies. One that a tree follows stays, since it may be kin.
  const isCopy = (each: string) => /\d/.test(partsOf(name, each)[1]) && isConventional(name, each);
  if (!isInTree(name) && !isDated(name) && beside.find(ownersOf, name).some(isCopy)) return name;
}

/** One `rotated` glob may serve all logs of a folder. */
export function isOtherLogsCopy({ home, tree }: Whereabouts, path: string): boolean {
  const [log, name] = [baseName(home), baseName(path)];
  if (!tree || isConventional(log, name)) return false;
  const least = isRelated(log, name) ? log.length : 0;
  return ownersOf(name).some((owner) =>
    owner.length > least && !/\d/.test(owner) && tree.isLog(join(dirName(home), owner))
  );
}
