// What a rotation in progress would explain gets some time to mend itself.

import { PATIENCE_MS } from "./bounds.ts";
import type { Doubt, File, LogFacts, Unread } from "./facts.ts";
import type { Row } from "./rows/row.ts";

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

/** Why the rules would have a log wait, and for how long. */
export class Reasons {
  /** Absent while there is none. */
  about?: Set<string>;
  patience = 0;
  longest?: number;
  /** The rest of the family need not wait with it. */
  isOwn = false;
  unread?: Unread;

  /** Has the family wait. That begins anew when a file changes, but not when a row does. */
  for(what: File | Row): void {
    this.#add(nameOf(what), PATIENCE_MS, false);
  }

  aloneFor(what: File | Row, patience = PATIENCE_MS): void {
    this.#add(nameOf(what), patience, this.isOwn || !this.about);
  }

  /** Has the family wait until its files have stayed in one state for a while. */
  forSync(state: string, patience: number, longest: number): void {
    this.#add(state, Math.max(patience, this.patience), false, longest);
  }

  #add(reason: string, patience: number, isOwn: boolean, longest?: number): void {
    (this.about ??= new Set()).add(reason);
    [this.patience, this.isOwn, this.longest] = [patience, isOwn, longest];
  }
}

function nameOf(what: File | Row): string {
  return "info" in what ? `${what.path} ${what.info.id} ${what.info.size}` : what.name;
}

type Account = { log: LogFacts; wait: Reasons };

/** For each log of a family: its own wait, or one that holds up all of them, if there is either. */
export function waitsOf(accounts: Account[], now: number): (Wait | undefined)[] {
  // A look at a log without its kin may have cleared a doubt that they still have.
  const suspected = united(accounts.map(({ log }) => log.doubt));
  const waits = accounts.map((account) => waitOf(account, suspected, now));
  const shared = waits.find((wait, i) => wait && !accounts[i].wait.isOwn);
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

function waitOf({ log, wait }: Account, suspected: Doubt, now: number): Wait | undefined {
  const { about, unread, patience, longest = Math.max(patience, LONGEST_WAIT_MS) } = wait;
  if (!about) return;
  const present = new Map([...about].map((file) => [file, suspected.get(file) ?? now]));
  const doubt = united([log.doubt, present]);
  const since = [...present.values()].reduce((a, b) => Math.max(a, b));
  const firstAt = [...doubt.values()].reduce((a, b) => Math.min(a, b));
  const deadline = Math.min(
    since + patience,
    doubt.size < FEW_DOUBTS ? Infinity : firstAt + longest,
  );
  if (now >= deadline) return;
  const pause = Math.max(SHORTEST_WAIT_MS, (now - firstAt) / 2);
  return { doubt, until: Math.min(deadline, now + pause), unread };
}
