// An unknown file lies before a known one in its row. It is
//
// 1. a second container, if it is a copy in the making and the row's order was a wrong guess;
// 2. known, if a generation that was left empty is gone: a late writer has filled that;
// 3. old, if it has no lines, is an old copy in another form, or repeats a known file;
// 4. new, if it was passed over while it was empty, or may be later than it seems.

import type { Account, Arrival } from "../../account.ts";
import { isCopyOfKnown, wasSeenAsCopy } from "../../evidence/copies.ts";
import { Gone } from "../../evidence/gone.ts";
import { isMereHeader } from "../../evidence/header.ts";
import { wasBlank } from "../../evidence/inode.ts";
import { type Stray, straysIn } from "../../evidence/place.ts";
import { beginsWith, type Deciding, type File, isPacked, mayBeLog } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { outOfPlace, unreadable } from "../../losses.ts";
import { isTrusted, remember, tell } from "../../rows/standing.ts";

/** Such a file should have been seen earlier. Unless something explains it, the consumer is told. */
export function* beforeAKnownOne(account: Account): Deciding {
  if (account.isNoLog || account.log.history.isUnseen) return;
  const gone = new Gone(account);
  for (const row of account.rows.filter((row) => isTrusted(account, row))) {
    let hasTold = false;
    for (const stray of yield* straysIn(account, row, gone)) {
      const { file, damage } = stray;
      yield* explain(account, stray, gone);
      const isReadAsLog = file.isSelected && !(account.mayHaveRotated && damage);
      if (!account.isUndecided(file) || isReadAsLog) continue;
      yield* remember(account, file, "unexplained");
      if (damage) {
        account.wait.for(file);
        account.arrivals.push({ loss: unreadable(file.path, damage) });
      } else if (!hasTold) {
        tell(account, row, file, true);
        hasTold = true;
      }
    }
  }
}

/** Tries the four explanations in turn. What is `gone` explains one file each. */
function* explain(account: Account, stray: Stray, gone: Gone): Deciding {
  const { row, file, print, damage, isBinary } = stray;
  // If a counter runs otherwise, an empty file is the newest, and may be filled yet.
  const mayFill = file.info.size === 0 && row.direction !== undefined && row.counts !== "down";
  if (mayFill && account.pending.length === 0) account.pending.push(file);

  if (print && (yield* isCopyInTheMaking(account, file))) {
    account.pending.push(file);
    account.copied = print;
    return account.judge(file, "second container");
  }
  const filled = print && !isBinary && gone.empty.pop();
  if (filled) {
    if (damage) account.losses.set(filled, unreadable(file.path, damage));
    return account.place(filled, file);
  }
  const isOld = !(print || damage) || isBinary || gone.explains(file, row);
  // It must keep that file, or it would explain the next damaged one too.
  const spoiled = !isOld && damage && gone.originalOf(file);
  if (spoiled) account.place(spoiled, file);
  else if (isOld || (yield* isRepeat(account, stray))) yield* remember(account, file, "old");
  else if (!damage) readIfNew(account, stray, gone);
}

function readIfNew(account: Account, stray: Stray, gone: Gone): void {
  const { row, file, print, next, isAmidOwn, isEarlier, isSetBack, mayBeLater } = stray;
  const arrive = (place: Pick<Arrival, "before" | "isSetBack">) => {
    account.judge(file, "new");
    account.arrivals.unshift({ file, content: { print }, ...place });
  };
  const wasEmpty = isAmidOwn || wasBlank(account, file) || (gone.hasBlank && !row.hasLogs);
  if (wasEmpty) return arrive({ before: next });
  // One that is too late for its turn is better read under its own path.
  if (!mayBeLater || (isEarlier && mayBeLog(file) && next?.offset)) return;
  arrive(isEarlier ? { before: next } : { isSetBack });
  if (mayBeOldOne(stray, gone)) account.warnings.push(outOfPlace(file.path));
}

/** A copy of the live file that is no mere header is the newest, even if the order was guessed wrong. */
function* isCopyInTheMaking({ live, log }: Account, file: File): Deciding<boolean> {
  const { mark, print, endsLine } = file.surface!;
  return log.history.cause === "truncated" && !mark && !(endsLine && mayBeHeader(print!)) &&
    (yield* beginsWith(live, file));
}

function* isRepeat(account: Account, stray: Stray): Deciding<boolean> {
  return !(yield* mayBeOwnHeader(account, stray)) && (yield* isCopyOfKnown(account, stray.file));
}

/** A generation that has only its header begins every known file, and is no copy for that. */
function* mayBeOwnHeader(account: Account, stray: Stray): Deciding<boolean> {
  const { row, file, print, damage, mayBeLater } = stray;
  if (!mayBeLater || (print && (yield* wasSeenAsCopy(account, file)))) return false;
  if (!row.hasLogs && !damage && !(yield* isMereHeader(account, print))) return false;
  // A plain file with which a truncated log begins may be its next copy.
  return !account.keptItsFile || isPacked(file) || !(yield* beginsWith(account.live, file));
}

/** Whether it may as well be an old copy that was edited or put back. */
function mayBeOldOne({ row, file, anchor, isSetBack }: Stray, gone: Gone): boolean {
  const mayBeEdited = gone.hasPlain && !gone.hasBlank;
  const mayBeRestored = !row.hasLogs && file.info.mtime < anchor.info.mtime;
  // A tree that selects it would read it in any case.
  return isSetBack ||
    (row.counts !== undefined && !file.isSelected && (mayBeEdited || mayBeRestored));
}
