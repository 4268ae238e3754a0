import { type Account, isLive } from "../../account.ts";
import { precedentOf } from "../../evidence/header.ts";
import { mayBeSibling } from "../../evidence/siblings.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  hasAllOf,
  isCostly,
  isPacked,
  isSameFile,
} from "../../facts.ts";
import { isSameSample, lengthOf, mayBeHeader } from "../../fingerprint.ts";
import type { Trace } from "../../history.ts";
import { blank } from "../../names/numbers.ts";
import { bare, isPackedName, isTemporary } from "../../names/suffixes.ts";
import { filesIn, isSeries, type Row } from "../../rows/row.ts";

/** This many of a row's newest files are compared with the live file. */
const NEWEST = 16;

/**
 * The newest copies may be of the live file, whose truncation is yet to come or never will, or of a
 * temporary file. Such a copy loses the generation that its row has just given it. But a generation
 * that has only a header looks just the same.
 */
export function* copyInTheMaking(account: Account, rows = account.copyRows): Deciding {
  const { live, log: { files, history } } = account;
  if (history.isUnseen) return yield* noteCopiesAtTheStart(account, rows);
  const drafts = files.filter(({ path }) => isTemporary(path) && !isPackedName(path)).slice(0, 2);
  const originals = [...live?.surface?.print ? [live] : [], ...drafts];
  for (const row of rows) {
    for (const original of originals) yield* sortOutCopies(account, row, original);
  }
}

/** They are old like all others, but may turn out to be short copies of the live file. */
function* noteCopiesAtTheStart(account: Account, rows: Row[]): Deciding {
  for (const { entries } of rows) {
    for (const { file } of new Set([...entries.slice(0, 1), ...entries.slice(-1)])) {
      const isPlain = !isPackedName(file.path) && !isLive(account, file);
      if (isPlain && !(yield* isCostly(file)) && (yield* beginsWith(account.live, file))) {
        account.pending.push(file);
      }
    }
  }
}

function* sortOutCopies(account: Account, row: Row, original: File): Deciding {
  const { ours, log } = account;
  const { run, earlier } = yield* newestLike(account, row, original);
  if (run.length === 0) return;
  const isReplaced = original === log.live && ours !== undefined && !account.keptItsFile;
  // A log that has moved here has its first generations under another name.
  const inherited = filesIn(row).filter((file) =>
    account.verdictOn(file)?.trace && !account.traceIn(file) && !isLive(account, file)
  );
  // If the log still has all that was seen of it, no generation with less has come since.
  const isUncut = log.history.cause === "truncated" && ours && (yield* hasAllOf(log.live, ours));
  for (const file of run) {
    const { damage, endsLine, print } = yield* contentOf(file);
    const mayBeWhole = endsLine && !(isUncut && lengthOf(print) < lengthOf(ours.print));
    const isGeneration = damage || (isReplaced && mayHaveBeenLive(account, file)) ||
      (mayBeWhole && (yield* isHeader(account, file, [...inherited, ...earlier], original)));
    if (isGeneration) {
      if (isPacked(file) || !isReplaced) account.waitFor(file);
      if (damage && !isReplaced) account.unplace(file);
      continue;
    }
    account.unplace(file);
    account.judge(file, "second container");
    if (original === log.live) account.copied = print;
    account.pending.push(file);
    if (file !== run.at(-1)) account.toRemember.add(file);
  }
}

/** A plain file that was born after the live one was never at the path. */
function mayHaveBeenLive({ ours, log: { live } }: Account, file: File): boolean {
  const isYounger = file.info.birthtime! > live!.info.birthtime!;
  return !isYounger || isPacked(file) || isSameFile(ours!, file.info);
}

