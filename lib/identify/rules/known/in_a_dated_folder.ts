// Only names and times lead to the copies of a log that had no lines, or that starts in the past.

import { baseName, dirName, join } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { firstCopiedSince } from "../../evidence/copies.ts";
import { type Deciding, elsewhereOf, type File, hasAllOf, mayBeLog } from "../../facts.ts";
import { lengthOf, mayBeHeader } from "../../fingerprint.ts";
import { unexplained } from "../../losses.ts";
import { isDatedBelow } from "../../names/dates.ts";
import { isConventional, isNumbered, isRelated } from "../../names/owners.ts";
import { bare, isPackedName } from "../../names/suffixes.ts";
import { liesWithCopies } from "../../rows/folders.ts";
import { earliestMtime } from "../../rows/recent.ts";
import { learnRowsLike } from "../new_row.ts";

/** A file such as `2026/12/app.24.log` teaches a row, if there is no content to search for. */
export function* inADatedFolder(account: Account): Deciding {
  const { log, rows } = account;
  if (account.isNoLog) return;
  // A folder with the log's very name passes for another log's, unless its like have that compressed.
  const packed = log.goal && rows.find(({ name }) => name === account.name)?.entries
    .find(({ file }) => file.isAfar && isPackedName(file.path));
  if (packed) return yield* learnRowsLike(account, packed.file);
  if (!log.hasCopyFolders || !(log.goal || hasChangedWithoutLines(account))) return;
  if (rows.some(({ standing }) => standing === "learned")) return;
  const from = log.goal ? -Infinity : earliestMtime(account);
  const files = yield* elsewhereOf(log);
  const [stem] = account.name.split(".");
  const copy = files.find((file) =>
    file.info.mtime >= from && file.path.includes(stem) && isNumberedCopy(account, file, files)
  );
  if (copy) return yield* learnRowsLike(account, copy);
  if (!log.goal && account.keptItsFile) yield* underItsOwnName(account, files);
}

function hasChangedWithoutLines({ ours, log, continuing, keptItsFile }: Account): boolean {
  if (!ours || log.isUntouched || continuing) return false;
  return !ours.print || (mayBeHeader(ours.print) && keptItsFile);
}

/** Such a file may be another run's log, unless this one has changed without growing. */
function* underItsOwnName(account: Account, around: readonly File[]): Deciding {
  const [{ name, log }, ours, live] = [account, account.ours!, account.live!];
  // If it is plainly truncated, the search for its content will tell.
  if (ours.print && !(yield* hasAllOf(live, ours))) return;
  const filed = around.filter(({ path, info }) =>
    bare(baseName(path)) === name && info.mtime > ours.mtime &&
    liesWithCopies(log.history.home, path)
  );
  const file = yield* firstCopiedSince(account, filed.reverse());
  if (!file) return;
  if (live.info.size <= lengthOf(ours.print)) yield* learnRowsLike(account, file);
  else account.arrivals.push({ loss: unexplained(file.path) });
}

/** It may rather be that of a log with a longer name, or of one with the same name beside it. */
function isNumberedCopy(account: Account, file: File, around: readonly File[]): boolean {
  const { name: log, log: { files, followed, history } } = account;
  const [folder, name] = [dirName(file.path), baseName(file.path)];
  if (name === log || mayBeLog(file) || !account.isUndecided(file) || !isNumbered(log, name)) {
    return false;
  }
  if (!isDatedBelow(history.home, folder) || files.includes(file)) return false;
  const owners = [...files.map(({ path }) => path), ...followed].map(baseName);
  const isOwned = owners.some((owner) => owner === name || isRelated(owner, name));
  const namesake = join(folder, log);
  return (!isOwned || isConventional(log, name)) && !around.some(({ path }) => path === namesake);
}
