import { baseName, below, dirName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { LOOKALIKES, SEARCHED } from "../../bounds.ts";
import { isOthersHeader, startOf } from "../../evidence/header.ts";
import { isStill } from "../../evidence/inode.ts";
import { type Deciding, elsewhereOf, type File, fitOf, hasAllOf, startsLike } from "../../facts.ts";
import { isWhole, mayBeHeader } from "../../fingerprint.ts";
import type { GenerationState } from "../../history.ts";
import { mayHaveGoneTo } from "../../losses.ts";
import { isSureDraft } from "../../mirror/sync.ts";
import { numbersIn } from "../../names/numbers.ts";
import { isRelated, ownersOf } from "../../names/owners.ts";
import { finalNameOf, isPackedName } from "../../names/suffixes.ts";
import { shapeIn } from "../../rows/row.ts";
import { learnRowsLike } from "../new_row.ts";
import { shortCopy } from "./short_copy.ts";

/** Searches the rest of the directory for a generation. Its name there teaches a new shape. */
export function* anotherName(account: Account): Deciding {
  const { log, ours } = account;
  const found = ours && account.places.get(ours);
  if (found && isInNewFolder(account, found) && (yield* elsewhereOf(log)).includes(found)) {
    yield* learnRowsLike(account, found);
  }
  const empty = account.hasLostEmpty ? [ours!] : [];
  for (const generation of [...account.sought, ...empty].slice(-LOOKALIKES)) {
    // One that was found to be deleted at an earlier look will not turn up now.
    const isDeleted = log.held.get(generation)?.file.info.links === 0 && generation !== ours;
    if (account.places.has(generation) || isDeleted) continue;
    const files = yield* unrelatedFiles(account);
    const renamed = yield* searchByInode(account, generation, files);
    if (renamed) account.place(generation, renamed);
    const file = renamed ?? (yield* searchByContent(account, generation, files));
    if (file) yield* placeInNewRow(account, generation, file);
    else if (!generation.print) yield* tellOfStranger(account, generation);
  }
}

/** Whether the live generation has been found in a folder to which the copies go from now on. */
function isInNewFolder(account: Account, file: File): boolean {
  const { log, name } = account;
  if (!log.live || !account.keeps(file)) return false;
  // Another log's look has come upon it.
  if (!log.files.includes(file)) return isRelated(name, baseName(file.path));
  // It has the log's own name but for a suffix, and a folder with that very name passes for a log's.
  return file.isAfar === true && shapeIn(log, file.path) === name;
}

function* placeInNewRow(account: Account, generation: GenerationState, file: File): Deciding {
  yield* learnRowsLike(account, file);
  if (
    account.places.has(generation) || account.traceIn(file) || account.backups?.originals.has(file)
  ) return;
  if (yield* hasAllOf(file, generation)) account.place(generation, file);
  else yield* shortCopy(account);
}

/** An empty log that is gone leaves nothing to know it by. It may be in any numbered file since. */
function* tellOfStranger(account: Account, ours: GenerationState): Deciding {
  const { log, copyRows, isNoLog } = account;
  const hasNews = copyRows.some(({ entries }) =>
    entries.some(({ file }) => account.isUndecided(file))
  );
  if (isNoLog || hasNews || log.history.shapes.length > 0 || log.held.has(ours)) return;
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

function* unrelatedFiles(account: Account): Deciding<File[]> {
  const related = new Set(account.log.files);
  const isDraft = ({ path }: File) =>
    account.mirror.isLikely
      ? finalNameOf(baseName(path))
      : isSureDraft(account.name, baseName(path));
  return (yield* elsewhereOf(account.log))
    .filter((file) => account.isUndecided(file) && !related.has(file) && !isDraft(file));
}

function* searchByInode(
  account: Account,
  generation: GenerationState,
  files: File[],
): Deciding<File | undefined> {
  const file = files.find(({ info }) => info.id === generation.fileId);
  if (file && (yield* isStill(account, generation, file))) return file;
}

/** What it finds may have only a header or the start, whatever inode it has been given. */
function* searchByContent(
  account: Account,
  generation: GenerationState,
  files: File[],
): Deciding<File | undefined> {
  const { log } = account;
  if (!generation.print) return;
  const isHeader = mayBeHeader(generation.print) || (yield* hasAllOf(log.live, generation));
  const hasName = account.isHeldWhole(generation) && log.held.get(generation)!.file.info.links;
  if (isHeader && (hasName || isOthersHeader(account, generation))) return;
  for (const file of files.slice(0, SEARCHED).reverse()) {
    if (yield* isCopyOf(account, generation, file, isHeader)) return file;
  }
}

function* isCopyOf(
  account: Account,
  generation: GenerationState,
  file: File,
  isHeader: boolean,
): Deciding<boolean> {
  const { path, info, isSelected, hasOwner } = file;
  const isOwnName = isRelated(account.name, baseName(path));
  const mayBeOthers = hasOwner && !isOwnName;
  const name = below(dirName(account.log.history.home), path) ?? baseName(path);
  const looksRotated = !isSelected && !mayBeOthers &&
    (numbersIn(name).length > 0 || isPackedName(name)) &&
    (info.birthtime ?? info.ctime) >= generation.mtime;
  // Any log may begin with the same header, so then the name and the time must fit a copy too.
  if ((isHeader && !looksRotated) || !(yield* startsLike(file, generation))) return false;
  const fit = yield* fitOf(file, generation.print!);
  if (isWhole(fit)) return true;
  // Only a truncation or damage leaves a copy that lacks the end.
  if (!looksRotated || !(account.keptItsFile || isPackedName(name))) return false;
  return fit === "shorter"
    ? startOf(account, generation, "head") !== "shared"
    : fit === "stub" && isOwnName && startOf(account, generation) !== "shared";
}
