// The rotation may have changed its ways after the known generation went to the usual place:
//
//     app.log.1  a    known        old/app.log.2  b        web1-app.log-20261220  b
//                                  old/app.log.1  c

import { baseName, dirName } from "../../../host/path.ts";
import { COARSEST_CTIME_MS } from "../../../host/stamp.ts";
import { type Account, isLive } from "../../account.ts";
import { HOOK_MS, SEARCHED } from "../../bounds.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  elsewhereOf,
  type File,
  filedOf,
  isEmpty,
  openingOf,
} from "../../facts.ts";
import { isSameContent } from "../../fingerprint.ts";
import { mayBeUnreadCopy, underNewName } from "../../losses.ts";
import { blank } from "../../names/numbers.ts";
import { mentions } from "../../names/owners.ts";
import { liesWithCopies } from "../../rows/folders.ts";
import { filesIn } from "../../rows/row.ts";
import { cameAfterAll, lastChangeOf } from "../../rows/standing.ts";
import { learnRowsLike } from "../new_row.ts";

/** A copy that has come to lie outside the family since the last look is read, or the consumer is told. */
export function* otherCopies(account: Account): Deciding {
  const { ours, live, log, copyRows, renewedAt: born } = account;
  if (!ours || !live || !account.mayHaveRotated) return;
  const from = Math.max(ours.mtime, ours.seenAt ?? 0, account.places.get(ours)?.info.mtime ?? 0);
  const usual = copyRows.flatMap(filesIn).filter((file) => !file.isAfar && !isLive(account, file));
  const isBornLate = usual.length > 0 &&
    born! > Math.max(from, lastChangeOf(usual)) + COARSEST_CTIME_MS;
  const strangers = isBornLate ? yield* strangersOf(account, from) : [];
  // Until the first rotation, those are in the family.
  const filed = log.history.shapes.length > 0 ? yield* filedOf(log) : [];
  const all = [...new Set([...filed, ...strangers])].sort((a, b) => a.info.mtime - b.info.mtime);
  const until = born ?? live.info.mtime;
  const recent = all.filter(({ info }) => info.mtime > from && info.mtime <= until);
  const files = yield* withoutRepeats(account, recent, usual);
  if (files.length === 0) return;

  const [first] = files;
  // It may as well be a hook's filtered or encrypted copy, or another host's.
  const doubts = [
    !born || cameWithRotation(files, usual),
    hasEarlierLike(account, first, all, from),
    !(yield* openingOf(first)),
    !filed.includes(first) || !liesWithCopies(log.history.home, first.path),
  ].filter(Boolean).length;
  if (doubts === 0 && cameAfterAll(account, files, usual)) {
    for (const file of all) file.isAfar &&= dirName(file.path) !== dirName(first.path);
    yield* learnRowsLike(account, files.at(-1)!);
    return void account.warnings.push(underNewName(first.path));
  }
  // A tree follows it as a log.
  if (first.isSelected) return;
  const loss = mayBeUnreadCopy(first.path);
  if (doubts === 0) account.arrivals.push({ loss });
  if (doubts === 1) account.warnings.push({ code: "unexplained", message: loss.message });
}

/** The files around it that have its name and a number, were made `since`, and are not in the family. */
function* strangersOf({ log, name, rows }: Account, since: number): Deciding<File[]> {
  const family = new Set(rows.flatMap(filesIn));
  return (yield* elsewhereOf(log)).filter((file) =>
    file.info.birthtime! >= since && !file.hasOwner && !family.has(file) &&
    mentions(name, baseName(file.path))
  );
}

/** Those that have anything which the usual copies, the live file and the known generations lack. */
function* withoutRepeats(account: Account, files: File[], usual: File[]): Deciding<File[]> {
  if (files.length === 0) return [];
  const newest = usual.toSorted((a, b) => b.info.mtime - a.info.mtime).slice(0, SEARCHED);
  const [isUsual, unread] = [new Set(usual), [] as File[]];
  for (const file of files.slice(-SEARCHED)) {
    if (isUsual.has(file) || !account.isUndecided(file) || (yield* isEmpty(file))) continue;
    const { print } = yield* contentOf(file);
    let isRepeat = account.traces.some((each) =>
      print && each.print && isSameContent(print, each.print)
    );
    for (const copy of print ? [...newest, account.live] : []) {
      isRepeat ||= yield* beginsWith(copy, file);
    }
    if (!isRepeat) unread.push(file);
  }
  return unread;
}

/** Whether at most one has come since the last rotation to the usual rows, and that soon after. */
function cameWithRotation(files: File[], usual: File[]): boolean {
  const rotatedAt = lastChangeOf(usual);
  const [first, second] = files.filter(({ info }) => info.mtime > rotatedAt);
  return !second && (!first || first.info.mtime < rotatedAt + HOOK_MS);
}

/** Whether one like it has come with the rotation before, which went to the usual place. */
function hasEarlierLike({ traces }: Account, { path }: File, all: File[], until: number): boolean {
  const since = traces.slice(0, -1).findLast(({ isAfar }) => !isAfar)?.mtime ?? Infinity;
  return all.some((each) =>
    each.info.mtime >= since && each.info.mtime <= until && blank(each.path) === blank(path)
  );
}
