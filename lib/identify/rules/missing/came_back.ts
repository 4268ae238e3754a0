import { type Account, PATIENCE_MS } from "../../account.ts";
import { isMereHeader } from "../../evidence/header.ts";
import { begins, type Deciding, holds } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished } from "../../history.ts";
import { bare } from "../../names.ts";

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
