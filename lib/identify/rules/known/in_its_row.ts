import type { Account } from "../../account.ts";
import type { Deciding } from "../../facts.ts";
import { matchRow } from "../../rows/match.ts";
import { hasShifted } from "../../rows/standing.ts";

export function* inItsRow(account: Account): Deciding {
  for (const row of account.leadingRows) {
    yield* matchRow(account, row);
    if (!row.hasNeighbours || !hasShifted(account, row)) continue;
    row.hasCopies = true;
    yield* matchRow(account, row);
  }
}
