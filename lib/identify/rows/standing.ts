// Which unknown files of a row may be generations of the log.

import { baseName, dirName } from "../../host/path.ts";
import { COARSEST_CTIME_MS } from "../../host/stamp.ts";
import type { Account } from "../account.ts";
import { isBornBefore } from "../evidence/inode.ts";
import { type Deciding, type File, mayBeLog, surfaceOf } from "../facts.ts";
import { nameOf, type Shape, type Trace } from "../history.ts";
import { unexplained } from "../losses.ts";
import { blank } from "../names/numbers.ts";
import { isRelated } from "../names/owners.ts";
import { bare, isPackedName, isSetAside } from "../names/suffixes.ts";
import { isDotted, neighbourAt } from "../neighbours.ts";
import { counterOf } from "./entry.ts";
import { filesIn, fitsRow, isSeries, mayHoldCopies, type Row } from "./row.ts";

/** The index of the newest file of a row that is known or old. A generation counts before all. */
export function anchorOf(account: Account, { entries }: Row): number {
  const { verdicts, tenants } = account.books;
  // Nothing but its inode speaks for an empty file that is not open.
  const isSure = (file: File) => {
    const trace = account.traceIn(file);
    return !trace || file.info.size > 0 || account.log.held.has(trace);
  };
  // One that a rotation has left over may lie after a newer one.
  const ranks = entries.map(({ file }) =>
    account.keeps(file) && isSure(file) ? account.rankOf(account.traceIn(file)) : 0
  );
  const newest = ranks.reduce((a, b) => Math.max(a, b), 0);
  if (newest > 0) return ranks.indexOf(newest);
  return entries.findLastIndex(({ file }) => {
    if (!isSure(file)) return false;
    const { is, trace } = verdicts.get(file) ?? {};
    return is === "old" || (trace !== undefined && !tenants.get(file)?.continuing);
  });
}

/** Whether no other program would use a row's names. */
export function hasCopyOnlyNames({ standing }: Row): boolean {
  return standing === "learned" || standing === "conventional";
}

/** Whether a row shows how the log's copies are numbered. */
export function showsNumbering(row: Row): boolean {
  return isDotted(row.name) || (hasCopyOnlyNames(row) && row.name.includes("#"));
}

/** Whether a row's unknown files are rotated copies of this log. */
export function isTrusted(account: Account, row: Row): boolean {
  return [row, ...account.backups?.vouchersOf(row) ?? []].some((each) =>
    isTrustedAlone(account, each)
  );
}

function isTrustedAlone(account: Account, row: Row): boolean {
  const { name, rows, log: { history } } = account;
  const isAside = (row: Row) => row.name === name || isSetAside(row.entries[0]?.file.path ?? "");
  if (row.entries.some(({ file }) => isSuccessors(account, file))) return false;
  if (row.standing === "learned" || hasGeneration(account, row)) return true;
  if (mayHoldCopies(row) && row.hasLogs && hasShifted(account, row)) return true;
  if (!mayHoldCopies(row) || isAside(row)) return mayHoldCopies(row);
  // To `app.log.old`, a log may have been moved by hand.
  const isOther = ({ name }: Shape) => name.includes("#") && name !== row.name;
  const hasOtherShape = history.shapes.some((shape) => isOther(shape) && !isSeries(shape)) ||
    rows.some((other) => !isAside(other) && isOther(other) && hasGeneration(account, other));
  if (row.hasLogs) return false;
  if (hasOtherShape && !isOnItsWay(account, row)) return hasTakenOver(account, row);
  return row.standing === "conventional" || (account.hasNoLead && !mayBeLogs(account, row));
}

function hasGeneration(account: Account, { entries, whole = entries }: Row): boolean {
  return whole.some(({ file }) => account.keeps(file));
}

/** Whether its files are in it only until they get their last names. */
function isOnItsWay(account: Account, row: Row): boolean {
  return isCountedToday(account, row) || hasPassedOn(account, row);
}

/** A writer may count a day's copies from `app.log.1`, and give them their date only at its end. */
function isCountedToday({ name, live, mayHaveRotated, keptItsFile }: Account, row: Row): boolean {
  // Beside an empty log, the rule "spare copy" cannot tell a backup by hand from a header.
  const isRenamed = mayHaveRotated && !keptItsFile && live?.surface?.print !== undefined;
  return isRenamed && row.name === `${name}.#` &&
    row.entries.some((entry) => counterOf(entry)! <= 1);
}

/** Whether its last file has gone on to another row, as `app.log.old` may get a date a day later. */
function hasPassedOn(account: Account, row: Row): boolean {
  return account.mayHaveRotated && row.standing === "conventional" &&
    goneOnFrom(account, row).some(({ mtime }) =>
      filesIn(row).every(({ info }) => info.mtime > mtime)
    );
}

