import type { Account, Books } from "./account.ts";
import type { LogFacts } from "./facts.ts";

/**
 * The logs whose folder has been renamed, each with the new log that has its name and one of its
 * files. That is the same log, so it is to be decided again with all that is known of it.
 */
export function heirsIn({ accounts }: Books): Map<LogFacts, LogFacts> {
  const heirs = new Map<LogFacts, LogFacts>();
  const homeless = accounts.filter(({ log, places }) => log.hasLostFolder && places.size > 0);
  const byName = new Map<string, Account[]>();
  for (const account of homeless.length > 0 ? accounts : []) {
    const { name, isNewcomer, log: { hasLostFolder } } = account;
    if (isNewcomer && !hasLostFolder && !byName.get(name)?.push(account)) {
      byName.set(name, [account]);
    }
  }
  for (const { name, log, places } of homeless) {
    const [found, namesakes] = [new Set(places.values()), byName.get(name) ?? []];
    const at = namesakes.findIndex(({ log: { live, files } }) =>
      found.has(live!) || files.some((file) => found.has(file))
    );
    if (at >= 0) heirs.set(log, namesakes.splice(at, 1)[0].log);
  }
  return heirs;
}
