import type { Account } from "../../account.ts";
import { LOOKALIKES } from "../../bounds.ts";
import { beginsWith, contentOf, type Deciding, mayBeOtherHosts, openingOf } from "../../facts.ts";
import { anchorOf, remember } from "../../rows/standing.ts";

/** Someone has packed or unpacked a file and kept it, where the rotation puts none. */
export function* spareCopy(account: Account): Deciding {
  const { live, copyRows: rows } = account;
  if (rows.length < 2 || !live?.surface?.print) return;
  const unanchored = rows.filter((row) => anchorOf(account, row) < 0);
  const others = rows.filter((row) => !unanchored.includes(row))
    .flatMap(({ entries }) => entries.slice(-2 * LOOKALIKES).map(({ file }) => file))
    .filter((file) => account.verdictOn(file)?.is !== "second container");
  if (others.length === 0) return;
  for (const { file } of unanchored.flatMap(({ entries }) => entries.slice(-LOOKALIKES))) {
    if (!account.isUndecided(file) || mayBeOtherHosts(file) || !(yield* openingOf(file))) continue;
    let holders = 0;
    for (const other of others) holders += Number(yield* beginsWith(other, file));
    // What more than one generation begins with is a header.
    const isSpare = holders === 1 && !(yield* beginsWith(live, file));
    if (isSpare && !(yield* contentOf(file)).damage) yield* remember(account, file, "foreign");
  }
}
