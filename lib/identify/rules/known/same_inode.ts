import type { Account } from "../../account.ts";
import { isStrayHeader } from "../../evidence/header.ts";
import { isBornBefore, isStill } from "../../evidence/inode.ts";
import { isSlightClaim } from "../../evidence/siblings.ts";
import type { Deciding, File } from "../../facts.ts";
import { isSameSample, mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";

/** A file with a generation's inode and content holds it, unless that may be chance. */
export function* sameInode(account: Account): Deciding {
  for (const trace of account.traces) {
    if (account.places.has(trace)) continue;
    const file = account.books.withId(trace.fileId)
      .find((each) => isUnfinished(trace) ? account.mayHold(each) : !account.verdictOn(each));
    if (!file || (yield* isSpokenFor(account, trace, file))) continue;
    if (yield* isStill(account, trace, file)) account.place(trace, file);
  }
}

/** Whether the path, another log or the file's row says more than the inode does. */
function* isSpokenFor(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const { books, log } = account;
  const { print, isOld } = trace;
  if (file === log.live && !mayHaveComeBack(account, trace, file)) return true;
  // What is done with needs more than a header to take another log's file.
  const isTaken = books.tenants.get(file)?.isNewcomer === false && !isUnfinished(trace);
  if (isTaken && print && mayBeHeader(print) && !isOld) return true;
  const row = account.rowOf(file);
  return row !== undefined &&
    (isSlightClaim(account, trace, row, file) || (yield* isStrayHeader(account, trace, file)));
}

/** A header is no sign of that, since each new file at the path is given one. */
function mayHaveComeBack(account: Account, trace: Trace, live: File): boolean {
  if (trace === account.ours || !isUnfinished(trace) || !trace.print) return false;
  const isHeader = mayBeHeader(trace.print) && account.ours?.print !== undefined &&
    isSameSample(account.ours.print.firstLine, trace.print.firstLine);
  return !isHeader || isBornBefore(trace, live);
}
