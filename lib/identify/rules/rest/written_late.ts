import type { Account } from "../../account.ts";
import { contentPrint, type File, mayBeLog } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { tooLate } from "../../losses.ts";
import { counterOf } from "../../rows/entry.ts";
import { FAR } from "../../rows/row.ts";
import { hasCopyOnlyNames } from "../../rows/standing.ts";

/** A writer may stay with a renamed file for longer than it is waited for. */
export function writtenLate(account: Account): void {
  for (const [trace, file] of account.places) {
    const hasGrown = lengthOf(contentPrint(file)) > lengthOf(trace.print) &&
      trace.mark === undefined;
    if (!hasGrown || trace.isOutgrown || mayBeLog(file)) continue;
    const isLetGo = trace.isOld
      ? hasKeptTheWriter(account, trace, file)
      : !isUnfinished(trace) && trace.offset === undefined;
    if (isLetGo) account.warnings.push(tooLate(file.path));
  }
}

/** Whether it was renamed before the start, and is not rather a copy that was still being made. */
function hasKeptTheWriter(account: Account, trace: Trace, file: File): boolean {
  const [{ ours, live, continuing, mirror }, row] = [account, account.rowOf(file)];
  if (!trace.print || trace.mayFill || !row || !hasCopyOnlyNames(row)) return false;
  // If the log has just got its first lines, the writer has come over, with all else from before the start.
  if (!ours?.print) return live !== undefined && !live.surface!.print;
  // Beside a log that is in use, `app.log.4711` is another process's.
  const isFar = row.entries.some((entry) => entry.file === file && counterOf(entry)! > FAR);
  const isTruncated = account.keptItsFile && continuing !== ours;
  return !isFar && !isTruncated && !trace.isBetween && !mirror.isLikely &&
    !account.pending.includes(file);
}
