// Known generations that are found by their content.

import { baseName } from "../../host/path.ts";
import { type Account, type Books, isLeading } from "../account.ts";
import { isOthersHeader, isStill, LOOKALIKES } from "../evidence.ts";
import {
  type Deciding,
  elsewhereOf,
  type File,
  fitOf,
  holds,
  openingOf,
  startsLike,
} from "../facts.ts";
import { type Fingerprint, mayBeHeader } from "../fingerprint.ts";
import { type GenerationState, isUnfinished } from "../history.ts";
import { matchRow } from "../match.ts";
import { isPackedName, numbersIn } from "../names.ts";
import type { Entry } from "../order.ts";
import { rowsOf, shapeIn } from "../row.ts";
import { hasOwnStart, isDistinct } from "../sought.ts";
import { remember } from "../standing.ts";
import { copiesInTheMaking } from "./containers.ts";
import { isAmong } from "./old.ts";

/** How many of the most recent files with unrelated names are opened in a search. */
const SEARCHED = 256;

export function* inLeadingRows(account: Account): Deciding {
  for (const row of account.leadingRows) yield* matchRow(account, row);
}

/** Content that only one generation has says more than the order of a row. */
export function* outOfOrder(account: Account): Deciding {
  const files = account.leadingRows.filter(({ isRemembered }) => isRemembered)
    .flatMap(({ entries }) => entries.map(({ file }) => file))
    .filter((file) => account.isOpen(file)).slice(0, SEARCHED);
  for (const trace of account.traces.slice(-LOOKALIKES)) {
    const { print } = trace;
    if (!print || account.places.has(trace)) continue;
    const alike: File[] = [];
    for (const file of files) if (yield* startsLike(file, trace)) alike.push(file);
    if (mayBeHeader(print) && (alike.length > 1 || !hasOwnStart(account, trace))) continue;
    const mayHaveGrown = isUnfinished(trace) && !account.isHeldWhole(trace);
    for (const file of alike) {
      if (account.places.has(trace) || !account.isOpen(file)) continue;
      const isIt = mayHaveGrown
        ? yield* holds(file, trace)
        : (yield* fitOf(file, print)) === "same";
      if (isIt) account.place(trace, file);
    }
  }
}

export function* inOtherRows(account: Account): Deciding {
  for (const row of account.rows.filter((row) => !isLeading(row))) {
    yield* matchRow(account, row);
    const isTaught = row.entries.some(({ file }) => account.keeps(file));
    if (!isTaught || row.standing === "far") continue;
    row.standing = "learned";
    yield* copiesInTheMaking(account, [row]);
  }
}

/** In a tree: a copy of a truncated log under any name, or one that lies among another log's. */
export function* amongOtherLogs(account: Account): Deciding {
  const { books } = account;
  if (books.accounts.length === 1) return;
  for (const trace of account.traces.slice(-LOOKALIKES)) {
    if (!trace.print || account.places.has(trace)) continue;
    const isTruncated = trace === account.ours && !isOthersHeader(account, trace) &&
      books.withId(trace.fileId).some((file) => books.tenants.has(file));
    const holders: File[] = [];
    for (const file of yield* lookalikes(books, trace.print)) {
      if (holders.length < 2 && (yield* holds(file, trace))) holders.push(file);
    }
    // If two files have it, it is a header.
    const [file, other] = holders;
    if (!file || other || file === account.log.live) continue;
    const isLog = books.tenants.has(file) && !file.surface!.mark && books.rowsWith(file) === 0;
    const isFree = isUnfinished(trace) ? account.mayHold(file) : account.isOpen(file);
    if (isFree && (isTruncated || !isLog)) account.place(trace, file);
  }
}

/** Some files of the family that begin with the same line, those of unknown content first. */
function* lookalikes(books: Books, { firstLine }: Fingerprint): Deciding<File[]> {
  if (!books.byFirstLine) {
    const index = books.byFirstLine = new Map<number, File[]>();
    const files = books.accounts.flatMap(({ log: { live, files } }) => [
      ...live ? [live] : [],
      ...files.slice(-SEARCHED),
    ]);
    const isKnown = (file: File) => Number(books.verdicts.has(file));
    for (const file of [...new Set(files)].sort((a, b) => isKnown(a) - isKnown(b))) {
      if (books.verdicts.get(file)?.rule === "half packed") continue;
      const key = (yield* openingOf(file))?.firstLine.hash;
      if (key !== undefined && !index.get(key)?.push(file)) index.set(key, [file]);
    }
  }
  return books.byFirstLine.get(firstLine.hash)?.slice(0, 4 * LOOKALIKES) ?? [];
}

