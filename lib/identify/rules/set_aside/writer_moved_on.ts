import { baseName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { LOOKALIKES } from "../../bounds.ts";
import { isHalfCopied } from "../../evidence/copies.ts";
import { accountsNear } from "../../evidence/header.ts";
import { movedTo } from "../../evidence/inode.ts";
import { beginsWith, type Deciding, type File, hasAllOf } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { isFetched } from "../../mirror/fetched.ts";
import { blank, compareNumbers } from "../../names/numbers.ts";
import { isPackedName } from "../../names/suffixes.ts";
import type { Entry } from "../../rows/entry.ts";
import { stepsBack } from "../../rows/misfits.ts";
import { filesIn, type Row } from "../../rows/row.ts";

/** Some writers leave `day.log` alone, and go on in `day.log.1`. In a tree, that is a log too. */
export function* writerMovedOn(account: Account): Deciding {
  const { ours, live, books, log: { history, followed } } = account;
  // A sync that keeps no times leaves those of its own order.
  const hasNoTimes = history.isMirror && live && !isFetched(live.info);
  if (history.since !== undefined || hasNoTimes) return;
  for (const row of account.copyRows) {
    const later = row.entries.filter(({ file, numbers }) =>
      file.isSelected && numbers.length > 0 && !isSpareForm(account, file)
    );
    if (row.standing === "learned" || later.length === 0) continue;
    // `out.0` and `out.1` are two logs, until the first is renamed.
    const isPeer = row.name === blank(account.name) && (!ours || account.keptItsFile);
    const hasMovedOn = live ? yield* isLeftFor(account, row, later) : isPackedInPlace(account);
    if (isPeer || hasMovedOn) row.standing = "other";
    account.isLeft ||= hasMovedOn;
    // Until such a file is followed, it may be found to be a copy, whose lines come before any new ones.
    const hasNews = hasMovedOn && live && ours && live.info.size !== lengthOf(ours.print);
    const isUnseen = ({ file }: Entry) => !books.tenants.has(file) && !followed.includes(file.path);
    if (hasNews && later.some(isUnseen)) account.wait.aloneFor(row);
  }
}

/** Whether the live file shows no sign of a rotation, and the `later` files were written after it. */
function* isLeftFor(account: Account, row: Row, later: Entry[]): Deciding<boolean> {
  const [ours, live] = [account.ours, account.live!];
  if (ours && !account.keptItsFile) return false;
  // A hole at its start shows a truncation.
  if (live.surface!.print?.head.start !== 0 || hasPackedName(account, row)) return false;
  const files = writtenAfter(account, live, later);
  if (files.length === 0 || (yield* mayBeCopies(account, live, files))) return false;
  if (yield* repeatsCopy(account, row, files.at(-1)!)) return false;
  return !ours?.print || (yield* hasAllOf(live, ours));
}

/** Whether a log that is gone has become `day.log.gz`, as a writer leaves it that has moved on. */
function isPackedInPlace(account: Account): boolean {
  const { name, rows, log: { history } } = account;
  return history.shapes.some((shape) => shape.name === name) ||
    rows.some((row) => row.name === name && hasPackedName(account, row));
}

function hasPackedName(account: Account, row: Row): boolean {
  return filesIn(row).some((file) => isPackedName(file.path) && !isSpareForm(account, file));
}

function isSpareForm(account: Account, file: File): boolean {
  return isPackedName(file.path) && account.verdictOn(file)?.is === "second container";
}

/** The unknown files with content, if they were written after the live one in the order of their names. */
function writtenAfter(account: Account, live: File, entries: Entry[]): File[] {
  const { ours, log: { history, followed } } = account;
  // The clock has been set back, so the times show nothing.
  const seen = ours ?? accountsNear(account).find((each) => movedTo(each) === account)?.ours;
  if (seen && live.info.mtime < seen.mtime) return [];
  const known = new Set(history.past.map(({ fileId }) => fileId));
  const sizes = new Map(history.past.map(({ name, print }) => [name, print && lengthOf(print)]));
  // A known file that is not followed is an old copy, which may have been shifted or fetched again.
  const isOldCopy = ({ file: { info, path } }: Entry) =>
    (known.has(info.id) || sizes.get(baseName(path)) === info.size) && !followed.includes(path);
  if (entries.some(isOldCopy)) return [];
  const files = entries.toSorted((a, b) => compareNumbers(a.numbers, b.numbers))
    .map(({ file }) => file).filter(({ info }) => info.size > 0 && !known.has(info.id));
  const [first, last] = [files[0]?.info.mtime, files.at(-1)?.info.mtime];
  const isLater = first >= live.info.mtime && last! > live.info.mtime;
  const readsThePast = account.log.goal !== undefined;
  return isLater || (readsThePast && hasGoneRound(live, files)) ? files : [];
}

/** A ring's files were made in their order, unlike shifted ones, and its times step back once. */
function hasGoneRound(live: File, files: File[]): boolean {
  const [first, last] = [files[0], files.at(-1)];
  if (!first?.path.endsWith(".1") || first.info.mtime <= live.info.mtime) return false;
  const [oldest, next, youngest] = [live, first, last!].map(({ info }) => info.birthtime ?? NaN);
  return oldest <= next && next < youngest && !isFetched(live.info) &&
    stepsBack(files, ({ info }) => info.mtime) === 1;
}

/** Whether it may be a backup of one of the newest copies in another row. */
function* repeatsCopy({ copyRows }: Account, row: Row, file: File): Deciding<boolean> {
  const copies = copyRows.filter(({ name, standing }) =>
    name !== row.name && standing === "learned"
  )
    .flatMap(filesIn).sort((a, b) => b.info.mtime - a.info.mtime);
  for (const copy of copies.slice(0, 2)) if (yield* beginsWith(copy, file)) return true;
  return false;
}

/** A `copytruncate` leaves its newest copy at one end of the row. A header would be at both. */
function* mayBeCopies(account: Account, live: File, files: File[]): Deciding<boolean> {
  const [first, last] = [files[0], files.at(-1)!];
  for (const [end, other] of [[first, last], [last, first]]) {
    if (yield* isHalfCopied(account, end)) return true;
    if ((yield* beginsWith(live, end)) && !(yield* beginsWith(other, end))) return true;
  }
  const goesOn = yield* beginsWith(first, live);
  if (goesOn !== (yield* beginsWith(last, live))) return true;
  // In a mirror, the copy may come ahead of the next live file.
  if (goesOn && account.mirror.isLikely) return true;
  // If none has anything of its own, nothing speaks for a writer.
  for (const file of files.slice(-LOOKALIKES)) if (!(yield* beginsWith(live, file))) return false;
  return true;
}
