import { baseName } from "../../../host/path.ts";
import { COARSEST_CTIME_MS } from "../../../host/stamp.ts";
import { type Account, isLeading, PATIENCE_MS } from "../../account.ts";
import { isCopyOfKnown } from "../../evidence/copies.ts";
import { LOOKALIKES } from "../../evidence/header.ts";
import { mayBeSibling } from "../../evidence/siblings.ts";
import {
  begins,
  contentOf,
  type Deciding,
  type File,
  holds,
  isEmpty,
  isPacked,
  surfaceOf,
} from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { movedAway, replacedUnseen } from "../../losses.ts";
import { isSideFile, isTargetLike, isTemporary } from "../../names.ts";
import { neighbourAt } from "../../neighbours.ts";
import { counterOf, type Entry } from "../../rows/order.ts";
import { FAR, type Row } from "../../rows/row.ts";
import { hasShifted, isOwnRow, mayBeLogs, remember, tell } from "../../rows/standing.ts";

/** Any other file is foreign, or unexplained if it may be the log's. */
export function* theRest(account: Account): Deciding {
  if (account.isCopy) return;
  rememberOthersCopies(account);
  const told = new Set<string>();
  for (const row of account.rows) {
    for (const entry of row.entries) {
      const { file } = entry;
      if (!account.isUndecided(file) || file.isSelected) continue;
      if (mayBeNextTarget(account, row, file) || (yield* leaveForLater(account, row, entry))) {
        continue;
      }
      const due = yield* noticeFor(account, row, entry);
      yield* remember(account, file, due ? "unexplained" : "foreign");
      if (!due || told.has(due) || told.has("gap")) continue;
      tell(account, row, file, due === "gap");
      told.add(due);
    }
  }
  warnIfMovedAway(account);
}

/** Returns whether a file has nothing that the live one lacks, so that it has yet to show what it is. */
function* leaveForLater(account: Account, row: Row, { file, numbers }: Entry): Deciding<boolean> {
  const { live, pending } = account;
  const { mark, print } = yield* surfaceOf(file);
  if (print && mayBeHeader(print) && mayBeSibling(row, file) && (yield* begins(live, file))) {
    // If this header grows, that shows it to be another log's.
    yield* remember(account, file, "foreign");
    return true;
  }
  const mayBeInTheMaking = (yield* isEmpty(file)) || (!mark && (yield* begins(live, file)));
  if (mayBeInTheMaking && pending.length < LOOKALIKES && numbers.length > 0) pending.push(file);
  return mayBeInTheMaking;
}

/** The log that knows them may not be at the next look. */
function rememberOthersCopies(account: Account): void {
  const { books, isNewcomer, live, arrivals } = account;
  const isLog = live || !isNewcomer || arrivals.length > 0;
  const placed = new Set(account.places.values());
  for (const { entries } of account.leadingRows) {
    let isBetween = false;
    for (const { file } of entries) {
      const { account: owner = account, is, trace } = books.verdicts.get(file) ?? {};
      isBetween ||= account.keeps(file) || (owner === account && is === "new");
      if (owner === account || file === owner.log.live || placed.has(file)) continue;
      const isKept = trace ? !owner.given.has(trace) : is === "new" && !owner.doubt?.isOwn;
      if (!isKept || !(isLog || books.rowsWith(file) === 1)) continue;
      account.old.add(file);
      if (isBetween) account.between.add(file);
    }
  }
}

function mayBeNextTarget({ log, name, ours, places }: Account, row: Row, file: File): boolean {
  return !isLeading(row) && (!ours?.print || places.has(ours)) &&
    isTargetLike(baseName(log.path), name, baseName(file.path));
}

/** What the consumer is to be told of a file that no rule has explained. */
function* noticeFor(
  account: Account,
  row: Row,
  entry: Entry,
): Deciding<"gap" | "warning" | undefined> {
  const { file } = entry;
  if (!isNewlyNamed(account, row, file)) return;
  const looksRotated = entry.numbers.length > 0 || isOwnRow(row) || isPacked(file);
  if (!looksRotated && !mayBeMovedByHand(account, file)) return;
  const isCopies = row.standing === "conventional" || (isLeading(row) && !account.log.live);
  const mayBeOurs = looksRotated && (yield* mayHoldUnseen(account, row, entry));
  if (!mayBeOurs && !(account.mayHaveRotated && (!file.isAfar || isCopies))) return;
  if ((yield* isCopyOfKnown(account, file)) && !(yield* contentOf(file)).damage) return;
  return mayBeOurs || isCopies ? "gap" : "warning";
}

/** After a rotation, the next generation may have been given a name such as `app.log.broken`. */
function mayBeMovedByHand({ ours, keptItsFile }: Account, { path, surface }: File): boolean {
  const isStillFirst = !ours || (!ours.print && keptItsFile);
  return !isStillFirst && !surface!.isBinary && !isSideFile(path);
}

function isNewlyNamed(account: Account, row: Row, file: File): boolean {
  if (!row.isRemembered || row.standing === "far" || isTemporary(file.path)) return false;
  // A name that was there before may be that of another log, which is rotated too.
  const hasOtherCopies = account.leadingRows.some((other) => other !== row);
  const isCopyName = isOwnRow(row) ||
    (isLeading(row) && !(hasOtherCopies && mayBeSibling(row, file)) &&
      (account.hasNoLead || !account.mayHaveRotated || hasShifted(account, row)));
  return isCopyName || !neighbourAt(account.log.history, file);
}

/** Whether the log may have had a generation that is in no other file. */
function* mayHoldUnseen(account: Account, row: Row, entry: Entry): Deciding<boolean> {
  const { ours } = account;
  if (!ours || account.log.isUntouched) return false;
  if (account.hasNoLead) return isOwnRow(row) || !mayBeLogs(account, row);
  if (account.continuing !== ours) return false;
  // The log seems to go on, but all that was seen of it may have been a header.
  return (isOwnRow(row) && !(counterOf(entry)! > FAR)) ||
    (row.standing === "plausible" && mayBeHeader(ours.print!) && !mayBeSibling(row, entry.file)) ||
    (yield* holds(entry.file, ours)) || (yield* contentOf(entry.file)).damage !== undefined;
}

function warnIfMovedAway({ log, ours, places, leadingRows, warnings }: Account): void {
  const held = ours && !places.has(ours) ? log.held.get(ours)?.file : undefined;
  if (!held || held === log.live) return;
  if (held.info.links) return void warnings.push(movedAway(log.path));
  // A compressor deletes it too, and there has been time for further generations to go that way.
  const isLate = log.live?.info.birthtime! > held.info.ctime + COARSEST_CTIME_MS + PATIENCE_MS;
  if (isLate && ours!.phase === "live" && leadingRows.length === 0) {
    warnings.push(replacedUnseen(log.path));
  }
}
