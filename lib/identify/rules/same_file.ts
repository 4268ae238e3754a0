// Known generations that are still in the file in which they were seen, or in its place.

import { baseName, dirName } from "../../host/path.ts";
import { type Account, PATIENCE_MS } from "../account.ts";
import { unknownAround } from "../evidence.ts";
import { begins, type Deciding, type File, fitOf, holds, surfaceOf } from "../facts.ts";
import { mayBeHeader } from "../fingerprint.ts";
import { isAllHeader, isMereHeader, isStrayHeader } from "../header.ts";
import { isUnfinished, type Trace } from "../history.ts";
import { isStill, isSurely } from "../inode.ts";
import { bare } from "../names.ts";
import { isSlightClaim } from "../siblings.ts";

export function* untouched(account: Account): Deciding {
  const { ours, live, log } = account;
  if (ours && log.isUntouched && (yield* holds(live, ours))) account.place(ours, live!);
}

export function* sameFile(account: Account): Deciding {
  const { books, log: { history }, ours } = account;
  for (const generation of history.generations) {
    if (account.places.has(generation)) continue;
    const file = books.withId(generation.fileId).find((each) => account.mayHold(each));
    // The live file may have been truncated, and have begun again with the same header.
    if (
      !file || (file === account.log.live && (generation === ours || !isUnfinished(generation)))
    ) {
      continue;
    }
    if (!(yield* isSurely(account, generation, file))) continue;
    yield* surfaceOf(file);
    account.place(generation, file);
  }
}

export function* goesOn(account: Account): Deciding {
  const { ours, live, books } = account;
  if (!ours || !live || account.places.has(ours) || books.verdicts.has(live)) return;
  if (account.keptItsFile && (yield* holds(live, ours))) account.place(ours, live);
}

export function* sameInode(account: Account): Deciding {
  const { books, ours, log } = account;
  for (const trace of account.traces) {
    if (account.places.has(trace)) continue;
    const file = books.withId(trace.fileId)
      .find((each) => isUnfinished(trace) ? account.mayHold(each) : !books.verdicts.has(each));
    const mayComeBack = trace !== ours && isUnfinished(trace) && trace.print !== undefined;
    if (!file || (file === log.live && !mayComeBack)) continue;
    // What is done with needs more than a header to take another log's file.
    const isTaken = books.tenants.get(file)?.isNewcomer === false && !isUnfinished(trace);
    if (isTaken && trace.print && mayBeHeader(trace.print) && !trace.isOld) continue;
    // Its row has had its say.
    const row = account.rowOf(file);
    if (row && isSlightClaim(account, trace, row, file)) continue;
    if (row && (yield* isStrayHeader(account, trace, file))) continue;
    if (yield* isStill(account, trace, file)) account.place(trace, file);
  }
}

/** A log was away, or packed. Content alone would fit a program that has run again. */
export function* cameBack(account: Account): Deciding {
  const { ours, live, books, traces, log } = account;
  const trace = traces.findLast(({ print, isOld }) => print && !isOld);
  if (!trace || !live || ours?.print || books.verdicts.has(live)) return;
  const place = account.places.get(trace);
  const wasPacked = trace.mark && log.history.shapes.some(({ name }) => name === account.name);
  // The compressed file goes only when all of it is unpacked.
  const isUnpacking = wasPacked && place && bare(place.path) === live.path &&
    !(yield* isMereHeader(account, live.surface!.print)) && live.info.size > 0 &&
    (yield* begins(place, live));
  if (isUnpacking) account.suspect(live, PATIENCE_MS);
  const isSameFile = trace.birthtime && trace.birthtime === live.info.birthtime &&
    trace.fileId === live.info.id && !isUnfinished(trace) && !account.keptItsFile;
  if (place || !(wasPacked || isSameFile)) return;
  if (mayBeHeader(trace.print!) || !(yield* holds(live, trace))) return;
  account.inherited = { from: log, trace };
  account.given.add(trace);
}

/** As rsync and `sed -i` leave it. After a restore from a backup, it need not be longer. */
export function* tookItsPlace(account: Account): Deciding {
  const { ours, live, books, log } = account;
  if (!ours?.print || !live || account.places.has(ours) || books.verdicts.has(live)) return;
  const held = log.held.get(ours)?.file;
  // A link that has gone on to another folder has come to another file.
  const hasGoneOn = dirName(live.path) !== dirName(log.history.home) &&
    baseName(live.path) !== baseName(log.path);
  if (held?.info.links || hasGoneOn) return;
  for (const row of account.leadingRows) {
    const unknown = yield* unknownAround(account, row, ours);
    if (held && unknown[0] && (yield* isLongerCopy(account, ours, unknown[0]))) {
      return account.place(ours, unknown[0]);
    }
    // There has been a rotation, and ours is gone.
    if (unknown.some(({ info }) => row.isRemembered || info.mtime > ours.mtime)) return;
  }
  const fit = yield* fitOf(live, ours.print);
  if (fit === "longer" || (fit === "same" && !held)) account.place(ours, live);
}

/** Whether it goes on from all of a generation, which the live file shows to be more than a header. */
function* isLongerCopy(account: Account, ours: Trace, file: File): Deciding<boolean> {
  return account.live!.surface!.print !== undefined &&
    (yield* fitOf(file, ours.print!)) === "longer" && !(yield* isAllHeader(account, ours, file));
}
