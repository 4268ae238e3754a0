import type { Account } from "../../account.ts";
import { isMereHeader } from "../../evidence/header.ts";
import { beginsWith, type Deciding, type File, hasAllOf } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished } from "../../history.ts";
import { bare } from "../../names.ts";

/** A log was away, or packed. Content alone would fit a program that has run again. */
export function* cameBack(account: Account): Deciding {
  const { ours, live, traces, log } = account;
  const last = traces.findLast(({ print, isOld }) => print && !isOld);
  if (!last || !live || ours?.print || account.verdictOn(live)) return;
  const wasPacked = last.mark && log.history.shapes.some(({ name }) => name === account.name);
  const place = account.places.get(last);
  if (place) {
    if (wasPacked && (yield* isBeingUnpacked(account, place))) account.waitFor(live);
    return;
  }
  const isVeryFile = last.birthtime && last.birthtime === live.info.birthtime &&
    last.fileId === live.info.id && !isUnfinished(last) && !account.keptItsFile;
  if (!(wasPacked || isVeryFile) || mayBeHeader(last.print!) || !(yield* hasAllOf(live, last))) {
    return;
  }
  account.inherited = { from: log, trace: last };
  account.given.add(last);
}

/** The compressed file goes only when all of it is at the path. */
function* isBeingUnpacked(account: Account, packed: File): Deciding<boolean> {
  const live = account.live!;
  return bare(packed.path) === live.path && !(yield* isMereHeader(account, live.surface!.print)) &&
    live.info.size > 0 && (yield* beginsWith(packed, live));
}
