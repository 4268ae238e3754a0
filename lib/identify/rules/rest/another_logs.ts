import type { Account } from "../../account.ts";

/** Another log's copies in this one's rows are remembered, since that may not be at the next look. */
export function anotherLogs(account: Account): void {
  const { books, isNewcomer, live, arrivals } = account;
  if (account.isNoLog) return;
  const isLog = live || !isNewcomer || arrivals.length > 0;
  const placed = new Set(account.places.values());
  for (const { entries } of account.copyRows) {
    let isBetween = false;
    for (const { file } of entries) {
      const { account: owner = account, is, trace } = books.verdicts.get(file) ?? {};
      isBetween ||= account.keeps(file) || (owner === account && is === "new");
      if (owner === account || file === owner.log.live || placed.has(file)) continue;
      const isKept = trace ? !owner.given.has(trace) : is === "new" && !owner.doubt?.isOwn;
      if (!isKept || !(isLog || books.rowsWith(file) === 1)) continue;
      account.toRemember.add(file);
      if (isBetween) account.between.add(file);
    }
  }
}
