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
import { isChangedHere, lateCopiesOf } from "../../evidence/mirror.ts";
import { type Deciding, draftsOf, type File } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { markOf } from "../../history.ts";
import { leftHalfSynced, outOfTurn } from "../../losses.ts";
import { finalNameOf, isDraftName } from "../../names/suffixes.ts";

/** A slow transfer writes in large pieces. One that stands still for longer has been given up. */
const STALLED_MS = 10_000;
const LONGEST_SYNC_MS = 300_000;

/** What looks like a rotation in a mirror waits until its files have stopped changing. */
export function* halfSynced(account: Account): Deciding {
  const { books, log, keptItsFile } = account;
  const knowsItsFiles = !log.history.isUnseen && !log.goal && log.history.since === undefined;
  if (account.isNoLog || !knowsItsFiles || isChangedHere(account)) return;
  const copies = log.files.filter((file) => books.tenants.get(file)?.isNewcomer !== false);
  const unknown = copies.filter((file) => isUnknown(account, file));
  const [hasLeft, isMissing] = [hasLeftThePath(account), isAnyMissing(account)];
  const [late] = lateCopiesOf(account);
  if (!hasLeft && !isMissing && !late && unknown.length === 0) return;
  if (late && account.ours?.offset) account.warnings.push(outOfTurn(late.path));
  const drafts = yield* draftsOnTheirWay(account);
  if (!account.isMirror && drafts.length === 0) return;

  const strays = unknown.filter((file) =>
    account.rowOf(file) && account.verdictOn(file)?.is !== "unexplained"
  );
  const isAheadOfLog = keptItsFile && (hasLeft || strays.length > 0);
  const isUnfinished = drafts.length > 0 || isAheadOfLog || isHalfShifted(account, strays) ||
    (isMissing && account.copyRows.length > 0);
  // A plan is carried out only if the wait is in vain.
  if (isUnfinished) account.warnings.push(leftHalfSynced(log.path));
  account.waitForSync(
    stateOf([...copies, ...drafts]) + Number(keptItsFile),
    isUnfinished ? STALLED_MS : PATIENCE_MS,
    // Syncs that keep no times fetch every file each time, so they may never leave a pause.
    isMissing || isAheadOfLog ? LONGEST_SYNC_MS : undefined,
  );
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

/** A copy that comes under its next name is there twice, until the old one is overwritten. */
function isHalfShifted({ places }: Account, unknown: File[]): boolean {
  const known = new Set([...places.values()].map(({ surface }) => surface && markOf(surface)));
  return unknown.some(({ surface }) =>
    surface?.print && (surface.mark || !mayBeHeader(surface.print)) && known.has(markOf(surface))
  );
}

function* draftsOnTheirWay(account: Account): Deciding<File[]> {
  const { log, keptItsFile, name } = account;
  if (!log.live && !account.isMirror) return [];
  return (yield* draftsOf(log)).filter(({ path, info }) =>
    (account.isMirror || isDraftName(baseName(path))) &&
    // Once the live file has been replaced, a further draft of it is the next sync's.
    (keptItsFile || finalNameOf(baseName(path)) !== name) &&
    info.ctime > (log.live?.info.ctime ?? 0) - STALLED_MS
  );
}

function stateOf(files: File[]): number {
  return files.reduce((sum, { info }) => (sum + stampOf(info)) % 2 ** 52, 0);
}
