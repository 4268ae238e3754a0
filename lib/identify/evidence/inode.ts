// Whether a file that has a generation's inode is that file. A freed inode is soon used again.

import { baseName } from "../../host/path.ts";
import { isPastBirth, isSettled } from "../../host/stamp.ts";
import type { Account } from "../account.ts";
import {
  type Deciding,
  type File,
  fitOf,
  hasAllOf,
  isSameFile,
  mayBeLog,
  surfaceOf,
} from "../facts.ts";
import { clash, lengthOf, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, nameOf, type Shape, type Trace } from "../history.ts";
import { blank } from "../names/numbers.ts";
import { bare } from "../names/suffixes.ts";
import { neighbourAt } from "../neighbours.ts";
import { isSeries } from "../rows/row.ts";
import { isAllHeader, isOthersHeader } from "./header.ts";

/** Whether nothing, not even a row's order, can speak against it. */
export function* isSurely(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const isSure = account.log.held.get(trace)?.isProven ||
    (yield* isByLink(account, trace, file)) || (yield* isByBirth(account, trace, file));
  return isSure && (yield* isStillHeld(account, trace, file));
}

/** A link has moved on and left it where it was, or has come to a file that was found before it. */
function* isByLink(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const { ours, rows, log: { live, held, history } } = account;
  if (!trace.print && held.get(trace)?.file === file) return true;
  const isLeft = trace === ours && file.path === history.home;
  const isReached = trace.print !== undefined && file === live && rows.some(isSeries) &&
    trace === history.generations.at(-1) &&
    // A later target may have its inode and its header, but not its name.
    !(mayBeHeader(trace.print) && trace.firstName && trace.firstName !== baseName(file.path));
  return (isLeft || isReached) && isSameFile(trace, file.info) &&
    (!trace.print || (yield* hasAllOf(file, trace)));
}

function* isByBirth(account: Account, trace: Trace, file: File): Deciding<boolean> {
  if (!trace.birthtime || !isUnfinished(trace)) return false;
  if (!trace.mark && !isBornBefore(trace, file)) return false;
  if ((yield* surfaceOf(file)).mark !== trace.mark) return false;
  if (trace.mark && isAsLeft(trace, file) && !mayBeOthers(account, file)) return true;
  return isBornBefore(trace, file) && (yield* hasAllOf(file, trace));
}

/** Whether it is likelier to be that file than a later one with its header. */
export function* isStill(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const { print, mark, birthtime, mtime } = trace;
  const surface = yield* surfaceOf(file);
  if (account.log.held.has(trace)) return yield* isStillHeld(account, trace, file);
  if (!isSameFile(trace, file.info) || surface.mark !== mark) return false;
  const hasBirth = birthtime !== undefined && file.info.birthtime !== undefined;
  if (!print) return mark !== undefined || isStillEmpty(account, trace, file, hasBirth);
  if (!(yield* hasAllOf(file, trace))) return false;
  const fit = yield* fitOf(file, print);
  if (isBornBefore(trace, file)) return true;
  // To take it up again on the strength of a header would skip that of another file.
  if (fit === "longer" && !isUnfinished(trace) && !trace.isOld && mayBeHeader(print)) return false;
  const isLikely = fit === "same"
    ? hasBirth || mtime === file.info.mtime
    : hasBirth && isUnfinished(trace);
  const isContested = mayBeOthers(account, file, fit === "longer");
  if (isLikely && !isContested) return true;
  const isMerelyMoved = fit === "same" && mtime === file.info.mtime &&
    account.books.rowsWith(file) === 0 &&
    account.books.tenants.get(file)?.isNewcomer;
  if (isContested && !isMerelyMoved && isOthersHeader(account, trace)) return false;
  return !(yield* isAllHeader(account, trace, file));
}

/** In a row of copies, its place says more of a generation that was empty than its inode. */
function isStillEmpty(account: Account, trace: Trace, file: File, hasBirth: boolean): boolean {
  const { files, history: { home } } = account.log;
  const [{ phase }, row] = [trace, account.rowOf(file)];
  if (phase !== "live") {
    const isStranger = files.includes(file) && !row && !account.books.tenants.has(file);
    return phase === "renamed" && file.info.size === 0 && isStranger &&
      hasMoreThanInode(trace, file);
  }
  const isPackedInPlace = files.some(({ path }) => path !== home && bare(path) === home);
  // Another log's new file may have been born in the same tick.
  const hasLogsName = mayBeLog(file) || neighbourAt(account.log.history, file);
  if (hasLogsName && !hasSureBirth(trace)) return false;
  return hasBirth && !isPackedInPlace &&
    (account.books.rowsWith(file) === 0 || row?.hasLogs === true);
}

