import type { Account } from "../../account.ts";
import type { Verdict } from "../../books.ts";
import type { File } from "../../facts.ts";
import { filesIn } from "../../rows/row.ts";

/**
 * If `a.log` has moved to `b.log`, its copy may be `b.log.1`. Unless `b.log` remembers that, it would
 * take the file for news at a look without `a.log`.
 */
export function anotherLogs(account: Account): void {
  if (account.isNoLog) return;
  const { books, isNewcomer, live, arrivals } = account;
  const isMereName = isNewcomer && !live && arrivals.length === 0;
  const placed = new Set(account.places.values());
  for (const row of account.copyRows) {
    let isAfterOwn = false;
    for (const file of filesIn(row)) {
      const verdict = account.verdictOn(file);
      const isOwn = verdict?.account === account;
      isAfterOwn ||= account.keeps(file) || (isOwn && verdict.is === "new");
      if (!verdict || isOwn || placed.has(file) || !answersFor(verdict, file)) continue;
      // A path that was only guessed from a copy's name leaves shared files to the real logs.
      if (isMereName && books.rowsWith(file) !== 1) continue;
      account.toRemember.add(file);
      if (isAfterOwn) account.between.add(file);
    }
  }
}

/** Whether the log that gave this verdict reads the file as its copy, or has done so. */
function answersFor({ account: owner, is, trace }: Verdict<Account>, file: File): boolean {
  if (file === owner.log.live) return false;
  return trace ? !owner.given.has(trace) : is === "new" && !owner.wait.isOwn;
}
