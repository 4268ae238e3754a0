// Which names belong to a log's family.

import { baseName, dirName, join } from "../host/path.ts";
import { SEARCHED } from "../identify/bounds.ts";
import type { File } from "../identify/facts.ts";
import type { Place } from "../identify/history.ts";
import { DATE, inDigits, isDatedFolder } from "../identify/names/dates.ts";
import { blank, compareNumbers, numbersIn } from "../identify/names/numbers.ts";
import {
  isConventional,
  isPlausible,
  isRelated,
  ownersOf,
  replacesExtension,
} from "../identify/names/owners.ts";
import {
  areLikeTargets,
  fitsShape,
  isTargetLike,
  seriesOf,
  shapeOf,
} from "../identify/names/shapes.ts";
import { finalNameOf, isDraftName, isPackedName, stemOf } from "../identify/names/suffixes.ts";
import { placeOf } from "../identify/rows/folders.ts";
import { foldersNear } from "./around.ts";
import { expandGlob } from "./glob.ts";
import type { Listing, Listings } from "./listings.ts";
import { isOtherLogsCopy, otherLogOf } from "./others.ts";
import type { Whereabouts } from "./whereabouts.ts";

const byShape = (name: string) => [seriesOf(shapeOf("", name))];
const bySeries = (name: string) => [seriesOf(name)];
const byFinalOwner = (name: string) => {
  const final = finalNameOf(name);
  return final ? [final, ...ownersOf(final)] : [];
};

export interface Names {
  paths: Map<string, Pick<File, "isAfar" | "isNamed">>;
  /** The logs with related names that have been left out, together with their copies. */
  others?: ReadonlySet<string>;
  /** The folders that were listed to find them. */
  folders: readonly string[];
  /** Copies may lie unwatched in dated folders, or under the log's very name in one such as `old`. */
  hasCopyFolders?: boolean;
  /** The error, if the log's own folder may not be listed. */
  forbidden?: unknown;
  /** The folders that were not there. One that has moved shows none of the copies that it may have. */
  missing: readonly string[];
  /** That of the listings. */
  version: number;
}

/** The files with related names or learned shapes. A link is never a rotated copy. */
export function namesOf(listings: Listings, where: Whereabouts): Names {
  const { home, shapes, places, link, rotated, tree } = where;
  // While a link is missing, its last target is one of the family.
  const livePath = where.livePath ?? (link ? undefined : home);
  const [paths, folders]: [Names["paths"], Set<string>] = [new Map(), new Set()];
  if (rotated === false) return { paths, folders: [], missing: [], version: listings.version };
  const [directory, log] = [dirName(home), baseName(home)];
  // If a link to `0.log` is gone, `1.log` is likelier to be another link's than its next target.
  const mayHaveLed = link && (livePath || isRelated(link, log) || DATE.test(log));
  const missing: string[] = [];
  let others: Set<string> | undefined;
  const list = (folder: string) => {
    const listing = listings.of(folder);
    if (listing.isMissing && !missing.includes(folder)) missing.push(folder);
    folders.add(folder);
    return listing;
  };
  const add = (folder: string, isAfar?: boolean) => {
    const listing = list(folder);
    const isOwn = (name: string) => {
      const other = otherLogOf(where, list(directory), folder, name);
      if (other) (others ??= new Set()).add(other);
      return !other;
    };
    const names = [
      ...listing.kinds.get(log) === "file" ? [log] : [],
      ...relativesIn(listing, log).filter(isOwn),
      ...shapes.length === 0 ? namesakesIn(listing, where) : [],
      ...mayHaveLed && !isAfar
        ? listing.find(bySeries, seriesOf(log)).filter((name) => isTargetLike(link, log, name))
        : [],
      ...shapes.flatMap(({ name }) => shaped(listing, log, name)),
    ];
    for (const name of names) paths.set(join(folder, name), { isAfar });
  };

  const near = shapes.length === 0 ? foldersNear(listings, where) : { folders: [] };
  for (const folder of near.folders) if (!list(folder).kinds.has(log)) add(folder, true);
  for (const path of shapes.length > 0 && tree?.old ? possibleBackups(listings, where) : []) {
    list(dirName(path));
    paths.set(path, { isAfar: true });
  }
  for (const place of places) expand(list, place).forEach((each) => add(each));
  const targets = placeOfTargets(where);
  for (const folder of [...targets ? expand(list, targets) : [], ...where.behind ?? []]) {
    const names = list(folder).find(bySeries, seriesOf(log))
      .filter((name) => areLikeTargets(link ?? "", log, name));
    for (const name of names) paths.set(join(folder, name), {});
  }
  for (const folder of where.leftIn ?? []) {
    if (list(folder).kinds.get(log) === "file") paths.set(join(folder, log), { isAfar: true });
  }
  add(directory);
  for (const path of rotated ? expandGlob((each) => list(each).kinds, directory, rotated) : []) {
    if (!isOtherLogsCopy(where, path)) paths.set(path, { isNamed: path !== home });
  }
  if (livePath) paths.delete(livePath);
  for (const path of paths.keys()) if (isDraftName(baseName(path))) paths.delete(path);
  const [{ forbidden }, { hasCopyFolders }] = [list(directory), near];
  const { version } = listings;
  return { paths, others, folders: [...folders], hasCopyFolders, forbidden, missing, version };
}

