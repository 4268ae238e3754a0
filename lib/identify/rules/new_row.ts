import { baseName, dirName } from "../../host/path.ts";
import type { Account } from "../account.ts";
import { type Deciding, elsewhereOf, type File, hasAllOf } from "../facts.ts";
import { blank } from "../names/numbers.ts";
import { isRelated } from "../names/owners.ts";
import { fitsShape } from "../names/shapes.ts";
import { matchRow } from "../rows/match.ts";
import { earliestMtime } from "../rows/recent.ts";
import { filesIn, type Row, rowsOf, shapeIn } from "../rows/row.ts";
import { remember } from "../rows/standing.ts";
import { backup } from "./known/backup.ts";
import { copyInTheMaking } from "./known/copy_in_the_making.ts";
import { isAmong } from "./old/there_at_the_start.ts";
import { halfPacked } from "./set_aside/half_packed.ts";
import { hardLink } from "./set_aside/hard_link.ts";
import { untangled } from "./set_aside/left_over.ts";

/** Adds the files with the shape of this one to the family, and runs the earlier rules for them. */
export function* learnRowsLike(account: Account, file: File): Deciding {
  const rows = yield* addRowsLike(account, file);
  for (const row of rows) {
    row.knowsItsOldFiles &&= yield* recallOld(account, row);
    if (row.standing !== "far") row.standing = "learned";
  }
  yield* backup(account);
  for (const row of rows) yield* matchRow(account, row);
  yield* copyInTheMaking(account, rows);
  if (!account.log.goal) yield* rememberOldBeside(account, file);
}

/** Its folder joins the family, with whatever has lain there under other related names. */
function* rememberOldBeside(account: Account, { path }: File): Deciding {
  const [{ log, name: own }, from] = [account, earliestMtime(account)];
  const inRows = new Set(account.rows.flatMap(filesIn));
  for (const file of yield* elsewhereOf(log)) {
    if (dirName(file.path) !== dirName(path) || file.info.mtime >= from) continue;
    const name = baseName(file.path);
    const isNear = !inRows.has(file) && (name === own || isRelated(own, name));
    if (isNear && account.isUndecided(file)) yield* remember(account, file, "old");
  }
}

function* addRowsLike(account: Account, file: File): Deciding<Row[]> {
  const { log } = account;
  const shape = shapeIn(log, file.path);
  // Under the log's own name, only the folder makes a copy.
  const isKin = ({ path }: File) =>
    (shapeIn(log, path) === shape || fitsShape(account.name, baseName(path), shape)) &&
    (shape !== account.name || blank(dirName(path)) === blank(dirName(file.path)));
  const kin = (yield* elsewhereOf(log)).filter(isKin);
  const shapes = new Set([shape, ...kin.map(({ path }) => shapeIn(log, path))]);
  const known = account.rows.filter(({ name }) => shapes.has(name));
  const files = known.flatMap(filesIn);
  const all = [...new Set([...files, ...kin])].filter((each) => each !== log.live);
  account.books.enter(kin);
  hardLink(account, kin);
  yield* halfPacked(account, all);
  const rows = rowsOf(log, all).flatMap((row) => untangled(account, row));
  account.rows.splice(0, Infinity, ...rows, ...account.rows.filter((row) => !known.includes(row)));
  return rows;
}

/** Returns whether what is old in a new row is known. A tree has marked the copies that had no log. */
function* recallOld(account: Account, row: Row): Deciding<boolean> {
  const { old } = account.books.family;
  if (old?.since !== 0 || !row.entries.every(({ file }) => file.isMarkedIfOld)) return false;
  for (const file of filesIn(row)) {
    let isOld = account.isUndecided(file) && (yield* isAmong(old, file));
    // With a start in the past, one may be wanted all the same.
    for (const each of isOld ? account.sought : []) isOld &&= !(yield* hasAllOf(file, each));
    if (isOld) yield* remember(account, file, "old");
  }
  return true;
}
