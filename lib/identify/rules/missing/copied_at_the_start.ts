import type { Account } from "../../account.ts";
import { type Deciding, fitOf } from "../../facts.ts";

/** At the first look, a copy whose truncation was about to come has been taken for an old one. */
export function* copiedAtTheStart(account: Account): Deciding {
  const { ours } = account;
  if (!ours?.print || account.places.has(ours) || !account.keptItsFile) return;
  for (const { entries } of account.copyRows) {
    const file = entries.findLast((entry) => account.traceIn(entry.file))?.file;
    const isOld = file && account.traceIn(file)!.isOld && file.info.mtime >= ours.mtime;
    if (!isOld || (yield* fitOf(file, ours.print)) !== "same") continue;
    account.unplace(file);
    return account.place(ours, file);
  }
}
