// Known generations that have been given an unrelated name.

import { baseName, below, dirName } from "../../host/path.ts";
import type { Account } from "../account.ts";
import { type Deciding, elsewhereOf, type File, fitOf, holds, startsLike } from "../facts.ts";
import { mayBeHeader } from "../fingerprint.ts";
import { isOthersHeader, LOOKALIKES, startOf } from "../header.ts";
import type { GenerationState } from "../history.ts";
import { isStill } from "../inode.ts";
import { mayHaveGoneTo } from "../losses.ts";
import { matchRow } from "../match.ts";
import { blank, isPackedName, isRelated, numbersIn, ownersOf } from "../names.ts";
import { earliestMtime } from "../recent.ts";
import { type Row, rowsOf, shapeIn } from "../row.ts";
import { remember } from "../standing.ts";
import { copiesInTheMaking, halfPacked, hardLinks } from "./containers.ts";
import { untangled } from "./left_over.ts";
import { isAmong } from "./old.ts";
import { shortCopy } from "./short_copy.ts";

/** How many of the most recent files with unrelated names are opened in a search. */
const SEARCHED = 256;

/** Searches the rest of the directory for a generation. Its name there teaches a new shape. */
export function* underAnotherName(account: Account): Deciding {
  const { log, ours } = account;
  const found = ours && account.places.get(ours);
  // Another log's look has come upon it, in a folder to which this one's copies go from now on.
  // Or it has its own name but for a suffix, and a folder with that very name passes for a log's.
  const isAstray = found && log.live && account.keeps(found) &&
    (log.files.includes(found)
      ? found.isAfar && shapeIn(log, found.path) === account.name
      : isRelated(account.name, baseName(found.path)));
  if (isAstray && (yield* elsewhereOf(log)).includes(found)) yield* learnRowsLike(account, found);
  const isEmptied = ours && !ours.print && !account.keptItsFile && !account.places.has(ours);
  for (const generation of [...account.sought, ...isEmptied ? [ours] : []].slice(-LOOKALIKES)) {
    // One that was found to be deleted at an earlier look will not turn up now.
    const isDeleted = log.held.get(generation)?.file.info.links === 0 && generation !== ours;
    if (account.places.has(generation) || isDeleted) continue;
    const file = yield* search(account, generation);
    if (!file && !generation.print) yield* tellOfStranger(account, generation);
    if (!file) continue;
    if (file.info.id === generation.fileId) account.place(generation, file);
    yield* learnRowsLike(account, file);
    const isFree = !account.places.has(generation) && !account.traceIn(file);
    if (isFree && (yield* holds(file, generation))) {
      account.place(generation, file);
    } else if (isFree) yield* shortCopy(account);
  }
}

/** An empty log that is gone leaves nothing to know it by. It may be in any numbered file since. */
function* tellOfStranger(account: Account, ours: GenerationState): Deciding {
  const { log, leadingRows, isCopy } = account;
  const hasNews = leadingRows.some(({ entries }) =>
    entries.some(({ file }) => account.isUndecided(file))
  );
  if (isCopy || hasNews || log.history.shapes.length > 0 || log.held.has(ours)) return;
  const files = yield* elsewhereOf(log);
  const names = new Set(files.map(({ path }) => baseName(path)));
  const stranger = files.findLast((file) => {
    const { path, info: { size, mtime, birthtime = mtime }, isSelected, hasOwner } = file;
    const name = baseName(path);
    return size > 0 && birthtime > ours.mtime && !isSelected && !hasOwner &&
      account.isUndecided(file) &&
      /\d/.test(below(dirName(log.history.home), path) ?? "") &&
      !ownersOf(name).some((owner) => names.has(owner));
  });
  if (stranger) account.arrivals.push({ loss: mayHaveGoneTo(stranger.path) });
}

