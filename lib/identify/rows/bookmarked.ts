// Finds a bookmark. Only the files that are named as the log's own are searched, whatever it says.

import { dirName } from "../../host/path.ts";
import { toTheSecond } from "../../host/stamp.ts";
import type { Account } from "../account.ts";
import { type Bookmark, endOf, FEW, inodeNumber, MOST_BEHIND, type Position } from "../bookmark.ts";
import { isMereHeader } from "../evidence/header.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  hasAllOf,
  isCostly,
  isEmpty,
  isPacked,
  mayBeShortCopy,
  positionIn,
  startsLike,
  surfaceOf,
} from "../facts.ts";
import { isSameSample, keyOf, lengthOf, mayBeHeader, mayShareStart } from "../fingerprint.ts";
import { bookmarkGone, unexplained } from "../losses.ts";
import { isDatedFolder } from "../names/dates.ts";
import { inOrder } from "./across.ts";

interface Finding {
  files: File[];
  /** The index of the file with the bookmark, and of the one after the generation before. */
  found?: number;
  first?: number;
  /** Files with lines lie before the bookmark that did not. */
  skipsLines?: boolean;
  /** Something speaks against the direction that the bookmark knew. */
  isInDoubt?: boolean;
  /** What was found only has the bookmark's header, and is an older generation. */
  isFalse?: boolean;
}

/** Starts at the bookmark, and returns the files that have nothing to deliver. */
export function* beforeBookmark(account: Account, given: Bookmark): Deciding<File[]> {
  const bookmark = withUnseenPast(account, given);
  const { id, previous } = bookmark;
  let { files, first, found, skipsLines, isInDoubt } = yield* searchInEachOrder(
    account,
    bookmark,
  );
  if (found === undefined) {
    // What came after a resting file came long after.
    const since = { ...bookmark, mtime: bookmark.mtime + (bookmark.isResting ? 1000 : 0) };
    first ??= yield* afterTheOlder(account, files, since);
    if (files[first] || !bookmark.isResting) account.arrivals.push({ loss: bookmarkGone() });
    if (!(yield* isShortCopy(account, files[first], bookmark))) return files.slice(0, first);
    found = first;
  }
  // Other lines lie before it than did, so the direction of their counter was guessed wrong.
  const isGuess = skipsLines && (!bookmark.counts || isInDoubt) &&
    account.rowOf(files[0])?.direction !== undefined;
  if (isGuess) account.arrivals.push({ loss: unexplained(files[0].path) });
  const position = yield* positionIn(account.log, files[found]);
  account.starts.push([files[found], { ...position, id }]);

  const before = first === found ? files[found - 1] : undefined;
  const hasMore = before && typeof previous === "object" && previous.unfinished &&
    (previous.unfinished.offset < lengthOf(previous.print) ||
      (yield* fitOf(before, previous.print!)) === "longer");
  if (hasMore) account.starts.push([before, { ...position, ...previous.unfinished }]);
  return yield* beforeOwed(
    account,
    files.slice(0, hasMore ? found - 1 : found),
    bookmark,
    position,
  );
}

/** Times say where the older files end, and within their last second, what the bookmark knew. */
function* afterTheOlder(account: Account, files: File[], bookmark: Bookmark): Deciding<number> {
  let index = files.findLastIndex((file) => isOlder(account, file, bookmark)) + 1;
  for (const file of bookmark.ends?.length ? files.slice(index, index + FEW) : []) {
    if (file === account.live || (yield* isCostly(file))) break;
    const { print } = yield* contentOf(file);
    if (!print || !bookmark.ends!.includes(endOf(print)) || (yield* startsLike(file, bookmark))) {
      break;
    }
    index++;
  }
  return index;
}

/** When it was made, the older files in dated folders may have been out of sight. */
function withUnseenPast(account: Account, bookmark: Bookmark): Bookmark {
  const [files, directory] = [inOrder(account), dirName(account.log.history.home)];
  const isOutOfSight = ({ path, isAfar, isNamed }: File) =>
    !isAfar && !isNamed && dirName(path) !== directory && isDatedFolder(dirName(path));
  if (!files.some(isOutOfSight)) return bookmark;
  const previous = bookmark.previous === "none" ? "unknown" : bookmark.previous;
  return { ...bookmark, previous, older: files.length, ends: [] };
}

