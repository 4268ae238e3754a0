import type { Account } from "../../account.ts";
import { type Deciding, hasAllOf } from "../../facts.ts";

/** A live file that has not changed goes on, whatever the other files have. */
export function* untouched(account: Account): Deciding {
  const { ours, live, log } = account;
  if (ours && log.isUntouched && (yield* hasAllOf(live, ours))) account.place(ours, live!);
}
