// One generation can lie in two rows, as when a hook keeps a dated backup of each numbered copy. Two
// generations can have one text too, so it takes a second sign: one mtime, one dated name, or
// neighbours that agree.
//
//     app.log.2.gz    a      backup/app.log-20261201.gz    a
//     app.log.1.gz    b      backup/app.log-20261202.gz    b

import { baseName } from "../../host/path.ts";
import { toTheSecond } from "../../host/stamp.ts";
import type { Account } from "../account.ts";
import { LOOKALIKES, NEWEST } from "../bounds.ts";
import { beginsWith, contentOf, type Deciding, type File, isPacked, openingOf } from "../facts.ts";
import { keyOf, mayBeHeader } from "../fingerprint.ts";
import { mayBeBackup } from "../losses.ts";
import { DATE } from "../names/dates.ts";
import { bare, isPackedName } from "../names/suffixes.ts";
import { filesIn, isApart, type Row } from "./row.ts";
import { isTrusted, remember } from "./standing.ts";

/** A file, and where it lies among those of its row. */
interface Spot {
  file: File;
  files: File[];
  index: number;
}

/**
 * Sets aside the files whose generation is known from another row, or will be read there. They are
 * among the `fresh` ones that the log is about to read, and the compressed ones that another might.
 */
export function* setAsideRepeats(account: Account, fresh = new Set<File>()): Deciding {
  if (account.copyRows.length < 2) return;
  const suspects = new Set(
    account.copyRows.flatMap(filesIn).filter((file) =>
      fresh.has(file) || (account.isUndecided(file) && isPackedName(file.path))
    ),
  );
  for (const [file] of account.starts) suspects.delete(file);
  let doubt: [File, File] | undefined;
  for (const spots of yield* groupsWith(account, suspects)) {
    const kept = spots.filter(({ file }) => !suspects.has(file));
    for (const spot of spots.filter(({ file }) => suspects.has(file))) {
      const others = kept.slice(-LOOKALIKES).filter(({ files }) => files !== spot.files);
      if (yield* hasTwin(spot, others)) {
        yield* remember(account, spot.file, "foreign");
        account.between.add(spot.file);
      } else if (fresh.has(spot.file)) {
        kept.push(spot);
        if (others[0] && (yield* hasLines(spot.file))) doubt ??= [spot.file, others[0].file];
      }
    }
  }
  if (doubt) account.warnings.push(mayBeBackup(doubt[0].path, doubt[1].path));
  yield* awaitBackups(account, fresh);
}

/** The `suspects` and the newest files that are accounted for, in groups of equal text. */
function* groupsWith(account: Account, suspects: Set<File>): Deciding<Spot[][]> {
  if (suspects.size === 0) return [];
  const [heads, groups] = [new Set<number | undefined>(), new Map<string, Spot[]>()];
  for (const file of suspects) heads.add((yield* openingOf(file))?.head.hash);
  // To read all from one row keeps their order, so the nearest and longest comes first.
  const distanceOf = (row: Row) => Number(isApart(account.log, row));
  const rows = account.copyRows
    .sort((a, b) => distanceOf(a) - distanceOf(b) || b.entries.length - a.entries.length);
  for (const spot of rows.flatMap((row) => spotsIn(account, row, suspects))) {
    const opening = yield* openingOf(spot.file);
    const text = opening && heads.has(opening.head.hash) && (yield* textOf(spot.file));
    if (text && !groups.get(text)?.push(spot)) groups.set(text, [spot]);
  }
  return [...groups.values()];
}

function spotsIn(account: Account, row: Row, suspects: Set<File>): Spot[] {
  const files = filesIn(row).filter((file) => account.verdictOn(file)?.is !== "second container");
  const spots = files.map((file, index) => ({ file, files, index }));
  // In any other row, a file that is not to be read may be another log's.
  const isOwn = isTrusted(account, row);
  const settled = spots.filter(({ file }) => {
    const trace = account.traceIn(file);
    if (trace) return isOwn || !trace.isOld;
    return !suspects.has(file) && account.verdictOn(file)?.is === "new";
  });
  return [...settled.slice(-NEWEST), ...spots.filter(({ file }) => suspects.has(file))];
}

/** Whether one of the `others`, which have its text, holds the same generation. */
function* hasTwin(spot: Spot, others: Spot[]): Deciding<boolean> {
  for (const other of others) {
    const [a, b] = [spot, other].map(({ file }) => file.info.mtime).sort((a, b) => a - b);
    if ((a === b || a === toTheSecond(b)) && (yield* hasLines(spot.file))) return true;
    const [name, otherName] = [spot, other].map(({ file }) => bare(baseName(file.path)));
    if (name === otherName && DATE.test(name)) return true;
    const at = (step: number) =>
      [spot, other].flatMap(({ files, index }) => files[index + step] ?? []);
    if ((yield* goTogether(at(-1), at(0))) || (yield* goTogether(at(0), at(1)))) return true;
  }
  return false;
}

/** Whether two rows have had one text, and only after that both another. */
function* goTogether(earlier: File[], later: File[]): Deciding<boolean> {
  if (earlier.length + later.length < 4) return false;
  const timesOf = (files: File[]) => files.map(({ info }) => info.mtime);
  if (Math.max(...timesOf(earlier)) > Math.min(...timesOf(later))) return false;
  const texts = [];
  for (const file of [...earlier, ...later]) texts.push(yield* textOf(file));
  const [a, b, c, d] = texts;
  return a === b && c === d && a !== c;
}

/** A row's newest file may be the start of a backup that is being made. */
function* awaitBackups(account: Account, fresh: Set<File>): Deciding {
  const newest = account.copyRows.map((row) => filesIn(row).slice(-2));
  for (const [index, files] of newest.entries()) {
    const file = files.at(-1)!;
    if (!fresh.has(file) || account.between.has(file) || isPacked(file)) continue;
    for (const other of newest.toSpliced(index, 1).flat()) {
      if (yield* beginsWith(other, file)) account.wait.for(file);
    }
  }
}

function* textOf(file: File): Deciding<string | undefined> {
  const { print, damage } = yield* contentOf(file);
  return print && !damage ? keyOf(print) : undefined;
}

function* hasLines(file: File): Deciding<boolean> {
  return !mayBeHeader((yield* contentOf(file)).print!);
}
