import type { Account } from "../../account.ts";
import type { File } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { tooLate } from "../../losses.ts";
import { hasCopyOnlyNames } from "../../rows/standing.ts";

/** A writer may stay with a renamed file for longer than it is waited for. */
export function writtenLate(account: Account): void {
  for (const [trace, file] of account.places) {
    const { path, surface, isSelected } = file;
    const hasGrown = !surface?.mark && lengthOf(surface?.print) > lengthOf(trace.print);
    if (!hasGrown || trace.isOutgrown || isSelected) continue;
    const isLetGo = trace.isOld
      ? hasKeptTheWriter(account, trace, file)
      : !isUnfinished(trace) && trace.offset === undefined;
    if (isLetGo) account.warnings.push(tooLate(path));
  }
}

/** Whether it was renamed before the start, and nothing has been written to the log since. */
function hasKeptTheWriter(account: Account, { print, mayFill }: Trace, file: File): boolean {
  const [{ ours, live }, row] = [account, account.rowOf(file)];
  const isLogEmpty = live !== undefined && !live.surface!.print && !ours?.print;
  return isLogEmpty && print !== undefined && !mayFill && row !== undefined &&
    hasCopyOnlyNames(row);
}