/** Goes back to what older generations owe. The files after them start at their ends. */
function* beforeOwed(
  account: Account,
  files: File[],
  { owed = [] }: Bookmark,
  { encoding }: Position,
): Deciding<File[]> {
  const starts = new Map<File, Position & { id: string }>();
  for (const { id, offset, print } of owed) {
    let holder: File | undefined;
    for (const file of files.slice(-MOST_BEHIND)) {
      if ((yield* startsLike(file, { print })) && (yield* hasAllOf(file, { print }))) holder = file;
    }
    if (holder) starts.set(holder, { id, offset, encoding });
    else account.arrivals.push({ loss: bookmarkGone() });
  }
  const first = files.findIndex((file) => starts.has(file));
  if (first < 0) return files;
  for (const file of files.slice(first)) {
    const end = { offset: lengthOf((yield* contentOf(file)).print), encoding };
    account.starts.push([file, starts.get(file) ?? end]);
  }
  return files.slice(0, first);
}

/**
 * Hints have ordered the rows. The right order has the bookmark just after the generation before,
 * and no more files before that than there were.
 */
function* searchInEachOrder(account: Account, bookmark: Bookmark): Deciding<Finding> {
  // It has counted backups too, so then the number of older files breaks no tie.
  const isHeader = !account.backups?.originals.size &&
    (yield* isMereHeader(account, bookmark.print));
  const distanceOf = (finding: Finding) => distance(finding, bookmark.older, isHeader);
  let best = yield* searchAsOrdered(account, bookmark);
  for (const row of bookmark.previous === "unknown" ? [] : account.rows) {
    let chosen = { entries: row.entries, direction: row.direction };
    const fitting = new Set(distanceOf(best) < 1 ? [row.direction] : []);
    for (const { entries, counts: direction } of row.otherOrders ?? []) {
      if (distanceOf(best) === 0 && (row.counts || fitting.has(direction))) continue;
      // A direction that is known gives way only if the bookmark does not fit it.
      if (row.counts && direction !== row.counts && distanceOf(best) < 1) continue;
      Object.assign(row, { entries, direction });
      const finding = yield* searchAsOrdered(account, bookmark);
      if (distanceOf(finding) < 1) fitting.add(direction);
      if (distanceOf(finding) >= distanceOf(best)) continue;
      [best, chosen] = [{ ...finding, isInDoubt: true }, { entries, direction }];
    }
    Object.assign(row, chosen);
    // The next cursor may have nothing but headers to go by.
    if (fitting.size === 1 && row.otherOrders?.length) row.counts ??= row.direction;
  }
  return best;
}

/** How many files lie where the bookmark knew of none. Below 1, the order fits. */
function distance(finding: Finding, older: number, isHeader: boolean): number {
  const { first = Infinity, found = -1, skipsLines = false, isFalse } = finding;
  if (found < first || isFalse) return Infinity;
  const [inBetween, surplus, deleted] = [found - first, first - older, older - first];
  // Older files may have been deleted. That only breaks a tie, for a header fits in many places.
  const tieBreak = isHeader ? deleted / 1e6 : 0;
  return inBetween + Number(skipsLines) + Math.max(surplus, tieBreak);
}

/** Finds the bookmark, and weighs the files before it against what it knew. */
function* searchAsOrdered(account: Account, bookmark: Bookmark): Deciding<Finding> {
  const { previous, older, headers = 0 } = bookmark;
  const finding = yield* walkBack(account, bookmark);
  const { files, found = 0 } = finding;
  if (previous === "unknown") return finding;
  if (yield* isKnownOlder(files[finding.found ?? -1], bookmark)) {
    return { ...finding, isFalse: true };
  }
  let surplus = previous === "none" ? found : found - (older - headers);
  const texts = new Set<string>();
  for (const file of files.slice(0, found)) {
    if (surplus <= 0 || (yield* isCostly(file))) continue;
    // A shift may have parted the two forms of a copy, which had counted as one.
    const { print } = yield* contentOf(file);
    const isRepeat = print && !mayBeHeader(print) && texts.size === texts.add(keyOf(print)).size;
    if (isRepeat || (yield* beginsWith(files[found], file))) surplus--;
  }
  const isInDoubt = yield* hasStranger(finding, bookmark);
  return { ...finding, skipsLines: surplus > 0 || isInDoubt, isInDoubt };
}

/** Whether the bookmark did not know the lines of some file that would be passed over. */
function* hasStranger(finding: Finding, bookmark: Bookmark): Deciding<boolean> {
  const [{ files, found = 0, first }, { ends = [], previous, owed = [] }] = [finding, bookmark];
  if (ends.length === 0 || bookmark.older > FEW) return false;
  // What a late writer has added to these is read.
  const end = found -
    Number(first === found && typeof previous === "object" && !!previous.unfinished);
  for (const file of files.slice(0, Math.max(0, end)).slice(-MOST_BEHIND)) {
    if ((yield* isCostly(file)) || (yield* beginsWith(files[found], file))) continue;
    const { print, damage } = yield* contentOf(file);
    let isKnown = !print || damage !== undefined || ends.includes(endOf(print));
    for (const each of owed) isKnown ||= yield* hasAllOf(file, { print: each.print });
    if (!isKnown) return true;
  }
  return false;
}

