import type { Account } from "../../account.ts";
import type { Deciding } from "../../facts.ts";
import { matchRow } from "../../rows/match.ts";
import { hasShifted } from "../../rows/standing.ts";

/** Each row of copies is put in order, and its files are given the generations that they hold. */
export function* inItsRow(account: Account): Deciding {
  for (const row of account.copyRows) {
    yield* matchRow(account, row);
    // What passed for neighbours has shifted, so a header may claim those files after all.
    if (!row.hasNeighbours || !hasShifted(account, row)) continue;
    row.hasCopies = true;
    yield* matchRow(account, row);
  }
}
