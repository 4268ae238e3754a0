// Whether a log's files are made elsewhere, as far as that shows before any rule has run.

import type { FileInfo } from "../../host/file_system.ts";
import { COARSEST_CTIME_MS } from "../../host/stamp.ts";
import { LOOKALIKES } from "../bounds.ts";
import { isSameFile, type LogFacts } from "../facts.ts";
import { isLineless, isSameSample, mayBeHeader } from "../fingerprint.ts";
import { type History, isNeverCopied, liveOf } from "../history.ts";

/** It has been given the time of its original. After the clock is set back, its ctime is early too. */
export function isFetched(info: FileInfo): boolean {
  return predatesItsBirth(info) && (info.birthtime ?? 0) < info.ctime + COARSEST_CTIME_MS;
}

/** The same, as far as it shows without a ctime, which is not remembered. */
export function predatesItsBirth(
  { mtime, birthtime = 0 }: Pick<FileInfo, "mtime" | "birthtime">,
): boolean {
  return mtime < birthtime;
}

/** Whether the file that was live at the last look had been fetched. */
export function hadFetchedFile(history: History): boolean {
  const ours = liveOf(history);
  return ours !== undefined && (history.wasFetched === true || predatesItsBirth(ours));
}

/** One without lines may have been given a new time before it was first seen. Its copies keep theirs. */
export function mayHaveBeenFetched(history: History): boolean {
  const ours = liveOf(history);
  return hadFetchedFile(history) ||
    (ours !== undefined && isLineless(ours.print) &&
      history.past.slice(-LOOKALIKES).some(predatesItsBirth));
}

/**
 * Whether a copy may come with no other change. A deleted generation may be the first sign, and with
 * `isPatient`, even one that was finished long ago.
 */
export function mayGetCopy(history: History, isPatient: boolean): boolean {
  const { past, generations, cause, isMirror, wasFetched } = history;
  if (isMirror || wasFetched) return true;
  const mayHideSync = past.length > 0 && isLineless(generations.at(-1)?.print);
  if (mayHideSync && mayHaveBeenFetched(history)) return true;
  const before = generations.at(-2) ?? (isPatient ? past.at(-1) : undefined);
  return cause !== "truncated" && before?.print !== undefined && isNeverCopied(before);
}

/** One fetched file has replaced another, and the log need not be one that is only ever replaced. */
export function isFetchedAgain({ history, live }: LogFacts, hasCopies: boolean): boolean {
  const ours = liveOf(history);
  if (!ours || !live || isSameFile(ours, live.info) || history.cause === "replaced") return false;
  if (!mayHaveBeenFetched(history) || !isFetched(live.info)) return false;
  const [before, now] = [ours.print, live.surface!.print];
  if (!before || hasCopies || history.past.length > 0) return true;
  return mayBeHeader(before) && now !== undefined && isSameSample(before.firstLine, now.firstLine);
}
