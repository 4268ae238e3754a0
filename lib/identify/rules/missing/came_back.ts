import type { Account } from "../../account.ts";
import { isMereHeader } from "../../evidence/header.ts";
import { beginsWith, type Deciding, type File, hasAllOf, isSameFile } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { bare } from "../../names/suffixes.ts";

/** A log was away, or packed. Content alone would fit a program that has run again. */
export function* cameBack(account: Account): Deciding {
  const { live, log, places } = account;
  if (!live || account.verdictOn(live)) return;
  const trace = (yield* unpackedAtThePath(account)) ?? putBack(account);
  if (!trace || places.has(trace) || mayBeHeader(trace.print!)) return;
  if (!(yield* hasAllOf(live, trace))) return;
  account.inherited = { from: log, trace };
  account.given.add(trace);
}

/** The finished generation whose very file is at the path, as when a link is turned back. */
function putBack({ traces, live, keptItsFile }: Account): Trace | undefined {
  if (!live!.info.birthtime || keptItsFile) return;
  return traces.findLast((each) =>
    each.print && !each.isOld && !isUnfinished(each) && each.birthtime &&
    isSameFile(each, live!.info)
  );
}

/** The last generation, if it was `app.log.gz`. That goes only when all of it is at the path. */
function* unpackedAtThePath(account: Account): Deciding<Trace | undefined> {
  const { ours, name, traces, places, log: { history } } = account;
  const last = traces.findLast(({ print, isOld }) => print && !isOld);
  if (ours?.print || !last?.mark || !history.shapes.some((shape) => shape.name === name)) return;
  const packed = places.get(last);
  if (packed && (yield* isBeingUnpacked(account, packed))) account.wait.for(account.live!);
  return last;
}

function* isBeingUnpacked(account: Account, packed: File): Deciding<boolean> {
  const live = account.live!;
  return bare(packed.path) === live.path && !(yield* isMereHeader(account, live.surface!.print)) &&
    live.info.size > 0 && (yield* beginsWith(packed, live));
}
