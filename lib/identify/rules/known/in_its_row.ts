import type { Account } from "../../account.ts";
import type { Deciding } from "../../facts.ts";
import { matchRow } from "../../rows/match.ts";
import type { Row } from "../../rows/row.ts";
import { hasShifted } from "../../rows/standing.ts";

/** Each row of copies is put in order, and its files are given the generations that they hold. */
export function* inItsRow(account: Account): Deciding {
  // A backup by hand may have a generation's text too, but not its inode.
  const hasOurs = ({ entries }: Row) =>
    Number(
      entries.some(({ file }) => file !== account.live && file.info.id === account.ours?.fileId),
    );
  for (const row of account.copyRows.sort((a, b) => hasOurs(b) - hasOurs(a))) {
    yield* matchRow(account, row);
    // What passed for neighbours has shifted, so a header may claim those files after all.
    if (!row.hasNeighbours || !hasShifted(account, row)) continue;
    row.hasCopies = true;
    yield* matchRow(account, row);
  }
}
