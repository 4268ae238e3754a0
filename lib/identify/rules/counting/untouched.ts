import type { Account } from "../../account.ts";
import { type Deciding, holds } from "../../facts.ts";

export function* untouched(account: Account): Deciding {
  const { ours, live, log } = account;
  if (ours && log.isUntouched && (yield* holds(live, ours))) account.place(ours, live!);
}
