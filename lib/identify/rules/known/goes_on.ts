import type { Account } from "../../account.ts";
import { type Deciding, hasAllOf } from "../../facts.ts";

/** The path names the same file, and that has all that was seen. */
export function* goesOn(account: Account): Deciding {
  const { ours, live, books } = account;
  if (!ours || !live || account.places.has(ours) || books.verdicts.has(live)) return;
  if (account.keptItsFile && (yield* hasAllOf(live, ours))) account.place(ours, live);
}