/** What was once in this row, and is now in another. */
export function goneOnFrom({ log, places }: Account, row: Row): Trace[] {
  return [...places].flatMap(([trace, { path }]) => {
    const name = nameOf(trace);
    return name !== undefined && fitsRow(log, name, row) && !fitsRow(log, path, row) ? trace : [];
  });
}

/** Whether the rotation has changed its names to those of this row. */
export function hasTakenOver(account: Account, row: Row): boolean {
  const { name, copyRows } = account;
  // `app-1797724800.log` may be the log of another run.
  if (row.standing !== "conventional" || !row.name.includes("#") || !row.name.startsWith(name)) {
    return false;
  }
  if (hasGeneration(account, row) || isOnItsWay(account, row)) return false;
  return cameAfterAll(
    account,
    filesIn(row),
    copyRows.filter((other) => other !== row).flatMap(filesIn),
  );
}

/** Whether one of `files` was finished after the last change to `others`, and one named when the live file was made. */
export function cameAfterAll(account: Account, files: File[], others: File[]): boolean {
  const { ours, places, renewedAt: born } = account;
  const place = ours && places.get(ours);
  if (!place || !born) return false;
  const since = Math.max(lastChangeOf(others), place.info.mtime);
  const later = files.filter((file) =>
    file.info.mtime > since && account.verdictOn(file)?.is !== "second container"
  );
  return later.some(({ info }) => info.mtime <= born) &&
    later.some(({ info }) => info.ctime > born - COARSEST_CTIME_MS);
}

export function lastChangeOf(files: File[]): number {
  return files.reduce((last, { info }) => Math.max(last, info.ctime, info.mtime), 0);
}

/** Whether the files of a row that another program may have named are likelier to be its logs. */
export function mayBeLogs(account: Account, row: Row): boolean {
  const { ours, keptItsFile, copyRows, log: { history, goal, live } } = account;
  const files = filesIn(row);
  const isRotated = (file: File) =>
    isPackedName(file.path) || (ours?.fileId === file.info.id && isBornBefore(ours, file));
  if (isDotted(row.name) || files.some(isRotated) || hasShifted(account, row)) return false;
  // To follow one as a log loses nothing.
  if (files.some(mayBeLog)) return true;
  // A log's past is not written after its present.
  const isLater = ({ info, isAfar }: File) => !isAfar && info.mtime > live!.info.mtime;
  if (goal && live?.info.size && files.some(isLater)) return true;
  const others = copyRows.filter((other) => other !== row);
  const hasNews = ({ entries }: Row) => entries.some(({ file }) => !account.traceIn(file)?.isOld);
  // The log's file must have gone somewhere.
  if (files.some(({ isAfar }) => isAfar) || !(keptItsFile || others.some(hasNews))) return false;
  return others.some(showsNumbering) || files.every((file) => neighbourAt(history, file));
}

/** A log that is gone may have learned the names of the one that it has become. */
export function isSuccessors({ books, name, log }: Account, file: File): boolean {
  return !log.live && books.accounts.length > 1 && books.rowsWith(file) > 1 &&
    !isRelated(name, baseName(file.path)) && bare(baseName(file.path)) !== name;
}

/** Whether an old file has been given another number, as only a rotation does. */
export function hasShifted({ books, log, places }: Account, row: Row): boolean {
  const isShifted = (name: string | undefined, { path }: File) =>
    name !== undefined && bare(name) !== bare(baseName(path)) &&
    fitsRow(log, name, row) && fitsRow(log, path, row);
  if ([...places].some(([{ name }, file]) => isShifted(name, file))) return true;
  // In a tree, it may have been followed as a log.
  return row.hasLogs && row.entries.some(({ file }) => {
    const { account: owner, trace } = books.verdicts.get(file) ?? {};
    return trace !== undefined && trace === owner!.ours && isShifted(owner!.name, file);
  });
}

/** Whether a generation has been found in the folder of this file, or one with other numbers. */
export function isAt(account: Account, row: Row, file: File): boolean {
  const { backups } = account;
  const isOwn = (other: File) =>
    account.keeps(other) || (backups?.vouchersOf(row).length && backups.twinOf(other));
  return (account.hasNoLead && account.log.history.shapes.length === 0) ||
    (row.whole ?? row.entries).some((other) =>
      isOwn(other.file) &&
      blank(dirName(other.file.path)) === blank(dirName(file.path))
    );
}

export function* remember(
  account: Account,
  file: File,
  is: "old" | "foreign" | "unexplained",
): Deciding {
  account.judge(file, is);
  yield* surfaceOf(file);
  account.toRemember.add(file);
}

export function tell(account: Account, row: Row, file: File, mayBeOurs: boolean): void {
  const loss = unexplained(file.path);
  // Another program may keep making such files.
  account.wait.for(mayBeOurs ? file : row);
  if (mayBeOurs) account.arrivals.push({ loss });
  else account.warnings.push({ code: "unexplained", message: loss.message });
}