/** Walks back to the generation before. The oldest file after that with its content holds it. */
function* walkBack(account: Account, bookmark: Bookmark): Deciding<Finding> {
  const { previous } = bookmark;
  const files: File[] = [];
  for (const file of inOrder(account)) {
    if (file === account.live || !(yield* isEmpty(file))) files.push(file);
  }
  const holders: number[] = [];
  let afterPrevious: number | undefined;
  let byInode: number | undefined;
  for (let index = files.length - 1; index >= 0; index--) {
    const [file, found] = [files[index], byInode ?? holders.at(-1)];
    const { id, birthtime } = file.info;
    const isCopy = file !== account.live;
    const likeness = isCopy &&
      (yield* likenessToPrevious(account, file, files[found ?? -1], bookmark));
    if (likeness === "same" && found === undefined) afterPrevious ??= index + 1;
    if (likeness && found !== undefined && (likeness === "same" || index < bookmark.older)) {
      // Within a tick of the clock, an inode can be used again with the same birth time.
      return { files, first: index + 1, found: likeness === "same" ? holders.at(-1) : found };
    }
    if (!(yield* startsLike(file, bookmark)) || !(yield* hasAllOf(file, bookmark))) continue;
    if (found !== undefined && (yield* isKnownOlder(file, bookmark))) {
      // Its copy stood still before the truncation, and so has passed for the generation before.
      if (afterPrevious === found + 1) return { files, first: found, found };
      continue;
    }
    holders.push(index);
    const isPlain = isCopy && !isPacked(file) && birthtime !== undefined;
    if (isPlain && inodeNumber(id, birthtime) === bookmark.inode) byInode ??= index;
    if (byInode !== undefined && typeof previous === "string") break;
  }
  const oldest = holders.at(-1);
  let headers = 0;
  const most = previous === "none" ? Math.min(bookmark.older, oldest ?? 0) : 0;
  while (headers < most && (yield* beginsWith(files[oldest!], files[headers]))) headers++;
  const first = previous === "none" ? headers : afterPrevious;
  // With nothing else to go by, times tell it from older generations with the same header.
  const inTime = holders.findLast((index) => !isOlder(account, files[index], bookmark));
  return {
    files,
    first,
    found: byInode ?? (first === undefined ? inTime : undefined) ?? oldest,
  };
}

function* isKnownOlder(file: File | undefined, { print, ends = [] }: Bookmark): Deciding<boolean> {
  if (!file || ends.length === 0 || !mayBeHeader(print) || (yield* isCostly(file))) return false;
  return (yield* fitOf(file, print)) === "longer" &&
    ends.includes(endOf((yield* contentOf(file)).print!));
}

function isOlder({ live }: Account, file: File, bookmark: Bookmark): boolean {
  return file !== live && toTheSecond(file.info.mtime) < toTheSecond(bookmark.mtime);
}

/** If the generation before had only its header, any other that has no more is like it. */
function* likenessToPrevious(
  { backups }: Account,
  file: File,
  holder: File | undefined,
  { previous, print: own }: Bookmark,
): Deciding<"same" | "header" | false> {
  if (typeof previous === "string") return false;
  const { print, mark, mtime } = previous;
  const marks = [(yield* surfaceOf(file)).mark, backups?.twinOf(file)?.surface?.mark];
  if (!print) return marks.includes(mark) && "same";
  if (!(yield* startsLike(file, previous))) return false;
  const fit = yield* fitOf(file, print);
  if (fit === "longer" && !mayShareStart(own, print)) return "same";
  if (fit !== "same") return false;
  if (!(yield* beginsWith(holder, file))) return "same";
  const isPackedSince = !mark && isPacked(file) && file.info.mtime > mtime;
  return (isPackedSince || toTheSecond(file.info.mtime) === toTheSecond(mtime)) && "header";
}

function* isShortCopy({ live }: Account, file: File | undefined, bookmark: Bookmark) {
  const { firstLine } = live?.surface?.print ?? {};
  const isHeader = firstLine && isSameSample(firstLine, bookmark.print.firstLine);
  if (!file || file === live || isHeader) return false;
  return (yield* startsLike(file, bookmark)) && (yield* mayBeShortCopy(file, bookmark));
}
