// rclone does not fetch a file that it finds equal, but gives it the new time. That is all that a
// rotation does to a mirror's live file if it has no lines before and after. A `touch` or a
// `copytruncate` does the same, so only the copies can show which it was.

import type { FileInfo } from "../../host/file_system.ts";
import { COARSEST_CTIME_MS, keptForms } from "../../host/stamp.ts";
import { type File, isSameFile, type LogFacts } from "../facts.ts";
import { isLineless, lengthOf } from "../fingerprint.ts";
import { type History, isRotating, liveOf } from "../history.ts";
import { isPackedName } from "../names/suffixes.ts";
import { neighbourAt } from "../neighbours.ts";
import { hadFetchedFile, isFetched, mayHaveBeenFetched } from "./fetched.ts";

type Facts = Pick<LogFacts, "history" | "live" | "files" | "doubt">;

/** Whether a log without lines has kept its file and its size, but not its mtime. */
export function hasNewTime(history: History, live: FileInfo): boolean {
  return isStillLineless(history, live) && live.mtime > liveOf(history)!.mtime;
}

/** Whether such a time is worth a look. */
export function isTouchedMirror(history: History, live: FileInfo): boolean {
  return hasNewTime(history, live) && (history.isMirror || mayHaveBeenFetched(history));
}

/** Whether nothing else has changed, and it may be a mirror whose copies are yet to come. */
export function mayBeRetimed(facts: Facts): boolean {
  const { history, live, files, doubt } = facts;
  if (!live || !hasNewTime(history, live.info)) return false;
  const { print, mtime } = liveOf(history)!;
  if (print && live.fits?.get(print) !== "same") return false;
  if (history.isMirror) return true;
  const isWrittenHere = ({ info }: File) => info.mtime >= mtime && !isFetched(info);
  // A truncation leaves no ctime later than the mtime, and comes after its copy.
  const isNoTruncation = live.info.mtime < live.info.ctime || doubt !== undefined ||
    files.every(({ info }) => info.ctime < live.info.ctime - COARSEST_CTIME_MS);
  const hasSign = hadFetchedFile(history) || hasCopiesFetchedSince(facts) ||
    (isNoTruncation && files.some(({ info }) => isFetched(info)));
  return hasSign && !files.some(isWrittenHere);
}

/** Whether they have come. */
export function isRetimed(facts: Facts): boolean {
  return mayBeRetimed(facts) && hasCopiesFetchedSince(facts);
}

/** Whether the live file counts as fetched, though it may no longer show that. */
export function passesForFetched(facts: Facts): boolean {
  const { history, live } = facts;
  if (!live || isFetched(live.info) || !isLineless(live.surface!.print)) return false;
  if (history.isUnseen || history.isSeeking) return hasCopiesFetchedSince(facts);
  if (hasNewTime(history, live.info)) return hadFetchedFile(history) && mayBeRetimed(facts);
  return isStillLineless(history, live.info) && (history.wasFetched || hasLateCopy(facts));
}

/** Whether a copy has been fetched that is no known one, though the live file is as it was. */
function hasLateCopy(facts: Facts): boolean {
  const [{ history, history: { past, generations } }, fetched] = [facts, fetchedSince(facts)];
  if (fetched.length === 0) return false;
  const known = new Set(
    [...past, ...generations].flatMap(({ mtime }) => keptForms(mtime)),
  );
  // An empty neighbour has no trace, and a late writer's file may have been compressed here.
  const isExplained = (file: File) =>
    neighbourAt(history, file)?.isEmpty ||
    (isPackedName(file.path) && !history.isMirror && isRotating(history));
  return fetched.some((file) => !known.has(file.info.mtime) && !isExplained(file));
}

/** A compressor keeps the mtime too, but makes only one file after a truncation. */
function hasCopiesFetchedSince(facts: Facts): boolean {
  const [{ history }, fetched] = [facts, fetchedSince(facts)];
  return fetched.length > 1 || fetched.some(({ path }) => history.isMirror || !isPackedName(path));
}

function fetchedSince({ live, files }: Facts): File[] {
  return files.filter(({ info }) => isFetched(info) && info.birthtime! > live!.info.mtime);
}

function isStillLineless(history: History, live: FileInfo): boolean {
  const ours = liveOf(history);
  return ours !== undefined && isLineless(ours.print) && isSameFile(ours, live) &&
    live.size === lengthOf(ours.print);
}
