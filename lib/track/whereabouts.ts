// What a log's path and history say of where its copies are to be sought.

import { unlessMissing } from "../host/errors.ts";
import { baseName, dirName, join } from "../host/path.ts";
import { folderApart, hasHadNoFile, type History, isNewcomer } from "../identify/history.ts";
import { isRelated } from "../identify/names/owners.ts";
import { areLikeTargets } from "../identify/names/shapes.ts";
import { neighbourAt } from "../identify/neighbours.ts";
import type { LivePath } from "./live_path.ts";
import type { Surroundings } from "./tree.ts";

export interface Whereabouts extends Pick<History, "home" | "shapes" | "places" | "isSeeking"> {
  /** The real path of the live file, if there is one. */
  livePath?: string;
  /** The name of the link that leads to it, if one does. */
  link?: string;
  /** For a link: the folders of the earlier targets that are still being read. */
  behind?: string[];
  /** After a restart, if a folder on the way is the link: those that it has left. */
  leftIn?: string[];
  /** Whether a name is known as that of another file beside the log, even if that is away just now. */
  isNeighbour(name: string): boolean;
  /** It only stands in for a file that is named like another log's copy. */
  mayBeCopy?: boolean;
  rotated?: string | false;
  tree?: Surroundings;
}

/** As much of a log as says where it is. */
export interface Located {
  readonly history: Readonly<History>;
  readonly path: LivePath;
  readonly isPacked: boolean;
  readonly looks: { readonly tree?: Surroundings };
}

export function whereaboutsOf(log: Located, livePath?: string): Whereabouts {
  const { history, path: { path, isLink, settings }, looks: { tree } } = log;
  const { home, shapes, places, isSeeking } = history;
  // A link that has dangled from the start has the family that it will have.
  if (isLink && !log.path.isVacant && hasHadNoFile(history) && home !== path) livePath ??= home;
  // A stand-in that has only its lessons left has handed its copies over.
  const isRelieved = shapes.length > 0 && isNewcomer(history) && isStandIn(log);
  const rotated = log.isPacked || isRelieved ? false : settings.rotated;
  const link = isLink || (!livePath && wasLink(log)) ? baseName(path) : undefined;
  const behind = link ? foldersBehind(history) : undefined;
  const leftIn = !link && history.generations.length > 1 ? foldersLeft(history) : undefined;
  const isNeighbour = (path: string) => {
    const known = neighbourAt(history, { path });
    return known !== undefined && !known.isAfar;
  };
  const mayBeCopy = isStandIn(log) && tree?.hasOwner?.(home);
  return {
    home,
    shapes,
    places,
    isSeeking,
    livePath,
    link,
    behind,
    leftIn,
    isNeighbour,
    mayBeCopy,
    rotated,
    tree,
  };
}

/** Whether the path last led to another file. In a directory, a log may have a home and no file. */
export function wasLink(
  { path: { path, wasRegular }, history: { home }, looks }: Located,
): boolean {
  return baseName(path) !== baseName(home) || (path !== home && !wasRegular && !looks.tree?.old);
}

/** Where the copies lie of a log that has had no file until this look, and now has `livePath` or none. */
export function firstHomeOf(log: Located, livePath: string | undefined): string {
  const { path, history: { home, isUnseen, isSeeking }, looks: { tree } } = log;
  if (isUnseen || isSeeking) return livePath ?? path.awaitedTarget() ?? home;
  if (!livePath) return home;
  // It has moved on from a target that was yet to come at the start.
  const hasMovedOn = baseName(home) !== baseName(path.path) &&
    dirName(home) === dirName(livePath) &&
    areLikeTargets(baseName(path.path), baseName(home), baseName(livePath));
  return hasMovedOn ? home : (!tree?.old && linkBeside(path, livePath)) || livePath;
}

/**
 * The real path of a link whose target lies beside it and is named after it. If such a link appears,
 * the targets that it has had meanwhile are the new files around that path.
 */
function linkBeside({ fs, path, isLink }: LivePath, target: string): string | undefined {
  const [name, folder] = [baseName(path), dirName(target)];
  const isBeside = isLink && isRelated(name, baseName(target)) &&
    unlessMissing(() => fs.realPath(dirName(path))) === folder;
  if (isBeside) return join(folder, name);
}

/** Whether a log of a tree is known only by rotated copies, and so may belong a folder up. */
export function isStandIn(log: Located): boolean {
  const { path: { wasRegular, isLink }, history: { home, shapes }, looks: { tree } } = log;
  return !wasRegular && !isLink && tree?.old !== undefined && !wasLink(log) &&
    shapes.every(({ name }) => name !== baseName(home));
}

function foldersBehind({ home, generations }: History): string[] {
  return [...new Set(generations.flatMap((each) => folderApart(each, home) ?? []))];
}

function foldersLeft({ home, generations }: History): string[] {
  return generations.filter(({ path, firstName }) => !path && firstName === baseName(home))
    .flatMap((each) => folderApart(each, home) ?? []);
}