/** The files of other logs that have turned up in a row say something of its order too. */
export function* withOthersFiles(account: Account): Deciding {
  for (const row of account.books.accounts.length > 1 ? account.leadingRows : []) {
    const isOthers = ({ file }: Entry) => {
      const verdict = account.books.verdicts.get(file);
      return verdict?.trace !== undefined && verdict.account !== account;
    };
    if (row.entries.some(isOthers)) yield* matchRow(account, row);
  }
}

/** At the first look, a copy whose truncation was about to come has been taken for an old one. */
export function* copiedAtTheStart(account: Account): Deciding {
  const { ours } = account;
  if (!ours?.print || account.places.has(ours) || !account.keptItsFile) return;
  for (const { entries } of account.leadingRows) {
    const file = entries.findLast((entry) => account.traceIn(entry.file))?.file;
    const isOld = file && account.traceIn(file)!.isOld && file.info.mtime >= ours.mtime;
    if (!isOld || (yield* fitOf(file, ours.print)) !== "same") continue;
    account.unplace(file);
    return account.place(ours, file);
  }
}

/** Searches the rest of the directory for a generation. Its name there teaches a new shape. */
export function* underAnotherName(account: Account): Deciding {
  const { log, ours, books: { family: { old } } } = account;
  const isEmptied = ours && !ours.print && !account.keptItsFile && !account.places.has(ours);
  for (const generation of [...account.sought, ...isEmptied ? [ours] : []].slice(-LOOKALIKES)) {
    // One that was found to be deleted at an earlier look will not turn up now.
    const isDeleted = log.held.get(generation)?.file.info.links === 0 && generation !== ours;
    if (account.places.has(generation) || isDeleted) continue;
    const file = yield* search(account, generation);
    if (!file) continue;
    const shape = shapeIn(log, file.path);
    const [kin] = [
      [...yield* elsewhereOf(log)].filter((each) => shapeIn(log, each.path) === shape),
    ];
    const known = account.rows.filter(({ name }) => name === shape);
    const files = known.flatMap(({ entries }) => entries.map((entry) => entry.file));
    const rows = rowsOf(log, [...new Set([...files, ...kin])].filter((each) => each !== log.live));
    account.rows.splice(
      0,
      Infinity,
      ...rows,
      ...account.rows.filter((row) => !known.includes(row)),
    );
    if (file.info.id === generation.fileId) account.place(generation, file);
    for (const row of rows) {
      // A tree has seen the copies that moved with their folder, and marked those that had no log.
      const isMarked = old?.since === 0 && row.entries.every(({ file }) => file.isMarkedIfOld);
      row.isRemembered &&= isMarked || (log.hasLostFolder === true && isLeading(row));
      for (const { file } of isMarked ? row.entries : []) {
        const isOld = account.isOpen(file) && (yield* isAmong(old!, file));
        if (isOld) yield* remember(account, file, "old");
      }
      if (row.standing !== "far") row.standing = "learned";
      yield* matchRow(account, row);
    }
    yield* copiesInTheMaking(account, rows);
    const isFree = !account.places.has(generation) && !account.traceIn(file);
    if (isFree && (yield* holds(file, generation))) {
      account.place(generation, file);
    }
  }
}

function* search(account: Account, generation: GenerationState): Deciding<File | undefined> {
  const { print, fileId, mtime } = generation;
  const related = new Set(account.log.files);
  const files = (yield* elsewhereOf(account.log))
    .filter((file) => account.isOpen(file) && !related.has(file));
  const renamed = files.find(({ info }) => info.id === fileId);
  if (renamed && (yield* isStill(account, generation, renamed))) return renamed;
  if (!print) return;
  // Any log may begin with the same header, so then the name and the time must fit a copy too.
  const isHeader = mayBeHeader(print) ||
    (yield* holds(account.log.live, generation));
  for (const file of files.slice(0, SEARCHED).reverse()) {
    const name = baseName(file.path);
    const mayBeCopy = (numbersIn(name).length > 0 || isPackedName(name)) &&
      !(isHeader && file.isSelected) &&
      (file.info.birthtime ?? file.info.ctime) >= mtime;
    if ((isHeader && !mayBeCopy) || !(yield* startsLike(file, generation))) continue;
    const fit = yield* fitOf(file, print);
    if (fit === "same" || fit === "longer") return file;
    // Only a truncation or damage leaves a copy that lacks the end.
    const mayBeShort = mayBeCopy && !file.isSelected &&
      (account.keptItsFile || isPackedName(name));
    if (fit === "shorter" && mayBeShort && isDistinct(account, generation, "head")) return file;
  }
}
