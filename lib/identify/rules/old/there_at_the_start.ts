import { type Account, isLeading } from "../../account.ts";
import { contentOf, type Deciding, type File, mayBeLog, type Old, surfaceOf } from "../../facts.ts";
import { markOf } from "../../history.ts";
import { isPackedName } from "../../names.ts";
import type { Row } from "../../rows/row.ts";
import { isOurs, isOwnRow, remember } from "../../rows/standing.ts";

export function* thereAtTheStart(account: Account): Deciding {
  const { log: { history, goal }, books: { family: { old }, tenants } } = account;
  if (account.isCopy) return;
  const isFirst = history.isUnseen || goal !== undefined;
  for (const row of account.rows) {
    if (goal && isHistory(account, row)) continue;
    const mayBeCopies = isLeading(row);
    if (goal && mayBeCopies) row.standing = "other";
    for (const { file } of row.entries) {
      if (!account.isUndecided(file)) continue;
      const isOld = isFirst
        // A file that was named is followed, whatever else it may be.
        ? !file.isSelected ||
          (old !== undefined && (isOwnRow(row) || (isPackedName(file.path) && !goal)))
        : history.since !== undefined
        ? isOwnRow(row) && (file.info.mtime < history.since || !account.mayHaveRotated)
        : account.isNewcomer && old && isLeading(row) && (yield* isAmong(old, file));
      // With no file at its path, a newcomer need not remember what the tree does.
      const isIdle = !isFirst && account.isNewcomer && !account.live && row.name === account.name;
      if (isOld && isIdle) account.judge(file, "old");
      else if (isOld) yield* remember(account, file, "old");
      else if (isFirst && mayBeCopies && (tenants.has(file) || isPackedName(file.path))) {
        // It is followed, but a rotation may yet show that it was a copy. One that has come since
        // the scan is not followed yet, and would never be if it were remembered.
        yield* surfaceOf(file);
        account.old.add(file);
      }
    }
  }
}

/** Whether a row holds a log's past, by its names alone. */
function isHistory(account: Account, row: Row): boolean {
  return isOurs(account, row) && (isOwnRow(row) || !row.entries.some(({ file }) => mayBeLog(file)));
}

export function* isAmong({ marks, since }: Old, file: File): Deciding<boolean> {
  if (file.info.mtime < since) return true;
  if (marks.size === 0) return false;
  return marks.has(markOf(yield* surfaceOf(file))!) || marks.has(markOf(yield* contentOf(file))!);
}
