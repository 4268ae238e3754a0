// A sync writes each file under a temporary name, which a tree must not take for a new log.

import { baseName, joinWithSlash } from "../host/path.ts";
import { LONGEST_SYNC_MS } from "../identify/bounds.ts";
import { liveOf } from "../identify/history.ts";
import { finalNameOf, isDraftName } from "../identify/names/suffixes.ts";
import type { Folders } from "./folders.ts";
import type { Glance } from "./glance.ts";
import type { Member, Members } from "./members.ts";
import type { Resting } from "./resting.ts";
import { parentOf } from "./roots.ts";

interface Tree {
  members: Members;
  resting: Resting;
  folders: Folders;
  glance: Glance;
}

/** Whether a file is being made to replace a followed log, or a copy of one. */
export function isDraft(tree: Tree, path: string): boolean {
  const name = finalNameOf(baseName(path));
  const final = name && joinWithSlash(parentOf(path), name);
  if (!final) return false;
  const owners = [...tree.members.ownersOf(final), tree.members.get(final) ?? []].flat();
  if (isDraftName(baseName(path))) return owners.length > 0 || tree.resting.has(final);
  const signs = Math.max(0, ...owners.map(signsOfMirror));
  return signs === 2 || (signs === 1 && isYoung(tree, path));
}

/** One is that it has had an update, and the other that its file is fetched. */
function signsOfMirror({ file: { log } }: Member): number {
  if (!log) return 0;
  const { history } = log.snapshot;
  // After a restart, its file has not been seen yet.
  const { mtime = 0, birthtime = 0 } = log.info ?? liveOf(history) ?? {};
  return Number(history.isMirror === true) + Number(mtime < birthtime);
}

/** Beside what may be a mirror, `.app.log.worker` is a log once it has outlasted a transfer. */
function isYoung({ glance, folders: { world, turns } }: Tree, path: string): boolean {
  const left = (glance.stat(path)?.birthtime ?? 0) + LONGEST_SYNC_MS - world.timeOfDay();
  if (left <= 0 || left > 2 * LONGEST_SYNC_MS) return false;
  turns.addAt(path, world.clock() + left);
  return true;
}
