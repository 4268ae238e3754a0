import { baseName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import type { Goal } from "../../bookmark.ts";
import { contentOf, type Deciding, type File, mayBeLog, type Old, surfaceOf } from "../../facts.ts";
import { markOf } from "../../history.ts";
import { unexplained } from "../../losses.ts";
import { isStamped } from "../../names/owners.ts";
import { isPackedName } from "../../names/suffixes.ts";
import { isDotted } from "../../neighbours.ts";
import { filesIn, mayHoldCopies, type Row } from "../../rows/row.ts";
import { hasCopyOnlyNames, isTrusted, lastChangeOf, remember } from "../../rows/standing.ts";

/** What is in the family at the first look is old, unless it is to be read as the log's past. */
export function* thereAtTheStart(account: Account): Deciding {
  const { history, goal } = account.log;
  if (account.isNoLog) return;
  if (goal && goal !== "position") tellOfPast(account, goal);
  for (const row of account.rows) {
    if (!history.isUnseen && !goal) yield* setAsideWhatWasOld(account, row);
    else if (!goal || !isHistory(account, row)) yield* takeStock(account, row);
  }
}

/** A log may have all of its past, or the last of it, under names that no rule trusts. */
function tellOfPast(account: Account, goal: Exclude<Goal, "position">): void {
  const { name, rows, live, warnings } = account;
  const others = rows.filter((row) => !isHistory(account, row));
  const copies = rows.filter((row) => !others.includes(row)).flatMap(filesIn);
  const start = goal === "oldest" ? 0 : "id" in goal ? goal.mtime : goal.time;
  const since = Math.max(start, lastChangeOf(copies));
  // Where anything else is known, a file that was written beside the live one is another program's.
  const isAllUnknown = copies.length === 0 && (goal === "oldest" || "time" in goal);
  const until = isAllUnknown ? Infinity : live?.info.birthtime ?? 0;
  const file = others.flatMap(filesIn).find(({ path, info, isSelected, isAfar }) =>
    !isSelected && !isAfar && info.size > 0 && info.mtime >= since && info.mtime <= until &&
    isStamped(name, baseName(path))
  );
  if (file) warnings.push({ code: "unexplained", message: unexplained(file.path).message });
}

function* takeStock(account: Account, row: Row): Deciding {
  const { log: { goal }, books } = account;
  const mayBeCopies = mayHoldCopies(row);
  if (goal && mayBeCopies) row.standing = "other";
  for (const file of filesIn(row)) {
    if (!account.isUndecided(file)) continue;
    // A file that was named in a list is followed, whatever else it may be.
    const isOld = !file.isSelected ||
      (books.isTree && (hasCopyOnlyNames(row) || (isPackedName(file.path) && !goal)));
    if (isOld) yield* remember(account, file, "old");
    else if (mayBeCopies && (books.tenants.has(file) || isPackedName(file.path))) {
      // It is followed, but a rotation may yet show that it was a copy. One that has come since
      // the scan is not followed yet, and would never be if it were remembered.
      yield* surfaceOf(file);
      account.toRemember.add(file);
    }
  }
}

/** A checkpoint of version 1 says what is old by a time. For a log that appears, its tree does. */
function* setAsideWhatWasOld(account: Account, row: Row): Deciding {
  const { isNewcomer, log: { history: { since } }, books: { family: { old } } } = account;
  for (const file of filesIn(row)) {
    if (!account.isUndecided(file)) continue;
    const isOld = since === undefined
      ? isNewcomer && old && mayHoldCopies(row) && (yield* isAmong(old, file))
      : hasCopyOnlyNames(row) && (file.info.mtime < since || !account.mayHaveRotated);
    if (!isOld) continue;
    // With no file at its path, a newcomer need not remember what the tree does.
    if (isNewcomer && !account.live && row.name === account.name) account.judge(file, "old");
    else yield* remember(account, file, "old");
  }
}

/** Whether a row holds a log's past, by its names alone. */
function isHistory(account: Account, row: Row): boolean {
  if (!isTrusted(account, row)) return false;
  const [log, other] = filesIn(row).filter(mayBeLog);
  if (!log || hasCopyOnlyNames(row)) return true;
  // The newest copy is the only one that has yet to be compressed.
  return !other && row.entries.length > 1 && isDotted(row.name) &&
    log.info.mtime <= (account.live?.info.mtime ?? -Infinity);
}

export function* isAmong({ marks, since }: Old, file: File): Deciding<boolean> {
  if (file.info.mtime < since) return true;
  if (marks.size === 0) return false;
  return marks.has(markOf(yield* surfaceOf(file))!) || marks.has(markOf(yield* contentOf(file))!);
}
