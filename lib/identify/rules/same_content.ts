// Known generations that are found by their content.

import { MultiMap } from "../../multi_map.ts";
import { type Account, type Books, isLeading } from "../account.ts";
import { heirsCopies } from "../evidence.ts";
import {
  type Deciding,
  type File,
  fitOf,
  holds,
  mayBeLog,
  openingOf,
  startsLike,
} from "../facts.ts";
import { type Fingerprint, isOneLine, mayBeHeader } from "../fingerprint.ts";
import { isOthersHeader, LOOKALIKES, startOf } from "../header.ts";
import { isUnfinished } from "../history.ts";
import { isBornBefore, movedTo, tenantOf } from "../inode.ts";
import { matchRow } from "../match.ts";
import type { Entry } from "../order.ts";
import { isSlightClaim } from "../siblings.ts";
import { hasShifted } from "../standing.ts";
import { copiesInTheMaking } from "./containers.ts";

/** How many files of a log are opened in a search. */
const SEARCHED = 256;

export function* inLeadingRows(account: Account): Deciding {
  for (const row of account.leadingRows) {
    yield* matchRow(account, row);
    if (!row.hasNeighbours || !hasShifted(account, row)) continue;
    row.hasCopies = true;
    yield* matchRow(account, row);
  }
}

/** Content that only one generation has says more than the order of a row. */
export function* outOfOrder(account: Account): Deciding {
  const files = account.leadingRows.filter(({ isRemembered }) => isRemembered)
    .flatMap(({ entries }) => entries.map(({ file }) => file))
    .filter((file) => account.isUndecided(file)).slice(0, SEARCHED);
  for (const trace of account.traces.slice(-LOOKALIKES)) {
    const { print } = trace;
    if (!print || account.places.has(trace)) continue;
    const alike: File[] = [];
    for (const file of files) if (yield* startsLike(file, trace)) alike.push(file);
    if (mayBeHeader(print) && (alike.length > 1 || startOf(account, trace) !== "own")) continue;
    const mayHaveGrown = isUnfinished(trace) && !account.isHeldWhole(trace);
    for (const file of alike) {
      if (account.places.has(trace) || !account.isUndecided(file)) continue;
      const isIt = mayHaveGrown
        ? yield* holds(file, trace)
        : (yield* fitOf(file, print)) === "same";
      if (isIt) account.place(trace, file);
    }
  }
}

export function* inOtherRows(account: Account): Deciding {
  if (account.log.history.isUnseen) return;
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
  const { books, ours } = account;
  if (books.accounts.length === 1) return;
  // Its file has moved and been truncated there, so the order of those copies places even a header.
  const heir = ours && !account.places.has(ours) ? movedTo(account) : undefined;
  if (heir?.isNewcomer && isBornBefore(ours!, heir.log.live!)) {
    for (const row of heir.leadingRows) yield* matchRow(account, row);
  }
  for (const trace of account.traces.slice(-LOOKALIKES)) {
    if (!trace.print || account.places.has(trace)) continue;
    const isHeader = isOthersHeader(account, trace);
    // While the log stays where it is, a header is no claim to another's file.
    if (isHeader && account.keptItsFile) continue;
    const isTruncated = trace === ours && !isHeader && tenantOf(account, trace);
    // An open file shows what came after a header.
    const open = account.log.held.get(trace)?.file;
    const print = open !== account.log.live && open?.surface?.print;
    const seen = print ? { print } : trace;
    const holders: File[] = [];
    const alike = yield* lookalikes(books, trace.print);
    // Half a first line has another hash than the whole.
    const isHalf = isOneLine(trace.print) && isUnfinished(trace);
    for (const file of new Set([...alike, ...isHalf ? heirsCopies(account) : []])) {
      if (holders.length < 2 && (yield* holds(file, seen))) holders.push(file);
    }
    // If two files have it, it is a header.
    const [file, other] = holders;
    if (!file || other || file === account.log.live) continue;
    const row = account.rowOf(file);
    if (row && isSlightClaim(account, trace, row, file)) continue;
    const isOwner = (each: Account) => each !== account && each.ours?.print && each.rowOf(file);
    if (isHeader && mayBeHeader(seen.print!) && books.accounts.some(isOwner)) continue;
    const isLog = (books.tenants.has(file) || mayBeLog(file)) && !file.surface!.mark &&
      books.rowsWith(file) === 0;
    const isFree = isUnfinished(trace) ? account.mayHold(file) : account.isUndecided(file);
    if (isFree && (isTruncated || !isLog)) account.place(trace, file);
  }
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

/** The files of other logs that have turned up in a row say something of its order too. */
export function* withOthersFiles(account: Account): Deciding {
  for (const row of account.books.accounts.length > 1 ? account.leadingRows : []) {
    const isOthers = ({ file }: Entry) => {
      const verdict = account.books.verdicts.get(file);
      return verdict?.trace !== undefined && verdict.account !== account;
    };
    if (!row.entries.some(isOthers)) continue;
    // While they were unknown, they may have seemed to show its direction.
    const { goal, history: { shapes } } = account.log;
    if (!goal) row.counts = shapes.find(({ name }) => name === row.name)?.counts;
    yield* matchRow(account, row);
    if (!account.isNewcomer) continue;
    // They may also show that what seemed a copy in the making is a header.
    for (const { file } of row.entries) account.reopenIfPending(file);
    yield* copiesInTheMaking(account, [row]);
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
