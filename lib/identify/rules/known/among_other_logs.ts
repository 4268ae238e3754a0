import { MultiMap } from "../../../multi_map.ts";
import type { Account, Books } from "../../account.ts";
import { heirsCopies } from "../../evidence/copies.ts";
import { isOthersHeader, LOOKALIKES } from "../../evidence/header.ts";
import { isBornBefore, movedTo, tenantOf } from "../../evidence/inode.ts";
import { isSlightClaim } from "../../evidence/siblings.ts";
import { type Deciding, type File, holds, isPacked, mayBeLog, openingOf } from "../../facts.ts";
import { type Fingerprint, isOneLine, mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { matchRow } from "../../rows/match.ts";

/** How many files of a log are opened in a search. */
const SEARCHED = 256;

/** In a tree: a copy of a truncated log under any name, or one that lies among another log's. */
export function* amongOtherLogs(account: Account): Deciding {
  const { books, ours } = account;
  if (books.accounts.length === 1) return;
  // Its file has moved and been truncated there, so the order of those copies places even a header.
  const heir = ours && !account.places.has(ours) ? movedTo(account) : undefined;
  if (heir?.isNewcomer && isBornBefore(ours!, heir.log.live!)) {
    for (const row of heir.leadingRows) yield* matchRow(account, row);
  }
  for (const trace of account.traces.slice(-LOOKALIKES)) {
    if (!trace.print || account.places.has(trace)) continue;
    // While the log stays where it is, a header is no claim to another's file.
    if (account.keptItsFile && isOthersHeader(account, trace)) continue;
    const file = yield* onlyHolderOf(account, trace);
    if (file && mayClaim(account, trace, file)) account.place(trace, file);
  }
}

/** An open file shows what came after a header. */
function mostSeenOf({ log }: Account, trace: Trace): Pick<Trace, "print"> {
  const open = log.held.get(trace)?.file;
  const print = open !== log.live && open?.surface?.print;
  return print ? { print } : trace;
}

/** If two files of the family have it, it is a header. */
function* onlyHolderOf(account: Account, trace: Trace): Deciding<File | undefined> {
  const alike = yield* lookalikes(account.books, trace.print!);
  // Half a first line has another hash than the whole.
  const isHalf = isOneLine(trace.print!) && isUnfinished(trace);
  const holders: File[] = [];
  for (const file of new Set([...alike, ...isHalf ? heirsCopies(account) : []])) {
    if ((yield* holds(file, mostSeenOf(account, trace))) && holders.push(file) > 1) return;
  }
  return holders[0];
}

function mayClaim(account: Account, trace: Trace, file: File): boolean {
  const { books, ours, log } = account;
  const isFree = isUnfinished(trace) ? account.mayHold(file) : account.isUndecided(file);
  const row = account.rowOf(file);
  if (!isFree || file === log.live || (row && isSlightClaim(account, trace, row, file))) {
    return false;
  }
  const isHeader = isOthersHeader(account, trace);
  const isOwner = (each: Account) => each !== account && each.ours?.print && each.rowOf(file);
  if (isHeader && mayBeHeader(mostSeenOf(account, trace).print!) && books.accounts.some(isOwner)) {
    return false;
  }
  // Only a truncation explains a generation in what would otherwise be a log of its own.
  const isLog = (books.tenants.has(file) || mayBeLog(file)) && !isPacked(file) &&
    books.rowsWith(file) === 0;
  return !isLog || (trace === ours && !isHeader && tenantOf(account, trace) !== undefined);
}

/** Some files of the family with the same first line, second line or end, unknown ones first. */
function* lookalikes(books: Books, print: Fingerprint): Deciding<File[]> {
  if (!books.byFirstLines) {
    const index = books.byFirstLines = new MultiMap<number, File>();
    const files = books.accounts.flatMap(({ log: { live, files } }) => [
      ...live ? [live] : [],
      ...files.slice(-SEARCHED),
    ]);
    const isKnown = (file: File) => Number(books.verdicts.has(file));
    for (const file of [...new Set(files)].sort((a, b) => isKnown(a) - isKnown(b))) {
      const { rule, trace } = books.verdicts.get(file) ?? {};
      if (rule === "half packed") continue;
      for (const key of linesOf(yield* openingOf(file))) index.add(key, file);
      // After a long header, only its end tells what another log knows from the rest.
      if (trace?.print) index.add(trace.print.witness.hash, file);
    }
  }
  return [...linesOf(print), print.witness.hash].flatMap((key) =>
    books.byFirstLines!.get(key, 4 * LOOKALIKES)
  );
}

/** The second line finds a file among more with its header than are compared. */
function linesOf(print: Fingerprint | undefined): number[] {
  return [print?.firstLine, print?.secondLine].flatMap((line) => line?.hash ?? []);
}
