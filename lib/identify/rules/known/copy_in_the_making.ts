// `copytruncate` copies the log and then cuts it. A look in between finds one text twice, and must
// not read it twice. But a generation that has only its header looks just the same:
//
//     app.log      a b c                      head c
//     app.log.1    a b     in the making      head       a generation,
//     app.log.2    x y                        head a b   since this shows `head` to be a header

import { type Account, isLive } from "../../account.ts";
import { NEWEST } from "../../bounds.ts";
import { isShownHeader } from "../../evidence/shown_header.ts";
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
import { lengthOf, mayBeHeader } from "../../fingerprint.ts";
import { isFetched } from "../../mirror/fetched.ts";
import { blank } from "../../names/numbers.ts";
import { bare, isPackedName, isTemporary } from "../../names/suffixes.ts";
import { filesIn, isSeries, type Row } from "../../rows/row.ts";

/** A row's newest files are second containers if the live file, or a `.tmp`, begins with them. */
export function* copyInTheMaking(account: Account, rows = account.copyRows): Deciding {
  const { live, log: { files, history } } = account;
  if (history.isUnseen) return yield* noteCopiesAtTheStart(account, rows);
  const drafts = files.filter(({ path }) => isTemporary(path) && !isPackedName(path)).slice(0, 2);
  const originals = [...live?.surface?.print ? [live] : [], ...drafts];
  for (const row of rows) {
    for (const original of originals) yield* sortOut(account, row, original);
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

function* sortOut(account: Account, row: Row, original: File): Deciding {
  const { alike, earlier } = yield* newestLike(account, row, original);
  if (alike.length === 0) return;
  const isReplaced = original === account.log.live && account.ours !== undefined &&
    !account.keptItsFile;
  const witnesses = [...inheritedIn(account, row), ...inOtherParts(row), ...earlier];
  const least = yield* leastOfAGeneration(account);
  for (const file of alike) {
    const { damage, endsLine, print } = yield* contentOf(file);
    const isWhole = endsLine && lengthOf(print) >= least;
    const isGeneration = damage || (isReplaced && mayHaveBeenLive(account, file)) ||
      (isWhole && (yield* isShownHeader(account, file, witnesses, original)));
    if (isGeneration) {
      // It may yet grow, and so turn out to be a copy after all.
      if (isPacked(file) || !isReplaced) account.wait.for(file);
      if (damage && !isReplaced) account.unplace(file);
      continue;
    }
    // Its row has just given it the live generation, which goes on in the original.
    account.unplace(file);
    account.judge(file, "second container");
    account.pending.push(file);
    if (original === account.log.live) account.copied = print;
    // Only the newest can still be in the making.
    if (file !== alike.at(-1)) account.toRemember.add(file);
  }
}

/** A log that has moved here has its first generations under another name. */
function inheritedIn(account: Account, row: Row): File[] {
  return filesIn(row).filter((file) =>
    account.verdictOn(file)?.trace && !account.traceIn(file) && !isLive(account, file)
  );
}

/** A change of settings may have split its row. */
function inOtherParts({ entries, whole }: Row): File[] {
  if (!whole) return [];
  const own = new Set(entries);
  return filesIn({ entries: whole.filter((each) => !own.has(each)) });
}

/** If the log still has all that was seen of it, no generation with less has come since. */
function* leastOfAGeneration({ ours, log }: Account): Deciding<number> {
  const isUncut = log.history.cause === "truncated" && ours && (yield* hasAllOf(log.live, ours));
  return isUncut ? lengthOf(ours.print) : 0;
}

/** A plain file that was born after the live one was never at the path, unless both are fetched. */
function mayHaveBeenLive({ ours, log: { live } }: Account, file: File): boolean {
  const isYounger = file.info.birthtime! > live!.info.birthtime!;
  const isFetchedPast = isFetched(live!.info) && file.info.mtime < live!.info.mtime;
  return !isYounger || isFetchedPast || isPacked(file) || isSameFile(ours!, file.info);
}

/** Splits a row into its newest files, with each of which `original` begins, and the rest. */
function* newestLike(
  account: Account,
  row: Row,
  original: File,
): Deciding<{ alike: File[]; earlier: File[] }> {
  const { ours, places } = account;
  const earlier = filesIn(row).filter((file) =>
    file !== original && !isLive(account, file) &&
    (account.isUndecided(file) || account.traceIn(file))
  );
  const at = ours?.print ? earlier.indexOf(places.get(ours)!) : -1;
  if (at >= 0 && (yield* isOutOfPlace(earlier[at], earlier[at + 1], original))) {
    earlier.push(...earlier.splice(at, 1));
  }
  const alike: File[] = [];
  while (alike.length < NEWEST && earlier.length > 0) {
    if (!(yield* mayBeCopyOf(account, row, earlier.at(-1)!, original))) break;
    const file = earlier.pop()!;
    if (file.surface!.print || isPacked(file)) alike.unshift(file);
  }
  return { alike, earlier };
}

function* mayBeCopyOf(account: Account, row: Row, file: File, original: File): Deciding<boolean> {
  const [{ ours, log }, trace] = [account, account.traceIn(file)];
  if (trace && trace !== ours) return false;
  // The open file itself has been renamed to it.
  if (trace && log.held.get(trace)?.isProven && trace.fileId === file.info.id) return false;
  // A link's other targets are no copies of this one.
  if (isSeries(row) && blank(bare(file.path)) === blank(original.path)) return false;
  if (!(yield* beginsWith(original, file))) return false;
  // `app-1.log` may be another log with the same header.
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