export function* learnRowsLike(account: Account, file: File): Deciding {
  const rows = yield* addRowsLike(account, file);
  for (const row of rows) {
    row.isRemembered &&= yield* recallOld(account, row);
    if (row.standing !== "far") row.standing = "learned";
    yield* matchRow(account, row);
  }
  yield* copiesInTheMaking(account, rows);
  if (!account.log.goal) yield* rememberOldBeside(account, file);
}

/** Its folder joins the family, with whatever has lain there under other related names. */
function* rememberOldBeside(account: Account, { path }: File): Deciding {
  const [{ log, name: own }, from] = [account, earliestMtime(account)];
  const inRows = new Set(account.rows.flatMap(({ entries }) => entries.map(({ file }) => file)));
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
    shapeIn(log, path) === shape &&
    (shape !== account.name || blank(dirName(path)) === blank(dirName(file.path)));
  const kin = (yield* elsewhereOf(log)).filter(isKin);
  const known = account.rows.filter(({ name }) => name === shape);
  const files = known.flatMap(({ entries }) => entries.map((entry) => entry.file));
  const all = [...new Set([...files, ...kin])].filter((each) => each !== log.live);
  account.books.enter(kin);
  hardLinks(account, kin);
  yield* halfPacked(account, all);
  const rows = rowsOf(log, all).flatMap((row) => untangled(account, row));
  account.rows.splice(0, Infinity, ...rows, ...account.rows.filter((row) => !known.includes(row)));
  return rows;
}

/** Returns whether what is old in a new row is known. A tree has marked the copies that had no log. */
function* recallOld(account: Account, row: Row): Deciding<boolean> {
  const { old } = account.books.family;
  if (old?.since !== 0 || !row.entries.every(({ file }) => file.isMarkedIfOld)) return false;
  for (const { file } of row.entries) {
    let isOld = account.isUndecided(file) && (yield* isAmong(old, file));
    // With a start in the past, one may be wanted all the same.
    for (const each of isOld ? account.sought : []) isOld &&= !(yield* holds(file, each));
    if (isOld) yield* remember(account, file, "old");
  }
  return true;
}

function* search(account: Account, generation: GenerationState): Deciding<File | undefined> {
  const { print, fileId, mtime } = generation;
  const related = new Set(account.log.files);
  const files = (yield* elsewhereOf(account.log))
    .filter((file) => account.isUndecided(file) && !related.has(file));
  const renamed = files.find(({ info }) => info.id === fileId);
  if (renamed && (yield* isStill(account, generation, renamed))) return renamed;
  if (!print) return;
  // Any log may begin with the same header, so then the name and the time must fit a copy too.
  const isHeader = mayBeHeader(print) ||
    (yield* holds(account.log.live, generation));
  const hasName = account.isHeldWhole(generation) &&
    account.log.held.get(generation)!.file.info.links;
  if (isHeader && (hasName || isOthersHeader(account, generation))) return;
  for (const file of files.slice(0, SEARCHED).reverse()) {
    const isOwnName = isRelated(account.name, baseName(file.path));
    if (file.hasOwner && !isOwnName) continue;
    const name = below(dirName(account.log.history.home), file.path) ?? baseName(file.path);
    const mayBeCopy = (numbersIn(name).length > 0 || isPackedName(name)) &&
      !(isHeader && file.isSelected) &&
      (file.info.birthtime ?? file.info.ctime) >= mtime;
    if ((isHeader && !mayBeCopy) || !(yield* startsLike(file, generation))) continue;
    const fit = yield* fitOf(file, print);
    if (fit === "same" || fit === "longer") return file;
    // Only a truncation or damage leaves a copy that lacks the end.
    const mayBeShort = mayBeCopy && !file.isSelected &&
      (account.keptItsFile || isPackedName(name));
    const isShort = fit === "shorter"
      ? startOf(account, generation, "head") !== "shared"
      : fit === "stub" && isOwnName && startOf(account, generation) !== "shared";
    if (isShort && mayBeShort) return file;
  }
}
