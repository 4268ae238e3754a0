import { baseName, dirName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { LOOKALIKES } from "../../bounds.ts";
import { isCopyOfKnown } from "../../evidence/copies.ts";
import { mayBeSibling } from "../../evidence/siblings.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  hasAllOf,
  isEmpty,
  isPacked,
  surfaceOf,
} from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { isDatedBelow } from "../../names/dates.ts";
import { isCalledAfter } from "../../names/owners.ts";
import { isTargetLike } from "../../names/shapes.ts";
import { isChecksum, isSideFile, isTemporary } from "../../names/suffixes.ts";
import { neighbourAt } from "../../neighbours.ts";
import { counterOf, type Entry } from "../../rows/entry.ts";
import { FAR, mayHoldCopies, type Row } from "../../rows/row.ts";
import { hasCopyOnlyNames, hasShifted, mayBeLogs, remember, tell } from "../../rows/standing.ts";

/** Any other file is foreign, or unexplained if it may be the log's. */
export function* theRest(account: Account): Deciding {
  if (account.isNoLog) return;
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
}

/** Returns whether a file has nothing that the live one lacks, so that it has yet to show what it is. */
function* leaveForLater(account: Account, row: Row, { file, numbers }: Entry): Deciding<boolean> {
  const { live, pending } = account;
  const { mark, print } = yield* surfaceOf(file);
  if (print && mayBeHeader(print) && mayBeSibling(row, file) && (yield* beginsWith(live, file))) {
    // If this header grows, that shows it to be another log's.
    yield* remember(account, file, "foreign");
    return true;
  }
  const mayBeInTheMaking = (yield* isEmpty(file)) || (!mark && (yield* beginsWith(live, file)));
  if (mayBeInTheMaking && pending.length < LOOKALIKES && numbers.length > 0) pending.push(file);
  return mayBeInTheMaking;
}

function mayBeNextTarget({ log, name, ours, places }: Account, row: Row, file: File): boolean {
  return !mayHoldCopies(row) && (!ours?.print || places.has(ours)) &&
    isTargetLike(baseName(log.path), name, baseName(file.path));
}

/** A `gap` if the file may have lines of the log, and a `warning` if it merely came with a rotation. */
function* noticeFor(
  account: Account,
  row: Row,
  entry: Entry,
): Deciding<"gap" | "warning" | undefined> {
  const [{ file }, { mayHaveRotated, log }] = [entry, account];
  if (isOtherProgramsName(account, row, file)) return;
  const isRotated = looksRotated(account, row, entry);
  if (!isRotated && !mayBeMovedByHand(account, file)) return;
  const isAmongCopies = row.standing === "conventional" || (mayHoldCopies(row) && !log.live);
  const mayHaveLines = (isRotated && (yield* mayHoldUnseen(account, row, entry))) ||
    (isAmongCopies && mayHaveRotated);
  const isNear = !file.isAfar || isDatedBelow(log.history.home, dirName(file.path));
  if (!mayHaveLines && !(mayHaveRotated && isNear)) return;
  const isRepeat = (yield* isCopyOfKnown(account, file)) && !(yield* contentOf(file)).damage;
  if (!isRepeat) return mayHaveLines ? "gap" : "warning";
}

function looksRotated({ name }: Account, row: Row, { file, numbers }: Entry): boolean {
  return numbers.length > 0 || hasCopyOnlyNames(row) || isPacked(file) ||
    isCalledAfter(name, baseName(file.path));
}

/** After a rotation, the next generation may have been given a name such as `app.log.broken`. */
function mayBeMovedByHand({ ours, keptItsFile }: Account, { path, surface }: File): boolean {
  // A program makes its other logs together with this one, or with its first line.
  const isStillFirst = !ours || (!ours.print && keptItsFile);
  return !isStillFirst && !surface!.isBinary && !isSideFile(path);
}

function isOtherProgramsName(account: Account, row: Row, file: File): boolean {
  if (isTemporary(file.path) || isChecksum(file.path)) return true;
  if (row.standing === "far") return !hasGoneFar(account, row);
  if (!row.knowsItsOldFiles) return true;
  if (hasCopyOnlyNames(row) || !neighbourAt(account.log.history, file)) return false;
  // A name that was there before may be that of another log, which is rotated too.
  const hasOtherCopies = account.copyRows.some((other) => other !== row);
  if (!mayHoldCopies(row) || (hasOtherCopies && mayBeSibling(row, file))) return true;
  return account.mayHaveRotated && !account.hasNoLead && !hasShifted(account, row);
}

/** Whether the generation that was live has been given such a number, so that the next may have too. */
function hasGoneFar({ ours, places, rows }: Account, { name }: Row): boolean {
  const file = ours && places.get(ours);
  return rows.some((row) =>
    row.standing === "far" && row.name === name && row.entries[0].file === file
  );
}

/** Whether the log may have had a generation that is in no other file. */
function* mayHoldUnseen(account: Account, row: Row, entry: Entry): Deciding<boolean> {
  const { ours } = account;
  if (!ours || account.log.isUntouched) return false;
  if (account.hasNoLead) return hasCopyOnlyNames(row) || !mayBeLogs(account, row);
  if (account.continuing !== ours) return false;
  // The log seems to go on, but all that was seen of it may have been a header.
  return (hasCopyOnlyNames(row) && !(counterOf(entry)! > FAR)) ||
    (row.standing === "plausible" && mayBeHeader(ours.print!) && !mayBeSibling(row, entry.file)) ||
    (yield* hasAllOf(entry.file, ours)) || (yield* contentOf(entry.file)).damage !== undefined;
}
