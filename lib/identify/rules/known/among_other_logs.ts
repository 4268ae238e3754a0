// In a tree, a generation can turn up under a name that is not its log's:
//
//     cp a.log saved.txt; : >a.log      saved.txt would pass for a new log
//     mv a.log b.log; logrotate b.log   b.log.1 would pass for a generation of b.log

import type { Account } from "../../account.ts";
import { LOOKALIKES } from "../../bounds.ts";
import { heirsCopies } from "../../evidence/copies.ts";
import { isOthersHeader } from "../../evidence/header.ts";
import { isBornBefore, movedTo, tenantOf } from "../../evidence/inode.ts";
import { lookalikes } from "../../evidence/lookalikes.ts";
import { type Deciding, type File, hasAllOf, isPacked, mayBeLog } from "../../facts.ts";
import { isOneLine, mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { matchRow } from "../../rows/match.ts";
import { isRuledOut } from "../../rows/candidates.ts";
import type { Row } from "../../rows/row.ts";

/** A generation that its own rows lack is in the one file of the family that has all of it. */
export function* amongOtherLogs(account: Account): Deciding {
  if (account.books.accounts.length === 1) return;
  for (const row of rowsAtItsNewPath(account)) yield* matchRow(account, row);
  for (const trace of account.traces.slice(-LOOKALIKES)) {
    if (!trace.print || account.places.has(trace)) continue;
    // While the log stays where it is, a header is no claim to another's file.
    if (account.keptItsFile && isOthersHeader(account, trace)) continue;
    const file = yield* onlyHolderOf(account, trace);
    if (file && mayClaim(account, trace, file)) account.place(trace, file);
  }
}

/** If its file has moved and been truncated there, the order of those copies places even a header. */
function rowsAtItsNewPath(account: Account): Row[] {
  const { ours, places } = account;
  const heir = ours && !places.has(ours) ? movedTo(account) : undefined;
  return heir?.isNewcomer && isBornBefore(ours!, heir.log.live!) ? heir.copyRows : [];
}

/** An open file shows what came after a header. */
function mostSeenOf({ log }: Account, trace: Trace): Pick<Trace, "print"> {
  const open = log.held.get(trace)?.file;
  const print = open !== log.live && open?.surface?.print;
  return print ? { print } : trace;
}

/** If two files of the family have it, it is a header. */
function* onlyHolderOf(account: Account, trace: Trace): Deciding<File | undefined> {
  const alike = yield* lookalikes(account.books, trace.print!);
  // Half a first line has another hash than the whole.
  const isHalf = isOneLine(trace.print!) && isUnfinished(trace);
  const holders: File[] = [];
  for (const file of new Set([...alike, ...isHalf ? heirsCopies(account) : []])) {
    if (account.verdictOn(file)?.account.backups?.originals.has(file)) continue;
    if ((yield* hasAllOf(file, mostSeenOf(account, trace))) && holders.push(file) > 1) return;
  }
  return holders[0];
}

function mayClaim(account: Account, trace: Trace, file: File): boolean {
  const isFree = isUnfinished(trace) ? account.mayHold(file) : account.isUndecided(file);
  return isFree && file !== account.log.live && !isRuledOut(account, trace, file) &&
    !isRatherOthersCopy(account, trace, file) && !isRatherLog(account, trace, file);
}

/** It lies in another log's row, and the claim is a header or what is remembered of that very log. */
function isRatherOthersCopy(account: Account, trace: Trace, file: File): boolean {
  const isHeader = isOthersHeader(account, trace) && mayBeHeader(mostSeenOf(account, trace).print!);
  if (!isHeader && !trace.isOld) return false;
  return account.books.accounts.some((other) =>
    other !== account && (isHeader || other.name === trace.name) && other.ours?.print &&
    other.rowOf(file)
  );
}

/** Only a truncation explains a generation in what would otherwise be a log of its own. */
function isRatherLog(account: Account, trace: Trace, file: File): boolean {
  const { books, ours } = account;
  const isLog = (books.tenants.has(file) || mayBeLog(file)) && !isPacked(file) &&
    books.rowsWith(file) === 0;
  const isTruncated = trace === ours && tenantOf(account, trace) !== undefined;
  return isLog && (!isTruncated || isOthersHeader(account, trace));
}
