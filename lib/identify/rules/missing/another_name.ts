import { baseName, below, dirName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { isOthersHeader, LOOKALIKES, startOf } from "../../evidence/header.ts";
import { isStill } from "../../evidence/inode.ts";
import { type Deciding, elsewhereOf, type File, fitOf, holds, startsLike } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import type { GenerationState } from "../../history.ts";
import { mayHaveGoneTo } from "../../losses.ts";
import { isPackedName, isRelated, numbersIn, ownersOf } from "../../names.ts";
import { shapeIn } from "../../rows/row.ts";
import { learnRowsLike } from "../new_row.ts";
import { shortCopy } from "./short_copy.ts";

/** How many of the most recent files with unrelated names are opened in a search. */
const SEARCHED = 256;

/** Searches the rest of the directory for a generation. Its name there teaches a new shape. */
export function* anotherName(account: Account): Deciding {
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