/** The files in the folders near a log that have a name which only its copies would have. */
export function filedCopiesOf(listings: Listings, where: Whereabouts): string[] {
  const log = baseName(where.home);
  // Its own dated folders are in the family, and the bygone ones are not worth listing.
  if (where.rotated === false || where.places.some(({ pattern }) => pattern)) return [];
  return foldersNear(listings, where).folders.flatMap((folder) => {
    const listing = listings.of(folder);
    const names = listing.kinds.has(log) ? [] : relativesIn(listing, log);
    return names.filter((name) => isConventional(log, name)).map((name) => join(folder, name));
  });
}

/** A tree would take these for new logs. Of very many, only those count that it has just found. */
function possibleBackups(listings: Listings, where: Whereabouts): string[] {
  const [tree, all] = [where.tree!, filedCopiesOf(listings, where)];
  return all.filter((path) =>
    (all.length > SEARCHED ? tree.isLog(path) : tree.isSelected(path)) && !tree.isFollowed(path)
  );
}

/** The files in the folders of a log's family that are about to be given its name, or a related one. */
export function draftsOf(listings: Listings, home: string, { folders }: Names): string[] {
  return folders.flatMap((folder) =>
    listings.of(folder).find(byFinalOwner, baseName(home)).map((name) => join(folder, name))
  );
}

/** The names such as `app.old` and `app.1`, unless they are those of a file called `app`. */
function namesakesIn(listing: Listing, { home }: Whereabouts): string[] {
  const log = baseName(home);
  const stem = stemOf(log);
  if (stem === log || listing.kinds.get(stem) === "file") return [];
  return listing.find(ownersOf, stem, stem).filter((name) => replacesExtension(log, name));
}

/** The folders through which a link may have gone. There can be many, so they are seldom listed. */
function placeOfTargets({ home, livePath, link, isSeeking }: Whereabouts): Place | undefined {
  const directory = dirName(home);
  if (livePath && dirName(livePath) !== directory) return placeOf(dirName(livePath), directory);
  if (!link || !isSeeking) return;
  let root = directory;
  while (isDatedFolder(root)) root = dirName(root);
  if (root !== directory) return placeOf(directory, root);
}

/** Whether no name has come or gone since. It lists the folders again if they have changed. */
export function isUpToDate(listings: Listings, names: Pick<Names, "folders" | "version">): boolean {
  for (const folder of names.folders) listings.of(folder);
  return listings.version === names.version;
}

/**
 * False for a mere relative, such as `app-4711.log`. Those may come and go faster than a look ends,
 * so none holds it up. One that has a generation all the same is found by the search for that.
 */
export function isCopyName({ home, shapes, link, rotated }: Whereabouts, path: string): boolean {
  const [log, name] = [baseName(home), baseName(path)];
  return Boolean(link || rotated) || isPackedName(name) || isConventional(log, name) ||
    isPlausible(log, name) || shapes.some((shape) => fitsShape(log, name, shape.name));
}

/** Whether the two differ in no more than mere relatives. */
export function hasSameCopies(where: Whereabouts, a: Names, b: Names): boolean {
  const isIn = ({ paths }: Names) => (path: string) => paths.has(path) || !isCopyName(where, path);
  return [...a.paths.keys()].every(isIn(b)) && [...b.paths.keys()].every(isIn(a));
}

function relativesIn(listing: Listing, log: string): string[] {
  return listing.find(ownersOf, log, /^[^._-]*/.exec(log)![0]);
}

function shaped(listing: Listing, log: string, shape: string): string[] {
  const names = isRelated(log, shape.replaceAll("#", "0"))
    ? relativesIn(listing, log)
    : listing.find(byShape, byShape(shape)[0]);
  return names.filter((name) => fitsShape(log, name, shape));
}

function expand(list: (folder: string) => Listing, { root, pattern, from = "" }: Place): string[] {
  const least = numbersIn(from);
  const isBygone = (folder: string) => {
    const numbers = numbersIn(inDigits(folder.slice(root.length)));
    return compareNumbers(numbers, least.slice(0, numbers.length)) < 0;
  };
  let found = [root];
  for (const part of pattern.match(/[^\\/]+/g) ?? []) {
    found = found.flatMap((folder) =>
      list(folder).folders.filter((name) => blank(name) === part).map((name) => join(folder, name))
    ).filter((folder) => !isBygone(folder));
  }
  return found;
}

export function signatureOf({ paths, missing, hasCopyFolders }: Names): string {
  return [...paths.keys(), ...missing].sort().join("\0") + (hasCopyFolders ? "/" : "");
}
