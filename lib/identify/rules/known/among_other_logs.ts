import type { Account } from "../../account.ts";
import { heirsCopies } from "../../evidence/copies.ts";
import { isOthersHeader, LOOKALIKES } from "../../evidence/header.ts";
import { isBornBefore, movedTo, tenantOf } from "../../evidence/inode.ts";
import { lookalikes } from "../../evidence/lookalikes.ts";
import { isSlightClaim } from "../../evidence/siblings.ts";
import { type Deciding, type File, hasAllOf, isPacked, mayBeLog } from "../../facts.ts";
import { isOneLine, mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { matchRow } from "../../rows/match.ts";
import type { Row } from "../../rows/row.ts";

/** In a tree: a copy of a truncated log under any name, or one that lies among another log's. */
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
    if ((yield* hasAllOf(file, mostSeenOf(account, trace))) && holders.push(file) > 1) return;
  }
  return holders[0];
}

/** Whether no other log has a better claim to the file. */
function mayClaim(account: Account, trace: Trace, file: File): boolean {
  const { books, ours, log } = account;
  const isFree = isUnfinished(trace) ? account.mayHold(file) : account.isUndecided(file);
  const row = account.rowOf(file);
  if (!isFree || file === log.live || (row && isSlightClaim(account, trace, row, file))) {
    return false;
  }
  const isHeader = isOthersHeader(account, trace);
  // A header does not take a file from the row of a log that may have written it.
  const isOwner = (each: Account) => each !== account && each.ours?.print && each.rowOf(file);
  if (isHeader && mayBeHeader(mostSeenOf(account, trace).print!) && books.accounts.some(isOwner)) {
    return false;
  }
  // What is remembered of a sibling is no claim to that one's own copy.
  if (trace.isOld && books.accounts.some((each) => each.name === trace.name && isOwner(each))) {
    return false;
  }
  // Only a truncation explains a generation in what would otherwise be a log of its own.
  const isLog = (books.tenants.has(file) || mayBeLog(file)) && !isPacked(file) &&
    books.rowsWith(file) === 0;
  return !isLog || (trace === ours && !isHeader && tenantOf(account, trace) !== undefined);
}
