// In a mirror, each update replaces a file. rsync deletes `app.log` for the next generation, and
// brings `app.log.1`, which also has the lines from between the last update and the rotation.

import { baseName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { unknownAround } from "../../evidence/copies.ts";
import { isAllHeader } from "../../evidence/header.ts";
import { type Deciding, type File, fitOf, isSameFile, startsLike } from "../../facts.ts";
import { isSameContent, mayBeHeader } from "../../fingerprint.ts";
import { isNeverCopied, isUnfinished, nameOf, type Trace } from "../../history.ts";
import { aheadOfTheLog } from "../../losses.ts";
import { bare, isPackedName } from "../../names/suffixes.ts";
import { matchRow } from "../../rows/match.ts";
import { filesIn, mayHoldCopies, type Row } from "../../rows/row.ts";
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
  for (const row of account.copyRows) yield* packedAfterLateLines(account, row);
  for (const trace of account.sought) takeBackup(account, trace);
  if (account.ours?.print && account.continuing === account.ours) yield* setAsideEarly(account);
}

/** A writer may have added to a copy that was let go, before that was compressed. */
function* packedAfterLateLines(account: Account, row: Row): Deciding {
  const { ours, places, hasLostEmpty } = account;
  const files = filesIn(row).filter((file) => account.verdictOn(file)?.is !== "second container");
  const at = files.findIndex((file) =>
    ours && (hasLostEmpty ? isSameFile(ours, file.info) : file === places.get(ours))
  );
  const isPlainAndGone = (each: Trace) =>
    each.print && !each.mark && !isUnfinished(each) && !places.has(each) &&
    !mayBeHeader(each.print);
  for (const trace of at < 0 ? [] : account.traces.filter(isPlainAndGone).slice(-LATEST)) {
    // Anywhere else, a file with the same lines and more is a later generation.
    const isBackwards = row.direction === "up" && baseName(files[at].path) === nameOf(trace);
    const file = files[isBackwards ? at + 1 : at - 1];
    if (!file || !isPackedName(file.path) || !account.isUndecided(file)) continue;
    if (!(yield* startsLike(file, trace)) || (yield* fitOf(file, trace.print!)) !== "longer") {
      continue;
    }
    account.place(trace, file);
    // While it was unknown, it has hidden the shift.
    if (isBackwards) return yield* matchRow(account, Object.assign(row, { counts: "down" }));
  }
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
