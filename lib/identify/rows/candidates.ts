// Which generations a file may hold, wherever it lies in its row.

import { baseName } from "../../host/path.ts";
import type { Account } from "../account.ts";
import { isAsLeft, isInPlace } from "../evidence/inode.ts";
import { isSlightClaim } from "../evidence/siblings.ts";
import { type Deciding, type File, isPacked, isSameFile, mayBeLog, surfaceOf } from "../facts.ts";
import type { Trace } from "../history.ts";
import { bare, isPackedName } from "../names/suffixes.ts";
import { isTooNewFor } from "./newer.ts";
import type { Order } from "./order.ts";
import { mayHoldCopies, type Row } from "./row.ts";
import type { Sought } from "./sought.ts";
import { isSuccessors } from "./standing.ts";

export function mayHoldOne(account: Account, row: Row, file: File): boolean {
  if (!account.isUndecided(file)) return false;
  // Nothing is sought yet, and to wait for a library would fix other logs' start positions late.
  if (account.log.history.isUnseen && isPackedName(file.path)) return false;
  // It is likelier to be a log of its own, with the same header.
  return mayHoldCopies(row) || !mayBeLog(file);
}

/** Tests whether a file may hold a trace, whatever its place in the row. */
export function* candidatesFor(
  sought: Sought,
  row: Row,
  file: File,
  order: Order,
): Deciding<(trace: Trace) => boolean> {
  const { account, account: { log: { live, history } } } = sought;
  yield* surfaceOf(file);
  // An old file that has kept its name, inode and mtime is not another with the same content.
  const [resident, isHeirs] = [sought.oldIn(file), isSuccessors(account, file)];
  const liesElsewhere = (trace: Trace) =>
    account.books.withId(trace.fileId).some((other) => other !== file && isInPlace(trace, other));
  // A log that has only its compressed file may be a mere name in another log's row.
  const isShared = !live && bare(file.path) === history.home && account.books.rowsWith(file) > 1;
  // What may lie anywhere in a row would take the file of any later generation with its text.
  const isAstray = (trace: Trace) =>
    trace.isBetween && !isSameFile(trace, file.info) && (trace.mark || !isPacked(file));
  const isBarred = (trace: Trace) =>
    trace.isOld
      ? isHeirs || isAstray(trace) || liesElsewhere(trace) ||
        (isShared && !isAsLeft(trace, file))
      // Only compression would have freed its inode for a later copy of that name.
      : !trace.mark && !isPacked(file) && liesElsewhere(trace);
  return (trace) =>
    (resident ?? trace) === trace && !isEmptyElsewhere(trace, file, order) && !isBarred(trace) &&
    !isRuledOut(account, trace, file, row);
}

/** Whether a file's name or place outweighs its having the text of a trace. */
export function isRuledOut(
  account: Account,
  trace: Trace,
  file: File,
  row = account.rowOf(file),
): boolean {
  return isTooNewFor(account, trace, file) ||
    (row !== undefined && isSlightClaim(account, trace, row, file));
}

/** Only a row that counts down renames its files, so in any other an inode alone is a new file's. */
function isEmptyElsewhere({ print, mark, firstName }: Trace, { path }: File, { counts }: Order) {
  return !print && !mark && counts !== "down" && firstName !== undefined &&
    bare(firstName) !== bare(baseName(path));
}
