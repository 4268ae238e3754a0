// A sync fetches its files one by one, so until it ends they show a rotation that never was:
//
//     before            half synced        synced
//     app.log    b      app.log    d       app.log    d
//     app.log.1  a      app.log.1  a       app.log.1  b c
//                                          app.log.2  a

import { stampOf } from "../../../host/stamp.ts";
import type { Account } from "../../account.ts";
import { LONGEST_SYNC_MS, PATIENCE_MS, STALLED_MS } from "../../bounds.ts";
import { type Deciding, type File, hasAllOf, isSameInfo, type Unread } from "../../facts.ts";
import { leftHalfSynced, outOfTurn, replacedUnread } from "../../losses.ts";
import { isChangedHere, isOutOfTurn, lateCopiesOf } from "../../mirror/changes.ts";
import { hasNewTime } from "../../mirror/retimed.ts";
import {
  copiesOf,
  draftsOnTheirWay,
  hasNews,
  isInDisorder,
  overtakenOf,
} from "../../mirror/sync.ts";

/** What looks like a rotation in a mirror waits until its sync has ended. */
export function* halfSynced(account: Account): Deciding {
  const { log: { path, history, goal, unread }, live, keptItsFile, warnings } = account;
  const since = unread && whatBecameOf(unread, live);
  if (since && !(yield* isStillThere(account, unread))) {
    account.arrivals.push({ loss: replacedUnread() });
  }
  const knowsItsFiles = !history.isUnseen && !goal && history.since === undefined;
  if (!live || !knowsItsFiles || since === "written here") return;
  if (hasNewTime(history, live.info)) {
    const drafts = yield* draftsOnTheirWay(account, live);
    if (account.mirror.mayBeRetimed || drafts.length > 0) {
      tellOfLateCopy(account);
      return waitForCopies(account, drafts);
    }
  }
  if (isChangedHere(account)) return;
  if (!tellOfLateCopy(account) && !hasNews(account)) return;

  // The next sync has begun, and to wait for that too might never end.
  if (since === "replaced") {
    if (isInDisorder(account)) warnings.push(leftHalfSynced(path));
    return;
  }
  const drafts = yield* draftsOnTheirWay(account, live);
  // To wait may cost a generation, unless the live file is still the old one.
  const mayWait = keptItsFile ? account.mirror.isLikely : account.mirror.isSure;
  if (mayWait || drafts.length > 0) wait(account, live, drafts);
}

/** Returns whether there is one. */
function tellOfLateCopy(account: Account): boolean {
  const [late = overtakenOf(account)] = lateCopiesOf(account);
  if (late && isOutOfTurn(account, late)) account.warnings.push(outOfTurn(late.path));
  return late !== undefined;
}

function wait(account: Account, live: File, drafts: File[]): void {
  const { log, keptItsFile, continuing } = account;
  const isHalfway = drafts.length > 0 || isInDisorder(account);
  // This plan is carried out only if the wait is in vain.
  if (isHalfway) account.warnings.push(leftHalfSynced(log.path));
  if (!keptItsFile && !continuing) {
    account.wait.unread = { info: live.info, print: live.surface!.print };
  }
  waitForCopies(account, drafts, isHalfway);
}

function waitForCopies(account: Account, drafts: File[], isHalfway = drafts.length > 0): void {
  const stamps = [...copiesOf(account), ...drafts]
    .reduce((sum, { info }) => (sum + stampOf(info)) % 2 ** 52, 0);
  account.wait.forSync(
    `${account.name} in state ${account.keptItsFile} ${stamps}`,
    isHalfway ? STALLED_MS : PATIENCE_MS,
    LONGEST_SYNC_MS,
  );
}

function whatBecameOf({ info }: Unread, live: File | undefined) {
  if (!live || !isSameInfo(info, live.info)) return "replaced";
  if (live.info.size !== info.size) return "written here";
}

function* isStillThere({ log: { live }, arrivals }: Account, { print }: Unread): Deciding<boolean> {
  for (const file of [live, ...arrivals.map((each) => each.file)]) {
    if (yield* hasAllOf(file, { print })) return true;
  }
  return !print;
}
