// What a rotation in progress would explain gets some time to mend itself.

import type { Account } from "./account.ts";
import type { Doubt, Unread } from "./facts.ts";

/** However often the doubt changes, a log waits no longer than this. */
const LONGEST_WAIT_MS = 30_000;
/** Fewer changes than this can take so long only if the process has slept. */
const FEW_DOUBTS = 16;
const SHORTEST_WAIT_MS = 10;

/** A rotation seems to be in progress, so the log is to be looked at again. */
export interface Wait {
  doubt: Doubt;
  until: number;
  unread?: Unread;
}

/** For each log of a family: its own wait, or one that holds up all of them, if there is either. */
export function waitsOf(accounts: Account[], now: number): (Wait | undefined)[] {
  // A look at a log without its kin may have cleared a doubt that they still have.
  const suspected = united(accounts.map(({ log }) => log.doubt));
  const waits = accounts.map((account) => waitOf(account, suspected, now));
  const shared = waits.find((wait, i) => wait && !accounts[i].doubt!.isOwn);
  return accounts.map(({ log }, i) =>
    waits[i] ?? (shared && { until: shared.until, doubt: united([log.doubt, shared.doubt]) })
  );
}

function united(doubts: (Doubt | undefined)[]): Doubt {
  const all = new Map<string, number>();
  for (const doubt of doubts) {
    for (const [file, since] of doubt ?? []) all.set(file, Math.min(since, all.get(file) ?? since));
  }
  return all;
}

function waitOf(account: Account, suspected: Doubt, now: number): Wait | undefined {
  if (!account.doubt) return;
  const { about, patience, longest = Math.max(patience, LONGEST_WAIT_MS) } = account.doubt;
  const present = new Map([...about].map((file) => [file, suspected.get(file) ?? now]));
  const doubt = united([account.log.doubt, present]);
  const since = [...present.values()].reduce((a, b) => Math.max(a, b));
  const firstAt = [...doubt.values()].reduce((a, b) => Math.min(a, b));
  const deadline = Math.min(
    since + patience,
    doubt.size < FEW_DOUBTS ? Infinity : firstAt + longest,
  );
  if (now >= deadline) return;
  const pause = Math.max(SHORTEST_WAIT_MS, (now - firstAt) / 2);
  return { doubt, until: Math.min(deadline, now + pause), unread: account.unread };
}
