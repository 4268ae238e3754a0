// In a mirror, each update replaces a file. rsync deletes `app.log` for the next generation, and
// brings `app.log.1`, which also has the lines from between the last update and the rotation.

import type { Account } from "../../account.ts";
import { unknownAround } from "../../evidence/copies.ts";
import { isAllHeader } from "../../evidence/header.ts";
import { type Deciding, type File, fitOf, startsLike } from "../../facts.ts";
import { isSameContent, mayBeHeader } from "../../fingerprint.ts";
import { isNeverCopied, isUnfinished, type Trace } from "../../history.ts";
import { aheadOfTheLog } from "../../losses.ts";
import { bare, isPackedName } from "../../names/suffixes.ts";
import { filesIn, mayHoldCopies } from "../../rows/row.ts";
import { remember } from "../../rows/standing.ts";

/** A copy may come this many generations late. */
const LATEST = 3;

/** A copy that has all of a deleted generation holds it, and is read on from there. */
export function* longerCopy(account: Account): Deciding {
  for (const trace of account.traces.slice(-LATEST).filter((each) => isDeleted(account, each))) {
    for (const row of account.rows.filter(({ standing }) => standing !== "far")) {
      const [file] = yield* unknownAround(account, row, trace);
      if (!file || account.places.has(trace) || !(yield* goesOnFrom(account, trace, file))) {
        continue;
      }
      account.place(trace, file);
      if (!mayHoldCopies(row) && account.keeps(file)) row.standing = "learned";
    }
  }
  for (const trace of account.sought) takeBackup(account, trace);
  if (account.ours?.print && account.continuing === account.ours) yield* setAsideEarly(account);
}

/** The backup of a renamed file is a spare copy only while that is there. */
function takeBackup(account: Account, trace: Trace): void {
  const { phase, print } = trace;
  if (phase !== "renamed" || mayBeHeader(print!) || account.log.held.has(trace)) return;
  for (const [other, file] of account.places) {
    if (!other.isOld || !other.print || !isSameContent(other.print, print!)) continue;
    account.unplace(file);
    return account.place(trace, file);
  }
}

/** Any other generation that has grown has been found by its row. */
function isDeleted({ log, places }: Account, trace: Trace): boolean {
  if (!trace.print || places.has(trace) || !isNeverCopied(trace)) return false;
  return !isUnfinished(trace) || log.held.get(trace)?.file.info.links === 0;
}

/** It takes more than a header, and only the next generation can show one line to be more. */
function* goesOnFrom(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const { ours, live, continuing } = account;
  // What was written after the next generation is a later one, with the same banner.
  const goesOn = account.log.isUntouched ||
    (continuing?.print !== undefined && !mayBeHeader(continuing.print));
  const isLater = trace !== ours && ours !== undefined && !goesOn &&
    (account.hasLostEmpty || (file.info.mtime > ours.mtime && !isPackedName(file.path)));
  if (isLater) return false;
  const hasNext = trace === ours && !continuing && live?.surface?.print !== undefined;
  if (mayBeHeader(trace.print!) && !(hasNext && account.rowOf(file))) return false;
  return (yield* startsLike(file, trace)) && (yield* fitOf(file, trace.print!)) === "longer" &&
    !(yield* isAllHeader(account, trace, file));
}

/** An archive may come before the live file is deleted. Under its very name, that may never be. */
function* setAsideEarly(account: Account): Deciding {
  const live = account.live!;
  const { print } = live.surface!;
  if (!print || mayBeHeader(print)) return;
  for (const file of account.copyRows.flatMap((row) => filesIn(row).slice(-1))) {
    if (!isPackedName(file.path) || !account.isUndecided(file)) continue;
    if (!(yield* startsLike(file, { print })) || (yield* fitOf(file, print)) !== "longer") continue;
    if (bare(file.path) === live.path) {
      yield* remember(account, file, "unexplained");
      account.wait.for(file);
      account.arrivals.push({ loss: aheadOfTheLog(file.path) });
    } else {
      account.judge(file, "second container");
      account.pending.push(file);
    }
  }
}
