// A copy lacks what was written between it and the truncation, and a damaged one lacks more:
//
//     seen of app.log    head a b c
//     app.log.1          head a b      holds that generation, and `c` is lost unless it was read

import type { Account } from "../../account.ts";
import { LOOKALIKES } from "../../bounds.ts";
import { heirsCopies, unknownAround } from "../../evidence/copies.ts";
import { hasLookalike, hasOnlyHeader, isOthersHeader, startOf } from "../../evidence/header.ts";
import { movedTo } from "../../evidence/inode.ts";
import {
  firstLineOf,
  hasReasonToBeShort,
  isRatherLater,
  isSurelyItsOwn,
  isTruncated,
  shortCopyOf,
  wasSeenInTheMaking,
} from "../../evidence/short.ts";
import { mayBeSibling } from "../../evidence/siblings.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  mayBeShortCopy,
  startsLike,
} from "../../facts.ts";
import { lengthOf, mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { truncated } from "../../losses.ts";
import { isPackedName } from "../../names/suffixes.ts";
import type { Row } from "../../rows/row.ts";

/** The file in a generation's place holds it even with only its start, if something explains that. */
export function* shortCopy(account: Account): Deciding {
  const { traces, places } = account;
  const lost = traces.slice(-LOOKALIKES).filter((each) => each.print && !places.has(each));
  const heir = movedTo(account);
  for (const trace of lost) {
    for (const row of [...account.copyRows, ...heir?.isNewcomer ? heir.copyRows : []]) {
      yield* searchRow(account, trace, row);
    }
    yield* searchHeirs(account, trace);
  }
}

/** First where the generation should lie, and then among the newest files. */
function* searchRow(account: Account, trace: Trace, row: Row): Deciding {
  for (const file of yield* unknownAround(account, row, trace)) {
    yield* placeIfShort(account, trace, file);
  }
  for (const { file } of row.entries.slice(-LOOKALIKES)) {
    if (!account.places.has(trace) && (yield* mayLieAnywhere(account, trace, file))) {
      yield* placeIfShort(account, trace, file);
    }
  }
}

/** If the log has moved and been compressed there, no inode leads to a damaged copy. */
function* searchHeirs(account: Account, trace: Trace): Deciding {
  if (!trace.print!.secondLine && isOthersHeader(account, firstLineOf(trace))) return;
  for (const file of heirsCopies(account)) {
    const isIt = (yield* isDamagedLike(file, trace)) && !(yield* hasOnlyHeader(account, file));
    if (isIt) yield* placeIfShort(account, trace, file);
  }
}

/** Whether more than its place in the row can show a file to be what is left of a generation. */
function* mayLieAnywhere(account: Account, trace: Trace, file: File): Deciding<boolean> {
  if (!account.isUndecided(file)) return false;
  if (yield* wasSeenInTheMaking(account, trace, file)) return true;
  // Otherwise it must be a damaged archive, or one that an open file can vouch for.
  if (!isPackedName(file.path)) return false;
  if (!account.isHeldWhole(trace) && !(yield* isDamagedLike(file, trace))) return false;
  // And its text must be no header: other generations, other files or the live one can show that.
  const [{ live }, start] = [account, startOf(account, trace)];
  if (start === "own") return true;
  if (start === "unknown" && (yield* isDamagedLike(file, trace))) {
    const { print } = yield* contentOf(file);
    if (print && !(mayBeHeader(print) && (yield* hasLookalike(account, trace, file)))) return true;
  }
  return live?.surface?.print !== undefined && !(yield* beginsWith(live, file));
}

function* isDamagedLike(file: File, trace: Trace): Deciding<boolean> {
  return (yield* startsLike(file, trace)) && (yield* contentOf(file)).damage !== undefined;
}

function* placeIfShort(account: Account, trace: Trace, file: File): Deciding {
  if (account.places.has(trace) || !(yield* startsLike(file, trace))) return;
  if (!(yield* mayBeShortCopy(file, trace))) return;
  const copy = yield* shortCopyOf(account, trace, file);
  // One line does not make `app-1.log` a copy.
  if (!copy.hasTwoLines && !copy.wasSeen && mayBeSibling(account.rowOf(file), file)) return;
  if (!(yield* hasReasonToBeShort(account, copy)) || (yield* isRatherLater(account, copy))) return;
  const isStillOpen = account.log.held.has(trace) && !isTruncated(account, copy);
  account.place(trace, file);
  account.shortened.set(trace, copy.print);
  // Damage gives a gap of its own.
  if (!isUnfinished(trace) || isStillOpen || copy.damage) return;
  const isDelivered = trace.offset! >= lengthOf(trace.print);
  if (!isDelivered || !(yield* isSurelyItsOwn(account, copy))) {
    account.losses.set(trace, truncated(file.path));
  }
}