/** Any program's new file may be given the inode of an empty one, so its name or birth must fit too. */
export function hasMoreThanInode(trace: Trace, file: File): boolean {
  return nameOf(trace) === baseName(file.path) || isBornBefore(trace, file);
}

/** Other logs are given new files, with the inodes that are free. */
function mayBeOthers(account: Account, file: File, hasGrown = false): boolean {
  const { books, log } = account;
  const tenant = books.tenants.get(file);
  if (books.rowsWith(file) === 0) return tenant ? tenant !== account : mayBeLog(file);
  // A copy that is followed as a log is shifted along its row, but seldom grows.
  return !account.rowOf(file) && (hasGrown || blank(file.path) !== blank(log.history.home));
}

/** At a log's path, an open file may have been truncated since its handle was read. */
function* isStillHeld({ books }: Account, trace: Trace, file: File): Deciding<boolean> {
  return !trace.print || trace.mark !== undefined || !books.tenants.has(file) ||
    (yield* hasAllOf(file, trace));
}

/** The log whose path has a generation's inode. Without its content, that has been truncated. */
export function tenantOf({ books }: Account, { fileId }: Trace): Account | undefined {
  return books.withId(fileId).flatMap((file) => books.tenants.get(file) ?? [])[0];
}

/** For a log that is gone: the one at whose path its file may be. */
export function movedTo(account: Account): Account | undefined {
  if (account.ours && !account.log.live) return tenantOf(account, account.ours);
}

/** An open file has all of its generation, unless it was truncated to its header and then moved. */
export function isKnownWhole(account: Account, trace: Trace): boolean {
  if (!account.isHeldWhole(trace)) return false;
  const { info, surface } = account.log.held.get(trace)!.file;
  const hasMoved = trace === account.ours && !account.log.live && info.links !== 0;
  return !(hasMoved && surface?.print && mayBeHeader(surface.print));
}

/** A file that got the inode later would have been born later too. */
export function isBornBefore(trace: Trace, { info }: File): boolean {
  return trace.birthtime === info.birthtime && hasSureBirth(trace);
}

export function hasSureBirth(trace: Trace): boolean {
  return trace.isBirthSure || isPastBirth(trace, trace.seenAt ?? 0);
}

/** Whether it was seen after the tick of its mtime, so that whatever is added has a later one. */
export function wasSettled({ mtime, seenAt = mtime }: Trace): boolean {
  return seenAt > mtime && isSettled({ mtime, ctime: mtime }, seenAt, seenAt);
}

export function isAsLeft(trace: Trace, { info, surface }: Pick<File, "info" | "surface">): boolean {
  if (!isSameFile(trace, info) || trace.mtime !== info.mtime) return false;
  if (!surface) return trace.mark !== undefined || info.size === lengthOf(trace.print);
  // One that is read from its deleted original has the inode of that, and the mark of its copy.
  if (trace.mark && trace.phase === "renamed") return false;
  if (surface.mark !== undefined || trace.mark !== undefined) return surface.mark === trace.mark;
  const [then, now] = [trace.print, surface.print];
  return lengthOf(then) === lengthOf(now) && !(then && now && clash(then.witness, now.witness));
}

/** Whether it is as it was left, and has the name that it had. */
export function isInPlace(trace: Trace, file: File): boolean {
  return nameOf(trace) === baseName(file.path) && isAsLeft(trace, file);
}

/** How many copies that came empty have changed or gone. A late writer may have filled each. */
export function changedBlanks(account: Account, order?: Pick<Shape, "counts">): number {
  const { books, ours, keptItsFile, log: { live } } = account;
  const isExplainedBy = (trace: Trace, file: File) => {
    const row = account.rowOf(file);
    // Another log's new file may have been given its inode.
    if (file === live || (books.tenants.has(file) && !row)) return false;
    const isShifting = (order ? order.counts : row?.direction) === "down";
    // Only a shift renames a file of a row.
    if (trace.name !== baseName(file.path)) return (isShifting || !row) && isAsLeft(trace, file);
    if (!ours?.print) return isAsLeft(trace, file);
    // A truncation has filled it, and a shift would have given it another name.
    if (keptItsFile) return isSameFile(trace, file.info);
    return !isShifting && isAsLeft(trace, file);
  };
  return blanksOf(account).filter((trace) =>
    !books.withId(trace.fileId).some((file) => isExplainedBy(trace, file))
  ).length;
}

/** Whether this very file is a copy that came empty. */
export function wasBlank(account: Account, { info }: File): boolean {
  return blanksOf(account).some((trace) => isSameFile(trace, info));
}

function blanksOf({ log }: Account): Trace[] {
  return log.history.past.filter(({ mayFill, print }) => mayFill && !print);
}
