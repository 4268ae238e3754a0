import { baseName, dirName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { unknownAround } from "../../evidence/copies.ts";
import { isAllHeader } from "../../evidence/header.ts";
import { type Deciding, type File, fitOf } from "../../facts.ts";
import type { Trace } from "../../history.ts";

/** As rsync and `sed -i` leave it. After a restore from a backup, it need not be longer. */
export function* tookItsPlace(account: Account): Deciding {
  const { ours, live, books, log } = account;
  if (!ours?.print || !live || account.places.has(ours) || books.verdicts.has(live)) return;
  const held = log.held.get(ours)?.file;
  // A link that has gone on to another folder has come to another file.
  const hasGoneOn = dirName(live.path) !== dirName(log.history.home) &&
    baseName(live.path) !== baseName(log.path);
  if (held?.info.links || hasGoneOn) return;
  for (const row of account.copyRows) {
    const unknown = yield* unknownAround(account, row, ours);
    if (held && unknown[0] && (yield* isLongerCopy(account, ours, unknown[0]))) {
      return account.place(ours, unknown[0]);
    }
    // There has been a rotation, and ours is gone.
    if (unknown.some(({ info }) => row.knowsItsOldFiles || info.mtime > ours.mtime)) return;
  }
  const fit = yield* fitOf(live, ours.print);
  if (fit === "longer" || (fit === "same" && !held)) account.place(ours, live);
}

/** Whether it goes on from all of a generation, which the live file shows to be more than a header. */
function* isLongerCopy(account: Account, ours: Trace, file: File): Deciding<boolean> {
  return account.live!.surface!.print !== undefined &&
    (yield* fitOf(file, ours.print!)) === "longer" && !(yield* isAllHeader(account, ours, file));
}
