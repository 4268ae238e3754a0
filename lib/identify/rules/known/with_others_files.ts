import type { Account } from "../../account.ts";
import type { Deciding } from "../../facts.ts";
import type { Entry } from "../../rows/entry.ts";
import { matchRow } from "../../rows/match.ts";
import { filesIn } from "../../rows/row.ts";
import { copyInTheMaking } from "./copy_in_the_making.ts";

/** The files of other logs that have turned up in a row say something of its order too. */
export function* withOthersFiles(account: Account): Deciding {
  for (const row of account.books.accounts.length > 1 ? account.copyRows : []) {
    const isOthers = ({ file }: Entry) => {
      const verdict = account.verdictOn(file);
      return verdict?.trace !== undefined && verdict.account !== account;
    };
    if (!row.entries.some(isOthers)) continue;
    // While they were unknown, they may have seemed to show its direction.
    const { goal, history: { shapes } } = account.log;
    if (!goal) row.counts = shapes.find(({ name }) => name === row.name)?.counts;
    yield* matchRow(account, row);
    if (!account.isNewcomer) continue;
    // They may also show that what seemed a copy in the making is a header.
    for (const file of filesIn(row)) account.reopenIfPending(file);
    yield* copyInTheMaking(account, [row]);
  }
}
