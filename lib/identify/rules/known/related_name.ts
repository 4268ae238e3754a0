import type { Account } from "../../account.ts";
import type { Deciding } from "../../facts.ts";
import { matchRow } from "../../rows/match.ts";
import { mayHoldCopies } from "../../rows/row.ts";
import { copyInTheMaking } from "./copy_in_the_making.ts";

/** A generation that turns up under any other related name teaches that row. */
export function* relatedName(account: Account): Deciding {
  if (account.log.history.isUnseen) return;
  for (const row of account.rows.filter((row) => !mayHoldCopies(row))) {
    yield* matchRow(account, row);
    const isTaught = row.entries.some(({ file }) => account.keeps(file));
    if (!isTaught || row.standing === "far") continue;
    row.standing = "learned";
    yield* copyInTheMaking(account, [row]);
  }
}
