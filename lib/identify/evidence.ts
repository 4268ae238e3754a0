// Questions that several rules ask.

import { isPastBirth } from "../host/stamp.ts";
import type { Account } from "./account.ts";
import {
  begins,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  holds,
  isEmpty,
  isSameFile,
  startsLike,
  surfaceOf,
} from "./facts.ts";
import { isOneLine, mayBeHeader } from "./fingerprint.ts";
import { isUnfinished, type Trace } from "./history.ts";
import { firstThatMayBeOurs } from "./reading.ts";
import { bare, blank } from "./names.ts";
import type { Row } from "./row.ts";

/** How many files that begin alike are compared with each other. */
export const LOOKALIKES = 8;

/** Whether a file with the inode of a trace is that file, and not a later one with its header. */
export function* isStill(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const { print, mark, birthtime, mtime } = trace;
  const surface = yield* surfaceOf(file);
  if (account.log.held.has(trace)) return yield* isStillHeld(account, trace, file);
  if (!isSameFile(trace, file.info) || surface.mark !== mark) return false;
  const hasBirth = birthtime !== undefined && file.info.birthtime !== undefined;
  if (!print && trace.phase === "live") {
    // In a row of copies, its place says more than its inode.
    const rows = account.leadingRows.filter(({ entries }) =>
      entries.some((each) => each.file === file)
    );
    const { files, history: { home } } = account.log;
    const isPacked = files.some(({ path }) => path !== home && bare(path) === home);
    return hasBirth && !isPacked &&
      (account.books.rowsWith(file) === 0 || rows.some(({ hasLogs }) => hasLogs));
  }
  if (!print && mark) return true;
  if (!print) {
    return trace.phase === "renamed" && file.info.size === 0 && account.log.files.includes(file);
  }
  if (!(yield* holds(file, trace))) return false;
  const fit = yield* fitOf(file, print);
  if (isBornBefore(trace, file)) return true;
  // To take it up again on the strength of a header would skip that of another file.
  if (fit === "longer" && !isUnfinished(trace) && !trace.isOld && mayBeHeader(print)) return false;
  const isLikely = fit === "same"
    ? hasBirth || mtime === file.info.mtime
    : hasBirth && isUnfinished(trace);
  const isContested = mayBeOthers(account, file);
  if (isLikely && !isContested) return true;
  if (isContested && isOthersHeader(account, trace) && mtime !== file.info.mtime) return false;
  return !(yield* isShared(account, trace, file));
}

/** Other logs are given new files, with the inodes that are free. */
function mayBeOthers(account: Account, file: File): boolean {
  const { books, log } = account;
  if (books.rowsWith(file) === 0) return (books.tenants.get(file) ?? account) !== account;
  // A copy that is followed as a log is shifted along its row.
  return !account.hasInRow(file) && blank(file.path) !== blank(log.history.home);
}

/** At a log's path, an open file may have been truncated since its handle was read. */
export function* isStillHeld({ books }: Account, trace: Trace, file: File): Deciding<boolean> {
  return !trace.print || trace.mark !== undefined || !books.tenants.has(file) ||
    (yield* holds(file, trace));
}

/** A file that got the inode later would have been born later too. */
export function isBornBefore(trace: Trace, { info }: File): boolean {
  const { birthtime, seenAt = 0, isBirthSure } = trace;
  return birthtime === info.birthtime && (isBirthSure || isPastBirth(info, seenAt));
}

/** Whether what was seen of a generation is a header, as another file has it too. */
export function* isShared(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const isHeaderOf = ({ print }: Trace) =>
    print !== trace.print && print?.firstLine.hash === trace.print!.firstLine.hash;
  if (isOneLine(trace.print!) && account.traces.slice(-LOOKALIKES).some(isHeaderOf)) return true;
  const near = account.leadingRows.flatMap(({ entries }) => entries.slice(-LOOKALIKES));
  const lives = account.books.accounts.slice(0, 4 * LOOKALIKES).map(({ log }) => log.live);
  for (const other of [account.log.live, ...lives, ...near.map((entry) => entry.file)]) {
    if (
      other && other.info.id !== file.info.id && (yield* startsLike(other, trace)) &&
      (yield* holds(other, trace))
    ) {
      return true;
    }
  }
  return false;
}

/** Whether it is no more than a first line that another log has too. */
export function isOthersHeader(account: Account, { print, fileId }: Trace): boolean {
  return mayBeHeader(print!) &&
    account.books.accounts.slice(0, 4 * LOOKALIKES).some((other) =>
      other !== account &&
      other.traces.slice(-LOOKALIKES).some((each) =>
        each.fileId !== fileId && each.print?.firstLine.hash === print!.firstLine.hash
      )
    );
}

/** The first file of unknown content between those of the generations before and after `trace`. */
export function* unknownAround(account: Account, row: Row, trace: Trace): Deciding<File[]> {
  const ranks = row.entries.map(({ file }) => account.traceIn(file))
    .map((each) => each ? account.rankOf(each) : NaN);
  const rank = account.rankOf(trace);
  const start = Math.max(
    ranks.findLastIndex((each) => each < rank || (each === 0 && rank === 0)) + 1,
    firstThatMayBeOurs(account, row, row.entries) - 1,
  );
  const end = ranks.findIndex((each) => each > rank);
  const files: File[] = [];
  for (const { file } of row.entries.slice(start, end < 0 ? undefined : end)) {
    if (account.isOpen(file) && !(yield* isEmpty(file))) files.push(file);
    if (files.length === (row.isRemembered ? 1 : 2)) break;
  }
  return files;
}

export function* isCopyOfKnown(account: Account, file: File): Deciding<boolean> {
  if (!(yield* contentOf(file)).print) return false;
  const known = [...account.places].sort(([a], [b]) => account.rankOf(a) - account.rankOf(b));
  const arrived = account.arrivals.flatMap((arrival) => arrival.file ?? []);
  for (const other of [...known.map(([, file]) => file), ...arrived].slice(-LOOKALIKES)) {
    if (yield* begins(other, file)) return true;
  }
  return yield* begins(account.live, file);
}
