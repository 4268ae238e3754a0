import type { Account } from "../../account.ts";
import { beginsWith, type Deciding, type File } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { tooLate } from "../../losses.ts";
import { hasCopyOnlyNames } from "../../rows/standing.ts";

/** A writer may stay with a renamed file for longer than it is waited for. */
export function* writtenLate(account: Account): Deciding {
  for (const [trace, file] of account.places) {
    const { path, surface, isSelected } = file;
    const hasGrown = !surface?.mark && lengthOf(surface?.print) > lengthOf(trace.print);
    if (!hasGrown || trace.isOutgrown || isSelected) continue;
    const isLetGo = trace.isOld
      ? yield* wasRenamedBeforeTheStart(account, trace, file)
      : !isUnfinished(trace) && trace.offset === undefined;
    if (isLetGo) account.warnings.push(tooLate(path));
  }
}

/** Any other old file that grows is another program's, or a copy in the making. */
function* wasRenamedBeforeTheStart(account: Account, trace: Trace, file: File): Deciding<boolean> {
  const { ours, live, continuing, keptItsFile } = account;
  const row = account.rowOf(file);
  if (!row || !hasCopyOnlyNames(row) || !trace.print || trace.mayFill) return false;
  const isTruncated = ours?.print && keptItsFile && !continuing;
  return !isTruncated && !(yield* beginsWith(live, file));
}
