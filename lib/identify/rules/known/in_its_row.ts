import type { Account } from "../../account.ts";
import type { Deciding, File } from "../../facts.ts";
import { isLineless } from "../../fingerprint.ts";
import { isPackedName } from "../../names/suffixes.ts";
import { matchRow } from "../../rows/match.ts";
import { filesIn, isApart, type Row } from "../../rows/row.ts";
import { hasShifted } from "../../rows/standing.ts";

/** Each row of copies is put in order, and its files are given the generations that they hold. */
export function* inItsRow(account: Account): Deciding {
  // A backup may have a generation's text too, but not its inode, and is likelier to lie in a folder.
  const isOurs = (file: File) =>
    file !== account.live && file.info.id === account.ours?.fileId && !isPackedName(file.path);
  // A header and an inode may be a later generation's, so the part of a row that is left over goes first.
  const hasOurs = (row: Row) =>
    !(row.whole && isLineless(account.ours?.print)) && filesIn(row).some(isOurs);
  const rankOf = (row: Row) => hasOurs(row) ? 0 : isApart(account.log, row) ? 2 : 1;
  for (const row of account.copyRows.sort((a, b) => rankOf(a) - rankOf(b))) {
    yield* matchRow(account, row);
    // What passed for neighbours has shifted, so a header may claim those files after all.
    if (!row.hasNeighbours || !hasShifted(account, row)) continue;
    row.hasCopies = true;
    yield* matchRow(account, row);
  }
}
