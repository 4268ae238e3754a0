// Files that are not read, or not any more.

import { type Account, isLeading } from "../account.ts";
import {
  begins,
  contentOf,
  type Deciding,
  type File,
  isSameFile,
  type Old,
  openingOf,
  surfaceOf,
} from "../facts.ts";
import { lengthOf } from "../fingerprint.ts";
import { LOOKALIKES } from "../header.ts";
import { isUnfinished, markOf } from "../history.ts";
import { tooLate } from "../losses.ts";
import { isPackedName } from "../names.ts";
import type { Entry } from "../order.ts";
import type { Row } from "../row.ts";
import { anchorOf, isOurs, isOwnRow, remember } from "../standing.ts";

export function* thereAtTheStart(account: Account): Deciding {
  const { log: { history, goal }, books: { family: { old } } } = account;
  if (account.isCopy) return;
  const isFirst = history.isUnseen || goal !== undefined;
  for (const row of account.rows) {
    if (goal && isHistory(account, row)) continue;
    const mayBeCopies = isLeading(row);
    if (goal && mayBeCopies) row.standing = "other";
    for (const { file } of row.entries) {
      if (!account.isOpen(file)) continue;
      const isOld = isFirst
        // A file that was named is followed, whatever else it may be.
        ? !file.isSelected ||
          (old !== undefined && (isOwnRow(row) || (isPackedName(file.path) && !goal)))
        : history.since !== undefined
        ? isOwnRow(row) && (file.info.mtime < history.since || !account.mayHaveRotated)
        : account.isNewcomer && old && isLeading(row) && (yield* isAmong(old, file));
      // With no file at its path, a newcomer need not remember what the tree does.
      const isIdle = !isFirst && account.isNewcomer && !account.live && row.name === account.name;
      if (isOld && isIdle) account.rule(file, "old");
      else if (isOld) yield* remember(account, file, "old");
      else if (isFirst && mayBeCopies) {
        // It is followed, but a rotation may yet show that it was a copy.
        yield* surfaceOf(file);
        account.old.add(file);
      }
    }
  }
}

/** Whether a row holds a log's past, by its names alone. */
function isHistory(account: Account, row: Row): boolean {
  const isLog = ({ file }: Entry) => file.isSelected && !isPackedName(file.path);
  return isOurs(account, row) && (isOwnRow(row) || !row.entries.some(isLog));
}

export function* isAmong({ marks, since }: Old, file: File): Deciding<boolean> {
  if (file.info.mtime < since) return true;
  if (marks.size === 0) return false;
  return marks.has(markOf(yield* surfaceOf(file))!) || marks.has(markOf(yield* contentOf(file))!);
}

/** Someone has made room on the disk. An empty compressed file would pass for a damaged one. */
export function* emptied(account: Account): Deciding {
  for (const trace of account.traces) {
    if (!trace.mark || isUnfinished(trace)) continue;
    const [file] = account.books.withId(trace.fileId);
    const isEmptied = file?.info.size === 0 && isPackedName(file.path) &&
      isSameFile(trace, file.info);
    if (isEmptied && account.isOpen(file)) yield* remember(account, file, "foreign");
  }
}

/** Someone has packed or unpacked a file and kept it, where the rotation puts none. */
export function* spareCopies(account: Account): Deciding {
  const { live, leadingRows: rows } = account;
  const unanchored = rows.filter((row) => anchorOf(account, row) < 0);
  const others = rows.filter((row) => !unanchored.includes(row))
    .flatMap(({ entries }) => entries.slice(-2 * LOOKALIKES).map(({ file }) => file))
    .filter((file) => account.books.verdicts.get(file)?.is !== "second container");
  if (others.length === 0 || !live?.surface?.print) return;
  for (const { file } of unanchored.flatMap(({ entries }) => entries.slice(-LOOKALIKES))) {
    if (!account.isOpen(file) || !(yield* openingOf(file))) continue;
    let holders = 0;
    for (const other of others) holders += Number(yield* begins(other, file));
    // What more than one generation begins with is a header.
    const isSpare = holders === 1 && !(yield* begins(live, file));
    if (isSpare && !(yield* contentOf(file)).damage) yield* remember(account, file, "foreign");
  }
}

/** A writer may stay with a renamed file for longer than it is waited for. */
export function writtenLate(account: Account): void {
  for (const [trace, { path, surface, isSelected }] of account.places) {
    const isLetGo = !isUnfinished(trace) && !trace.isOld && trace.offset === undefined;
    const hasGrown = !surface?.mark && lengthOf(surface?.print) > lengthOf(trace.print);
    if (isLetGo && hasGrown && !trace.isOutgrown && !isSelected) {
      account.warnings.push(tooLate(path));
    }
  }
}
