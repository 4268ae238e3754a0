import { type Account, isLive, PATIENCE_MS } from "../../account.ts";
import { precedentOf } from "../../evidence/header.ts";
import { mayBeSibling } from "../../evidence/siblings.ts";
import {
  begins,
  contentOf,
  type Deciding,
  type File,
  holds,
  isCostly,
  isPacked,
  isSameFile,
} from "../../facts.ts";
import { isSameSample, lengthOf, mayBeHeader } from "../../fingerprint.ts";
import type { Trace } from "../../history.ts";
import { bare, blank, isPackedName, isTemporary } from "../../names.ts";
import { filesIn, isSeries, type Row } from "../../rows/row.ts";

/** This many of a row's newest files are compared with the live file. */
const NEWEST = 16;

/**
 * The newest copies may be of the live file, whose truncation is yet to come or never will, or of a
 * temporary file. But a generation that has only a header looks just the same.
 */
export function* copyInTheMaking(account: Account, rows = account.leadingRows): Deciding {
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
      if (isPlain && !(yield* isCostly(file)) && (yield* begins(account.live, file))) {
        account.pending.push(file);
      }
    }
  }
}

function* sortOutCopies(account: Account, row: Row, original: File): Deciding {
  const { ours, log } = account;
  const { run, files } = yield* newestLike(account, row, original);
  if (run.length === 0) return;
  const isReplaced = original === log.live && ours !== undefined && !account.keptItsFile;
  // A log that has moved here has its first generations under another name.
  const inherited = filesIn(row).filter((file) =>
    account.verdictOn(file)?.trace && !account.traceIn(file) && !isLive(account, file)
  );
  // If the log still has all that was seen of it, no generation with less has come since.
  const isUncut = log.history.cause === "truncated" && ours && (yield* holds(log.live, ours));
  for (const file of run) {
    const { damage, endsLine, print } = yield* contentOf(file);
    const mayBeWhole = endsLine && !(isUncut && lengthOf(print) < lengthOf(ours.print));
    const isGeneration = damage || (isReplaced && mayHaveBeenLive(account, file)) ||
      (mayBeWhole && (yield* isHeader(account, file, [...inherited, ...files], original)));
    if (isGeneration) {
      if (isPacked(file) || !isReplaced) account.suspect(file, PATIENCE_MS);
      if (damage && !isReplaced) account.unplace(file);
      continue;
    }
    account.unplace(file);
    account.judge(file, "second container");
    if (original === log.live) account.copied = print;
    account.pending.push(file);
    if (file !== run.at(-1)) account.old.add(file);
  }
}

/** A plain file that was born after the live one was never at the path. */
function mayHaveBeenLive({ ours, log: { live } }: Account, file: File): boolean {
  const isYounger = file.info.birthtime! > live!.info.birthtime!;
  return !isYounger || isPacked(file) || isSameFile(ours!, file.info);
}

/** The `run` of a row's newest files with which `original` begins, and the `files` before it. */
function* newestLike(account: Account, row: Row, original: File) {
  const { ours, log } = account;
  const files = filesIn(row).filter((file) =>
    file !== original && !isLive(account, file) &&
    (account.isUndecided(file) || account.traceIn(file))
  );
  const placed = ours?.print && account.places.get(ours);
  const at = placed ? files.indexOf(placed) : -1;
  if (at >= 0 && (yield* isOutOfPlace(files[at], files[at + 1], original))) {
    files.push(...files.splice(at, 1));
  }
  // A link's other targets are no copies of this one.
  const isTarget = ({ path }: File) => isSeries(row) && blank(bare(path)) === blank(original.path);
  const run: File[] = [];
  for (let file; run.length < NEWEST && (file = files.at(-1)); files.pop()) {
    const trace = account.traceIn(file);
    const isOurs = trace === ours &&
      !(log.held.get(ours!)?.isProven && ours!.fileId === file.info.id);
    if ((trace && !isOurs) || isTarget(file) || !(yield* begins(original, file))) break;
    const { print, mark } = file.surface!;
    if (print && mayBeHeader(print) && !trace && mayBeSibling(row, file)) break;
    if (print || mark) run.unshift(file);
  }
  return { run, files };
}

/** A copy of more than a header is the newest, even if the row's order says otherwise. */
function* isOutOfPlace(file: File, next: File | undefined, original: File): Deciding<boolean> {
  if (!next || !(yield* begins(original, file))) return false;
  if (yield* begins(next, file)) return false;
  const { print, endsLine } = yield* contentOf(next);
  return (endsLine === true && mayBeHeader(print!)) || !(yield* begins(original, next));
}

/** Whether an earlier generation begins with all of `file` too, and then goes its own way. */
function* isHeader(account: Account, file: File, earlier: File[], original: File) {
  const { books, log: { history, followed } } = account;
  for (const other of earlier.slice(-NEWEST).reverse()) {
    const trace = account.traceIn(other);
    const isGeneration = history.cause !== undefined || (trace && account.rankOf(trace) > 0);
    if ((yield* begins(other, file)) && (isGeneration || !(yield* begins(original, other)))) {
      return true;
    }
  }
  // In a tree, the earlier ones may be followed as logs.
  for (const { log: { live } } of books.accounts.slice(0, NEWEST)) {
    if (!live || !followed.includes(live.path) || live === file) continue;
    if ((yield* begins(live, file)) && !(yield* begins(original, live))) return true;
  }
  const { print } = yield* contentOf(file);
  if (!print || !mayBeHeader(print)) return false;
  for (const other of yield* rememberedPrints(account, [...earlier, original])) {
    const isLonger = lengthOf(other) > lengthOf(print) &&
      isSameSample(other!.firstLine, print.firstLine);
    if (isLonger && !(yield* holds(original, { print: other }))) return true;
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
