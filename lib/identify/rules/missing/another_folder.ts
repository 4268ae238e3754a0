// The rotation may have taken to another folder after the known generation went to the usual one:
//
//     app.log.1  a    known        old/app.log.2  b
//                                  old/app.log.1  c

import { dirName } from "../../../host/path.ts";
import { type Account, isLive } from "../../account.ts";
import { HOOK_MS, SEARCHED } from "../../bounds.ts";
import { beginsWith, type Deciding, type File, filedOf, isEmpty, openingOf } from "../../facts.ts";
import { mayHaveBeenFiled, underNewName } from "../../losses.ts";
import { blank } from "../../names/numbers.ts";
import { filesIn } from "../../rows/row.ts";
import { cameAfterAll, lastChangeOf } from "../../rows/standing.ts";
import { learnRowsLike } from "../new_row.ts";

/** A copy that has come to a folder nearby since the last look is read, or the consumer is told. */
export function* anotherFolder(account: Account): Deciding {
  const { ours, live, log, keptItsFile } = account;
  if (!ours || !live || !account.mayHaveRotated || log.history.shapes.length === 0) return;
  const born = keptItsFile ? undefined : live.info.birthtime;
  const from = Math.max(ours.mtime, ours.seenAt ?? 0, account.places.get(ours)?.info.mtime ?? 0);
  const filed = (yield* filedOf(log)).toSorted((a, b) => a.info.mtime - b.info.mtime);
  const usual = account.copyRows.flatMap(filesIn).filter((file) =>
    !file.isAfar && !isLive(account, file)
  );
  const files = yield* withoutRepeats(
    account,
    usual,
    filed.filter(({ info }) => info.mtime > from && info.mtime <= (born ?? live.info.mtime)),
  );
  if (files.length === 0) return;

  // A hook may file a filtered or encrypted copy after each rotation.
  const [first] = files;
  const signsOfHook = [
    !born || cameWithRotation(files, usual),
    wasInUse(account, first, filed, from),
    !(yield* openingOf(first)),
  ].filter(Boolean).length;
  if (signsOfHook === 0 && cameAfterAll(account, files, usual)) {
    for (const file of filed) file.isAfar &&= dirName(file.path) !== dirName(first.path);
    yield* learnRowsLike(account, files.at(-1)!);
    return void account.warnings.push(underNewName(first.path));
  }
  // A tree follows it as a log.
  if (first.isSelected) return;
  const loss = mayHaveBeenFiled(first.path);
  if (signsOfHook === 0) account.arrivals.push({ loss });
  if (signsOfHook === 1) account.warnings.push({ code: "unexplained", message: loss.message });
}

/** Whether at most one has come since the last rotation to the usual rows, and that soon after. */
function cameWithRotation(files: File[], usual: File[]): boolean {
  const rotatedAt = lastChangeOf(usual);
  const [first, second] = files.filter(({ info }) => info.mtime > rotatedAt);
  return !second && (!first || first.info.mtime < rotatedAt + HOOK_MS);
}

/** Whether the folder of a file has got one at the rotation before too, which went elsewhere. */
function wasInUse({ traces }: Account, { path }: File, filed: File[], until: number): boolean {
  const since = traces.slice(0, -1).findLast(({ isAfar }) => !isAfar)?.mtime ?? Infinity;
  return filed.some((each) =>
    each.info.mtime >= since && each.info.mtime <= until &&
    blank(dirName(each.path)) === blank(dirName(path))
  );
}

/** Those that have anything which the usual copies and the live file lack. */
function* withoutRepeats(account: Account, usual: File[], files: File[]): Deciding<File[]> {
  if (files.length === 0) return [];
  const inRows = new Set(usual);
  const newest = usual.toSorted((a, b) => b.info.mtime - a.info.mtime).slice(0, SEARCHED);
  const unread: File[] = [];
  for (const file of files.slice(-SEARCHED)) {
    if (inRows.has(file) || !account.isUndecided(file)) continue;
    let isRepeat = yield* isEmpty(file);
    for (const copy of (yield* openingOf(file)) ? [...newest, account.live] : []) {
      isRepeat ||= yield* beginsWith(copy, file);
    }
    if (!isRepeat) unread.push(file);
  }
  return unread;
}
