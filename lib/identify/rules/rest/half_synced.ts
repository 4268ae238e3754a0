// A sync fetches its files one by one, so until it ends they show a rotation that never was:
//
//     before            half synced        synced
//     app.log    b      app.log    d       app.log    d
//     app.log.1  a      app.log.1  a       app.log.1  b c
//                                          app.log.2  a

import { baseName } from "../../../host/path.ts";
import { stampOf } from "../../../host/stamp.ts";
import type { Account } from "../../account.ts";
import { PATIENCE_MS } from "../../bounds.ts";
import { isChangedHere, isSurelyMirror, lateCopiesOf } from "../../evidence/mirror.ts";
import {
  type Deciding,
  draftsOf,
  type File,
  hasAllOf,
  isSameInfo,
  type Unread,
} from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { markOf } from "../../history.ts";
import { leftHalfSynced, outOfTurn, replacedUnread } from "../../losses.ts";
import { finalNameOf, isDraftName } from "../../names/suffixes.ts";
import { isDotted } from "../../neighbours.ts";

/** A slow transfer writes in large pieces. One that stands still for longer has been given up. */
const STALLED_MS = 10_000;
const LONGEST_SYNC_MS = 300_000;

/** What looks like a rotation in a mirror waits until its sync has ended. */
export function* halfSynced(account: Account): Deciding {
  const { log, log: { history, unread }, live, keptItsFile, warnings } = account;
  // The next sync has begun, and to wait for that too might never end.
  const isOvertaken = unread !== undefined && stampOf(unread.info) !== stampOf(live?.info);
  if (isOvertaken && !(yield* isStillThere(account, unread))) {
    account.arrivals.push({ loss: replacedUnread() });
  }
  const knowsItsFiles = !history.isUnseen && !log.goal && history.since === undefined;
  const isWrittenHere = isOvertaken && live && isSameInfo(unread.info, live.info);
  if (!live || !knowsItsFiles || isWrittenHere || isChangedHere(account)) return;

  const copies = log.files.filter((file) => !isAnotherLog(account, file));
  const unknown = copies.filter((file) => isUnknown(account, file));
  const [late] = lateCopiesOf(account);
  if (!hasLeftThePath(account) && !isAnyMissing(account) && !late && unknown.length === 0) return;
  if (late && account.ours?.offset) warnings.push(outOfTurn(late.path));
  const drafts = yield* draftsOnTheirWay(account);
  // To wait may cost a generation, unless the live file is still the old one.
  const mayWait = keptItsFile ? account.mayBeMirror : isSurelyMirror(account);
  if (!mayWait && drafts.length === 0) return;

  const isUnfinished = (drafts.length > 0 && !isOvertaken) || isInDisorder(account, unknown);
  // A plan is carried out only if the wait is in vain.
  if (isUnfinished) warnings.push(leftHalfSynced(log.path));
  if (isOvertaken) return;
  if (!keptItsFile && !account.continuing) {
    account.unread = { info: live.info, print: live.surface!.print };
  }
  const state = `${keptItsFile} ${stampOfAll([...copies, ...drafts])}`;
  account.waitForSync(state, isUnfinished ? STALLED_MS : PATIENCE_MS, LONGEST_SYNC_MS);
}

function* isStillThere({ live, arrivals }: Account, { print }: Unread): Deciding<boolean> {
  for (const file of [live, ...arrivals.map((each) => each.file)]) {
    if (yield* hasAllOf(file, { print })) return true;
  }
  return !print;
}

/** A tree follows `app.1.log` if it is there at the start, but the next sync may put a copy there. */
function isAnotherLog(account: Account, file: File): boolean {
  const tenant = account.books.tenants.get(file);
  return tenant?.isNewcomer === false &&
    (tenant.continuing !== undefined || !isDotted(account.rowOf(file)?.name ?? ""));
}

function isUnknown(account: Account, file: File): boolean {
  const { is, trace } = account.verdictOn(file) ?? {};
  return file.info.size > 0 && !trace &&
    (is !== "second container" || account.pending.includes(file));
}

function hasLeftThePath({ ours, continuing, keptItsFile }: Account): boolean {
  return ours !== undefined && (ours.print ? continuing !== ours : !keptItsFile);
}

/** A copy that is open and has been overwritten is no loss, but the live file may have gone on. */
function isAnyMissing({ sought, ours, log }: Account): boolean {
  return sought.some((each) => each === ours || !log.held.has(each));
}

/** Whether a generation is missing, a copy is ahead of the live file, or one is there twice. */
function isInDisorder(account: Account, unknown: File[]): boolean {
  const strays = unknown.filter((file) =>
    account.rowOf(file) && account.verdictOn(file)?.is !== "unexplained"
  );
  const isAhead = hasLeftThePath(account) ? account.keptItsFile : strays.length > 0;
  const known = new Set(
    [...account.places.values()].map(({ surface }) => surface && markOf(surface)),
  );
  const isTwin = ({ surface }: File) =>
    surface?.print && (surface.mark || !mayBeHeader(surface.print)) && known.has(markOf(surface));
  return isAnyMissing(account) || isAhead || strays.some(isTwin);
}

function* draftsOnTheirWay(account: Account): Deciding<File[]> {
  const { log, keptItsFile, name } = account;
  return (yield* draftsOf(log)).filter(({ path, info }) =>
    (isSurelyMirror(account) || isDraftName(baseName(path))) &&
    // Once the live file has been replaced, a further draft of it is the next sync's.
    (keptItsFile || finalNameOf(baseName(path)) !== name) &&
    info.ctime > log.live!.info.ctime - STALLED_MS
  );
}

function stampOfAll(files: File[]): number {
  return files.reduce((sum, { info }) => (sum + stampOf(info)) % 2 ** 52, 0);
}
