import { baseName, dirName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { unknownAround } from "../../evidence/copies.ts";
import { accountsNear } from "../../evidence/header.ts";
import { type Deciding, type File, fitOf, hasAllOf } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import type { Trace } from "../../history.ts";
import { isFetched } from "../../mirror/fetched.ts";

/** As rsync and `sed -i` leave it. After a restore from a backup, it need not be longer. */
export function* tookItsPlace(account: Account): Deciding {
  const { ours, live, log } = account;
  if (!ours?.print || !live || account.places.has(ours)) return;
  const { account: maker, trace: draft } = account.verdictOn(live) ?? {};
  // In a tree, it may have been found under a temporary name, and not been read there.
  if (maker && (maker === account || draft?.offset !== 0)) return;
  const held = log.held.get(ours)?.file;
  // A link that has gone on to another folder has come to another file.
  const hasGoneOn = dirName(live.path) !== dirName(log.history.home) &&
    baseName(live.path) !== baseName(log.path);
  if (held?.info.links || hasGoneOn || (draft && mayBeHeader(ours.print))) return;
  const fit = yield* fitOf(live, ours.print);
  // A sync that keeps no times fetches each file every time.
  const hasItsTime = live.info.mtime === ours.mtime;
  const isFetchedTwice = hasItsTime && isFetched(live.info) && !mayBeHeader(ours.print);
  const mayBeEqual = !held || isFetchedTwice ||
    (account.mirror.isSure && (log.history.isMirror || hasItsTime));
  const goesOn = fit === "longer" || (fit === "same" && mayBeEqual);
  if (fit === "other" && live.info.size > 0) return;
  if (yield* mayBeLater(account, ours)) return;
  if (mayBeHeader(ours.print) && (yield* isOthersCopy(account, live))) return;
  if (!goesOn) {
    // `tar x` and `install` delete the file, and then write it again from its start.
    if (!account.keptItsFile && !mayBeHeader(ours.print)) account.wait.aloneFor(live);
    return;
  }
  // If it is the next generation with the same text, a copy of the last is on its way.
  const mayBeNext = fit === "same" && !hasItsTime && account.mirror.isLikely &&
    isFetched(live.info);
  if (mayBeNext) account.wait.aloneFor(live);
  account.place(ours, live);
  // The temporary log lets go of it all the same.
  if (draft) maker!.given.add(draft);
}

/** Whether an unknown copy shows a rotation since. A mirror may get an earlier one late. */
function* mayBeLater(account: Account, ours: Trace): Deciding<boolean> {
  for (const row of account.copyRows) {
    for (const file of yield* unknownAround(account, row, ours)) {
      if (file.info.mtime > ours.mtime) return true;
      const isEarlier = file.info.mtime < ours.mtime && !mayBeHeader(ours.print!) &&
        !(yield* hasAllOf(file, ours));
      if (row.knowsItsOldFiles && !isEarlier) return true;
    }
  }
  return false;
}

/** Whether it is named like a copy of another log, and has all the lines that were seen of that. */
function* isOthersCopy(account: Account, live: File): Deciding<boolean> {
  for (const other of accountsNear(account)) {
    const { ours } = other;
    const hasLines = other !== account && ours?.print && !mayBeHeader(ours.print);
    if (hasLines && other.rowOf(live) && (yield* hasAllOf(live, ours))) return true;
  }
  return false;
}
