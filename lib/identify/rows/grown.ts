// A generation has mostly grown between the last look and its rotation.

import type { Account } from "../account.ts";
import { RECENT } from "../bounds.ts";
import { startOf } from "../evidence/header.ts";
import { isAsLeft, isKnownWhole } from "../evidence/inode.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  hasAllOf,
  isPacked,
  isSameFile,
  mayBeShortCopy,
  startsLike,
} from "../facts.ts";
import { type Fingerprint, isPastHeader, keyOf, lengthOf, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, type Trace } from "../history.ts";

/** Of the generations that are `left`, oldest first: the one of which the file has the most. */
export function* grownInto(
  account: Account,
  file: File,
  left: Trace[],
): Deciding<Trace | undefined> {
  // What has been compressed is complete, unless that was still going on. Then its original is there.
  const mayGrow = ({ mark, phase }: Trace) => !mark || (isPacked(file) && phase !== "renamed");
  const growing = left.filter((each) => isUnfinished(each) && mayGrow(each));
  const isOpen = (trace: Trace) =>
    Number(account.log.held.get(trace)?.file.info.id === file.info.id);
  growing.sort((a, b) => lengthOf(b.print) - lengthOf(a.print) || isOpen(b) - isOpen(a));
  for (const trace of growing) {
    if (!(yield* startsLike(file, trace)) || !(yield* hasAllOf(file, trace))) continue;
    const { print } = yield* contentOf(file);
    if (lengthOf(print) > lengthOf(trace.print) && isOthers(account, file, print)) return;
    const [earlier, later] = [
      left.slice(0, left.indexOf(trace)),
      left.slice(left.indexOf(trace) + 1),
    ];
    if (mayBeHeader(trace.print!) && (yield* hasLinesOfAny(file, later))) continue;
    if (yield* isDeniedByHandle(account, trace, file)) continue;
    if (!(yield* mayBeRestOfAny(account, trace, file, earlier))) return trace;
  }
}

/** An open file shows what its generation has been given since the look began. */
function* isDeniedByHandle(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const hasGrown = (yield* fitOf(file, trace.print!)) === "longer";
  if (!isKnownWhole(account, trace)) return false;
  return !hasGrown || !(yield* beginsWith(account.log.held.get(trace)!.file, file));
}

/** If only a header speaks for a damaged file, it may be what is left of an earlier, longer one. */
function* mayBeRestOfAny(
  account: Account,
  trace: Trace,
  file: File,
  earlier: Trace[],
): Deciding<boolean> {
  const [{ live }, { damage, print }] = [account, yield* contentOf(file)];
  const isHeader = startOf(account, trace) !== "own" &&
    (!live?.surface?.print || (yield* hasAllOf(live, trace)));
  return Boolean(damage) && isHeader &&
    earlier.some((each) => !each.mark && lengthOf(each.print) > lengthOf(print));
}

/** Whether a file is a short copy of one of these generations, and has more than its header. */
function* hasLinesOfAny(file: File, traces: Trace[]): Deciding<boolean> {
  const length = lengthOf((yield* contentOf(file)).print);
  for (const trace of traces) {
    const { print, copied } = trace;
    const isChecked = (copied && isPastHeader(copied, print)) ||
      length >= (print?.secondLine?.end ?? Infinity);
    if (isChecked && (yield* mayBeShortCopy(file, trace))) return true;
  }
  return false;
}

/** Whether another log has left this very file, or has its content and files that may come here. */
function isOthers(account: Account, file: File, print: Fingerprint | undefined): boolean {
  const key = print && keyOf(print);
  const isIt = (each: Trace) => each.print && keyOf(each.print) === key;
  return account.books.accounts.some((other) => {
    if (other === account) return false;
    const { live, hasLostFolder, history: { past, generations } } = other.log;
    const hasLeftIt = [...past.slice(-RECENT), ...generations.slice(-RECENT)].some((each) =>
      (!each.isOld || each.mark) && isIt(each) && isAsLeft(each, file)
    );
    if (hasLeftIt || (print && mayBeHeader(print))) return hasLeftIt;
    if (!generations.some((each) => isIt(each) && !isStillThere(other, each))) return false;
    return (live ? other.copyRows.length === 0 : !hasLostFolder) || other.rowOf(file);
  });
}

function isStillThere({ books }: Account, trace: Trace): boolean {
  return books.withId(trace.fileId).some((file) =>
    isAsLeft(trace, file) ||
    (isSameFile(trace, file.info) && file.info.size > lengthOf(trace.print))
  );
}
