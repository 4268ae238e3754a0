import { COARSEST_CTIME_MS } from "../../../host/stamp.ts";
import type { Account } from "../../account.ts";
import { PATIENCE_MS } from "../../bounds.ts";
import { outOfReach, replacedUnseen } from "../../losses.ts";

/** An open log is read to its end wherever it has gone, but what followed it there is not found. */
export function movedAway(account: Account): void {
  const { log, ours, places, copyRows, warnings, isNoLog, mirror } = account;
  const held = ours && !places.has(ours) ? log.held.get(ours)?.file : undefined;
  if (isNoLog || !held || held === log.live) return;
  if (held.info.links) return void warnings.push(outOfReach(log.path));
  // In a mirror, an empty file is replaced by its update.
  if (mirror.isLikely && !ours!.print) return;
  // A compressor deletes it too, and there has been time for further generations to go that way.
  const isLate = log.live?.info.birthtime! > held.info.ctime + COARSEST_CTIME_MS + PATIENCE_MS;
  if (isLate && ours!.phase === "live" && copyRows.length === 0) {
    warnings.push(replacedUnseen(log.path));
  }
}
