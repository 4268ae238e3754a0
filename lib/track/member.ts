import type { LogFacts } from "../identify/facts.ts";
import { hasSameCopies, isUpToDate, type Names, namesOf } from "./family.ts";
import type { Listings } from "./listings.ts";
import type { Lookout } from "./lookout.ts";
import { Unsettled } from "./open.ts";
import type { Sight } from "./sight.ts";
import { whereaboutsOf } from "./whereabouts.ts";

/** A log in a look. */
export interface Member {
  log: Lookout;
  sight: Sight;
  family: Member[];
  names?: Names;
  /** Its path is not to be read, but its rotated copies are still its own. */
  refusal?: unknown;
  failure?: unknown;
}

/** A member, once its family has been decided. */
export interface Decided extends Member {
  names: Names;
  facts: LogFacts;
}

/** Throws `Unsettled` if its copies are not what they were earlier in this look. */
export function currentNames(listings: Listings, { log, sight, names }: Member): Names {
  if (names && isUpToDate(listings, names)) return names;
  const where = whereaboutsOf(log, sight.live?.path);
  const now = namesOf(listings, where);
  if (names && !hasSameCopies(where, names, now)) throw new Unsettled();
  return now;
}
