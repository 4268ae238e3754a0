// The folders around a log in which its copies are sought, whatever their names.

import { baseName, dirName, join } from "../host/path.ts";
import { isDatedBelow, isDatedFolder } from "../identify/names/dates.ts";
import { isFolderOfCopies, ownersOf } from "../identify/names/owners.ts";
import { isDraftName, isStagingFolder } from "../identify/names/suffixes.ts";
import type { Listings } from "./listings.ts";
import type { Whereabouts } from "./whereabouts.ts";

/** Until a log's first rotation, up to this many folders around it are watched for copies. */
const NEAR_FOLDERS = 32;
/** A search passes over what lies beyond this many folders or names. */
const SEARCHED_FOLDERS = 256;
const SEARCHED_NAMES = 4096;

/** The last by name come first, which are the newest if the names are dates. */
function foldersIn(listings: Listings, parent: string, { home, tree }: Whereabouts): string[] {
  const most = parent === dirName(home) ? SEARCHED_FOLDERS : 0;
  const isOtherLog = (path: string) => tree?.isLog(path) && !tree.isStandIn?.(path);
  return listings.of(parent).folders.filter((name) => !isStagingFolder(name))
    .map((name) => join(parent, name))
    .filter((folder, index) => index < most || isDatedBelow(home, folder))
    .filter((folder) =>
      listings.sizeOf(folder) <= SEARCHED_NAMES && !tree?.isExcluded(folder) &&
      !isOtherLog(join(folder, baseName(home)))
    ).sort((a, b) => b.length - a.length || (a < b ? 1 : -1));
}

/** The folders to watch: all around a log, only those directly in its directory, or none. */
export function foldersNear(
  listings: Listings,
  where: Whereabouts,
): { folders: string[]; hasCopyFolders?: boolean } {
  const { folders: names } = listings.of(dirName(where.home));
  if (names.length === 0 || where.mayBeCopy) return { folders: [] };
  if (names.length > NEAR_FOLDERS) {
    return { folders: [], hasCopyFolders: names.some(isDatedFolder) };
  }
  const folders: string[] = [];
  for (const folder of foldersAround(listings, where)) {
    if (folders.push(folder) <= NEAR_FOLDERS + 1) continue;
    const direct = folders.filter((each) => dirName(each) === folders[0]);
    return { folders: direct, hasCopyFolders: true };
  }
  const near = folders.slice(1);
  const hasCopyFolders = near.some((each) =>
    isDatedBelow(where.home, each) ||
    (isFolderOfCopies(baseName(each)) && listings.of(each).kinds.has(baseName(where.home)))
  );
  return { folders: near, hasCopyFolders };
}

/** The files around a log, or only those with related names. */
export function* pathsAround(
  listings: Listings,
  where: Whereabouts,
  only?: "related",
): Generator<string> {
  for (const folder of foldersAround(listings, where)) {
    const listing = listings.of(folder);
    const names = only ? listing.find(ownersOf, baseName(where.home)) : listing.kinds.keys();
    for (const name of names) {
      if (listing.kinds.get(name) === "file" && !isDraftName(name)) yield join(folder, name);
    }
  }
}

/** A log's directory, the folders directly in it, and the dated ones below those. */
function* foldersAround(listings: Listings, where: Whereabouts): Generator<string> {
  const folders = [dirName(where.home)];
  for (const [index, folder] of folders.entries()) {
    if (index === SEARCHED_NAMES) return;
    yield folder;
    for (const inner of foldersIn(listings, folder, where)) folders.push(inner);
  }
}