/** The `run` of a row's newest files with which `original` begins, and the `earlier` ones. */
function* newestLike(account: Account, row: Row, original: File) {
  const { ours, places } = account;
  const earlier = filesIn(row).filter((file) =>
    file !== original && !isLive(account, file) &&
    (account.isUndecided(file) || account.traceIn(file))
  );
  const at = ours?.print ? earlier.indexOf(places.get(ours)!) : -1;
  if (at >= 0 && (yield* isOutOfPlace(earlier[at], earlier[at + 1], original))) {
    earlier.push(...earlier.splice(at, 1));
  }
  const run: File[] = [];
  while (run.length < NEWEST && earlier.length > 0) {
    if (!(yield* mayBeCopyOf(account, row, earlier.at(-1)!, original))) break;
    const file = earlier.pop()!;
    if (file.surface!.print || isPacked(file)) run.unshift(file);
  }
  return { run, earlier };
}

function* mayBeCopyOf(account: Account, row: Row, file: File, original: File): Deciding<boolean> {
  const [{ ours, log }, trace] = [account, account.traceIn(file)];
  if (trace && trace !== ours) return false;
  // The open file itself has been renamed to it.
  if (trace && log.held.get(trace)?.isProven && trace.fileId === file.info.id) return false;
  // A link's other targets are no copies of this one.
  if (isSeries(row) && blank(bare(file.path)) === blank(original.path)) return false;
  if (!(yield* beginsWith(original, file))) return false;
  const { print } = file.surface!;
  return !(print && mayBeHeader(print) && !trace && mayBeSibling(row, file));
}

/** A copy of more than a header is the newest, even if the row's order says otherwise. */
function* isOutOfPlace(file: File, next: File | undefined, original: File): Deciding<boolean> {
  if (!next || !(yield* beginsWith(original, file))) return false;
  if (yield* beginsWith(next, file)) return false;
  const { print, endsLine } = yield* contentOf(next);
  return (endsLine === true && mayBeHeader(print!)) || !(yield* beginsWith(original, next));
}

/** Whether an earlier generation begins with all of `file` too, and then goes its own way. */
function* isHeader(account: Account, file: File, earlier: File[], original: File) {
  return (yield* isHeaderInRow(account, file, earlier, original)) ||
    (yield* isHeaderInFollowed(account, file, original)) ||
    (yield* isRememberedHeader(account, file, earlier, original));
}

function* isHeaderInRow(account: Account, file: File, earlier: File[], original: File) {
  for (const other of earlier.slice(-NEWEST).reverse()) {
    if (!(yield* beginsWith(other, file))) continue;
    const isGeneration = account.log.history.cause || account.rankOf(account.traceIn(other)) > 0;
    if (isGeneration || !(yield* beginsWith(original, other))) return true;
  }
  return false;
}

/** In a tree, the earlier copies may be followed as logs. */
function* isHeaderInFollowed({ books, log: { followed } }: Account, file: File, original: File) {
  for (const { log: { live } } of books.accounts.slice(0, NEWEST)) {
    if (!live || !followed.includes(live.path) || live === file) continue;
    if ((yield* beginsWith(live, file)) && !(yield* beginsWith(original, live))) return true;
  }
  return false;
}

function* isRememberedHeader(account: Account, file: File, earlier: File[], original: File) {
  const { print } = yield* contentOf(file);
  if (!print || !mayBeHeader(print)) return false;
  for (const other of yield* rememberedPrints(account, [...earlier, original])) {
    const isLonger = lengthOf(other) > lengthOf(print) &&
      isSameSample(other!.firstLine, print.firstLine);
    if (isLonger && !(yield* hasAllOf(original, { print: other }))) return true;
  }
  return false;
}

/** Of earlier generations whose files are not at hand, also those of the log that it was before a move. */
function* rememberedPrints(account: Account, files: File[]): Deciding<Trace["print"][]> {
  const { history, followed } = account.log;
  const before = files.map((file) => account.verdictOn(file)?.account)
    .find((each) => each && each !== account);
  const { past } = followed.length === 0 && before ? before.log.history : history;
  const prints = past.slice(-NEWEST).map(({ print }) => print);
  return [...prints, yield* precedentOf(before), history.precedent];
}
