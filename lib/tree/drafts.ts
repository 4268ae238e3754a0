// A sync writes each file under a temporary name, which a tree must not take for a new log. One of
// rsync's names in 25 might be a word, as in `.app.log.worker`, and only time tells what that is.

import { baseName, joinWithSlash } from "../host/path.ts";
import { LONGEST_SYNC_MS } from "../identify/bounds.ts";
import { mayHaveBeenFetched, predatesItsBirth } from "../identify/mirror/fetched.ts";
import { finalNameOf, isDraftName } from "../identify/names/suffixes.ts";
import type { Folders } from "./folders.ts";
import type { Glance } from "./glance.ts";
import type { Member, Members } from "./members.ts";
import type { Resting } from "./resting.ts";
import { parentOf } from "./roots.ts";

/** How long such a file is held back, by how many signs of a mirror its log has. */
const HELD_MS = [0, LONGEST_SYNC_MS, Infinity];

/** As in `job.20261220.partial` and `.app.log.Worker`. */
const MAY_BE_MEANT = /\.(20\d{6}\.partial|[A-Z][a-z]+|[A-Z]+)$/;

interface Tree {
  members: Members;
  resting: Resting;
  folders: Folders;
  glance: Glance;
  isFirstScan(path: string): boolean;
}

export class Drafts {
  #mayWait = true;

  constructor(readonly tree: Tree) {}

  /** Whether a file may be being made to replace a followed log, or a copy of one. */
  has(path: string): boolean {
    const { members, resting } = this.tree;
    const name = finalNameOf(baseName(path));
    const final = name && joinWithSlash(parentOf(path), name);
    if (!final) return false;
    const owners = [...members.ownersOf(final), members.get(final) ?? []].flat();
    const isSure = isDraftName(baseName(path));
    if (isSure && (owners.length > 0 || resting.has(final))) return true;
    if (this.tree.isFirstScan(path)) return false;
    // Even a new file's draft is not read at once: if the sync is cut off, it starts again.
    const time =
      HELD_MS[Math.max(Number(isSure && !MAY_BE_MEANT.test(path)), ...owners.map(signsOfMirror))];
    return time === Infinity || (time > 0 && this.#mayWait && this.#holds(path, time));
  }

  /** Has those followed that are only held back. */
  finish(): void {
    const [{ turns }, waiting] = [this.tree.folders, new Set<string>()];
    for (let path; (path = turns.take(Infinity)) !== undefined;) waiting.add(path);
    for (const path of waiting) turns.add(path);
    this.#mayWait = false;
  }

  #holds(path: string, time: number): boolean {
    const { glance, folders: { world, turns } } = this.tree;
    const left = (glance.stat(path)?.birthtime ?? 0) + time - world.timeOfDay();
    if (left <= 0 || left > 2 * time) return false;
    turns.addAt(path, world.clock() + left);
    return true;
  }
}

/** One is that it has had an update, and the other that its file is fetched. */
function signsOfMirror({ file: { log } }: Member): number {
  if (!log) return 0;
  const { history } = log.snapshot;
  // After a restart its file has not been seen yet, and within a sync it may have a new time.
  const isFetched = mayHaveBeenFetched(history) || (log.info && predatesItsBirth(log.info));
  return [history.isMirror, isFetched].filter(Boolean).length;
}
