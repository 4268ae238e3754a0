// Whether what the rules have found is a sync's work, or a writer's here.

import type { Account } from "../account.ts";
import { isAsLeft } from "../evidence/inode.ts";
import { type File, isSameFile } from "../facts.ts";
import { lengthOf, mayBeHeader } from "../fingerprint.ts";
import { isNeverCopied, type Trace } from "../history.ts";
import { filesIn } from "../rows/row.ts";
import { isFetched } from "./fetched.ts";

/** Whether the live generation goes on in a new file. */
function isUpdate({ ours, continuing, live }: Account): boolean {
  return ours !== undefined && continuing === ours && !isSameFile(ours, live!.info);
}

/** A sync may delete a copy, even the only one, before it brings that under another name. */
export function mayBeSyncing(account: Account): boolean {
  return (account.log.history.isMirror || account.mirror.hasFetchedFile) && !isUpdate(account);
}

/** Whether the live generation's own file has grown, or been truncated or renamed, as no sync does. */
export function isChangedHere(account: Account): boolean {
  const { ours, live, places, keptItsFile } = account;
  if (!ours || isUpdate(account)) return false;
  if (keptItsFile) return !isAsLeft(ours, live!) && !account.mirror.mayBeRetimed;
  const place = places.get(ours) ?? account.log.held.get(ours)?.file;
  return place !== undefined && place.info.links !== 0 && isSameFile(ours, place.info);
}

/** The copies that have come after a later generation, and have lines that are still to be read. */
export function lateCopiesOf(account: Account): File[] {
  const { places, arrivals, continuing, log: { history: { isMirror } } } = account;
  const late: File[] = [];
  for (const [trace, file] of places) {
    const isLonger = lengthOf((file.content ?? file.surface)?.print) > lengthOf(trace.print);
    if (!isLonger || !(trace.print || isMirror)) continue;
    if (isFetchedCopy(account, [trace, file])) late.push(file);
  }
  if (arrivals.length === 0 || !(isMirror || account.mirror.isLikely)) return late;
  const passed = new Set(account.copyRows.flatMap((row) => passedIn(account, filesIn(row))));
  for (const { file, before = continuing } of arrivals) {
    if (file && (wasBegun(before) || passed.has(file))) late.push(file);
  }
  return late;
}

/** Whether a late copy's lines come after some of a later generation. */
export function isOutOfTurn(account: Account, late: File): boolean {
  const [{ traces }, own] = [account, account.traceIn(late)];
  return !own || traces.slice(traces.indexOf(own) + 1).some(wasBegun);
}

/** The files of a row up to the last from which anything has been delivered. */
function passedIn(account: Account, files: File[]): File[] {
  return files.slice(0, files.findLastIndex((each) => wasBegun(account.traceIn(each))) + 1);
}

export function wasBegun(trace: Trace | undefined): boolean {
  return trace !== undefined && (trace.phase ? trace.offset! > 0 : !trace.isOld);
}

/** Whether a generation that was deleted has turned up in a file of its own. */
function isFetchedCopy({ ours, live }: Account, [trace, file]: [Trace, File]): boolean {
  return trace !== ours && isNeverCopied(trace) && file !== live && !isSameFile(trace, file.info);
}

/** An update or a fetched copy shows a mirror, until the log changes in another way. */
export function staysMirror(account: Account): boolean {
  const { ours, continuing, places, live, mirror, log: { history } } = account;
  // A volume that is restored has new files too, but no longer ones.
  const hasGrown = isUpdate(account) && live!.info.size > lengthOf(ours!.print);
  // After a mere header, it may be the next generation.
  const isSure = hasGrown && (!mayBeHeader(ours!.print!) || isFetched(live!.info));
  if (isSure || lateCopiesOf(account).length > 0) return true;
  if (isChangedHere(account)) return false;
  if (mirror.isLikely && [...places].some((each) => isFetchedCopy(account, each))) return true;
  if (!ours?.print) return history.isMirror || mirror.isSure;
  if (continuing === ours) return history.isMirror || (mirror.isSure && mayBeHeader(ours.print));
  return places.has(ours) && (history.isMirror || mirror.isLikely);
}
