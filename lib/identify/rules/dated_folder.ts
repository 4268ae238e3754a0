// Only names and times lead to the copies of a log that was empty, or that starts in the past.

import { baseName, dirName, join } from "../../host/path.ts";
import type { Account } from "../account.ts";
import { isDatedFolder } from "../dates.ts";
import { type Deciding, elsewhereOf, type File } from "../facts.ts";
import { isConventional, isNumbered, isRelated } from "../names.ts";
import { earliestMtime } from "../reading.ts";
import { learnRowsLike, pathBelow } from "./elsewhere.ts";

export function* inDatedFolders(account: Account): Deciding {
  const { ours, log, rows } = account;
  const hasNoLead = log.goal || (ours && !ours.print && account.mayHaveRotated);
  if (!hasNoLead || !log.hasDatedFolders || account.isCopy) return;
  if (rows.some(({ standing }) => standing === "learned")) return;
  const from = log.goal ? -Infinity : earliestMtime(account);
  const files = yield* elsewhereOf(log);
  const copy = files.find((file) => file.info.mtime >= from && isCopy(account, file, files));
  if (copy) yield* learnRowsLike(account, copy);
}

/** It may rather be that of a log with a longer name, or of one with the same name beside it. */
function isCopy(account: Account, file: File, around: readonly File[]): boolean {
  const [{ name: log, log: { files, followed } }, name] = [account, baseName(file.path)];
  const folder = dirName(file.path);
  const isOwner = (path: string) =>
    !isConventional(log, name) && (baseName(path) === name || isRelated(baseName(path), name));
  return !file.isSelected && account.isOpen(file) && isNumbered(log, name) &&
    isDatedFolder(pathBelow(account, folder)) && !files.includes(file) &&
    ![...files.map(({ path }) => path), ...followed].some(isOwner) &&
    !around.some(({ path }) => path === join(folder, log));
}
