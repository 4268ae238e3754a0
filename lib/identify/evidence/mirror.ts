// In a mirror, no file grows or is renamed: a sync fetches each changed one anew, and puts it in the
// place of the last.

import type { Account } from "../account.ts";
import { type File, isSameFile } from "../facts.ts";
import { lengthOf } from "../fingerprint.ts";
import { isNeverCopied } from "../history.ts";
import { isAsLeft } from "./inode.ts";

/** A log that is restored from a backup has a fetched file and copies too, but no updates. */
export function isSurelyMirror({ log, mayBeMirror }: Account): boolean {
  return mayBeMirror && log.history.isMirror === true;
}

/** Whether the live generation goes on in a new file. */
export function isUpdate({ ours, continuing, live }: Account): boolean {
  return ours !== undefined && continuing === ours && !isSameFile(ours, live!.info);
}

/** Whether the live generation's own file has grown, or been truncated or renamed, as no sync does. */
export function isChangedHere(account: Account): boolean {
  const { ours, live, places, keptItsFile } = account;
  if (!ours || isUpdate(account)) return false;
  if (keptItsFile) return !isAsLeft(ours, live!);
  const place = places.get(ours) ?? account.log.held.get(ours)?.file;
  return place !== undefined && place.info.links !== 0 && isSameFile(ours, place.info);
}

/** The copies that have come after the next generation, and have lines that are still to be read. */
export function lateCopiesOf(account: Account): File[] {
  const { ours, places, live, arrivals, log: { history: { isMirror } } } = account;
  const late: File[] = [];
  for (const [trace, file] of places) {
    const wasDeleted = trace !== ours && isNeverCopied(trace) && file !== live &&
      !isSameFile(trace, file.info);
    const isLonger = lengthOf((file.content ?? file.surface)?.print) > lengthOf(trace.print);
    if (wasDeleted && isLonger && (trace.print || isMirror)) late.push(file);
  }
  for (const { file, before } of isMirror ? arrivals : []) {
    if (file && before?.offset) late.push(file);
  }
  return late;
}

/** An update or a fetched copy shows a mirror, until the log changes in another way. */
export function staysMirror(account: Account): boolean {
  const { ours, continuing, places, live, mayBeMirror, log: { history } } = account;
  // A volume that is restored has new files too, but no longer ones.
  const hasGrown = isUpdate(account) && live!.info.size > lengthOf(ours!.print);
  if (hasGrown || lateCopiesOf(account).length > 0) return true;
  if (isChangedHere(account)) return false;
  if (!ours?.print || continuing === ours) return history.isMirror ?? false;
  return places.has(ours) && (history.isMirror || mayBeMirror);
}
