// A sync writes each file under a temporary name, which a tree must not take for a new log.

import { baseName, joinWithSlash } from "../host/path.ts";
import { LONGEST_SYNC_MS } from "../identify/bounds.ts";
import { finalNameOf, isDraftName } from "../identify/names/suffixes.ts";
import type { Folders } from "./folders.ts";
import type { Glance } from "./glance.ts";
import type { Members } from "./members.ts";
import type { Resting } from "./resting.ts";
import { parentOf } from "./roots.ts";
import type { Selector } from "./selector.ts";

interface Tree {
  members: Members;
  resting: Resting;
  folders: Folders;
  glance: Glance;
  selector: Selector;
}

/** Whether a file is being made to replace a followed log, or a copy of one. */
export function isDraft(tree: Tree, path: string): boolean {
  const name = finalNameOf(baseName(path));
  const final = name && joinWithSlash(parentOf(path), name);
  if (!final) return false;
  const owner = tree.members.get(final) ?? tree.members.ownersOf(final)[0];
  if (!owner && !tree.resting.has(final) && !tree.glance.stat(final)) return false;
  return isDraftName(baseName(path)) || owner?.file.log?.snapshot.history.isMirror === true ||
    isYoung(tree, path);
}

/** `.app.log.worker` is a log once it has outlasted a transfer, or if it is now or never. */
function isYoung({ glance, selector, folders: { world, turns } }: Tree, path: string): boolean {
  const { ctime = 0, birthtime = ctime } = glance.stat(path) ?? {};
  const left = birthtime + LONGEST_SYNC_MS - world.timeOfDay();
  const { live, checkpoint } = selector.byRules(path) ?? {};
  if (left <= 0 || left > 2 * LONGEST_SYNC_MS || !(live || checkpoint)) return false;
  turns.addAt(path, world.clock() + left);
  return true;
}
