import type { Account } from "../../account.ts";
import { LOOKALIKES, SEARCHED } from "../../bounds.ts";
import { startOf } from "../../evidence/header.ts";
import { type Deciding, type File, fitOf, hasAllOf, startsLike } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished } from "../../history.ts";
import { isRuledOut } from "../../rows/candidates.ts";
import { filesIn } from "../../rows/row.ts";

/** Content that only one generation has says more than the order of a row. */
export function* outOfOrder(account: Account): Deciding {
  const files = account.copyRows.filter(({ knowsItsOldFiles }) => knowsItsOldFiles)
    .flatMap(filesIn)
    .filter((file) => account.isUndecided(file)).slice(0, SEARCHED);
  for (const trace of account.traces.slice(-LOOKALIKES)) {
    const { print } = trace;
    if (!print || account.places.has(trace) || trace.isBetween) continue;
    const alike: File[] = [];
    for (const file of files) if (yield* startsLike(file, trace)) alike.push(file);
    if (mayBeHeader(print) && (alike.length > 1 || startOf(account, trace) !== "own")) continue;
    const mayHaveGrown = isUnfinished(trace) && !account.isHeldWhole(trace);
    for (const file of alike) {
      if (account.places.has(trace) || !account.isUndecided(file)) continue;
      if (isRuledOut(account, trace, file)) continue;
      const isIt = mayHaveGrown
        ? yield* hasAllOf(file, trace)
        : (yield* fitOf(file, print)) === "same";
      if (isIt) account.place(trace, file);
    }
  }
}
