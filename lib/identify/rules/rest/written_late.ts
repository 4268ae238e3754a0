import type { Account } from "../../account.ts";
import { lengthOf } from "../../fingerprint.ts";
import { isUnfinished } from "../../history.ts";
import { tooLate } from "../../losses.ts";

/** A writer may stay with a renamed file for longer than it is waited for. */
export function writtenLate(account: Account): void {
  for (const [trace, { path, surface, isSelected }] of account.places) {
    const isLetGo = !isUnfinished(trace) && !trace.isOld && trace.offset === undefined;
    const hasGrown = !surface?.mark && lengthOf(surface?.print) > lengthOf(trace.print);
    if (isLetGo && hasGrown && !trace.isOutgrown && !isSelected) {
      account.warnings.push(tooLate(path));
    }
  }
}
