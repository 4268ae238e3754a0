import { MultiMap } from "../multi_map.ts";
import type { Account } from "./account.ts";
import type { Books } from "./books.ts";
import type { LogFacts } from "./facts.ts";

/**
 * The logs whose folder has been renamed or was a guess, each with the new log that has its name and
 * one of its files. That is the same log, so it is to be decided again with all that is known of it.
 */
export function heirsIn({ accounts }: Books<Account>): Map<LogFacts, LogFacts> {
  const heirs = new Map<LogFacts, LogFacts>();
  const homeless = accounts.filter(({ log, places }) =>
    (log.hasLostFolder || log.isStandIn) && places.size > 0
  );
  if (homeless.length === 0) return heirs;
  const newcomers = new MultiMap<string, LogFacts>();
  for (const { name, isNewcomer, log } of accounts) {
    if (isNewcomer && !log.hasLostFolder) newcomers.add(name, log);
  }
  for (const { name, log, places } of homeless) {
    const found = new Set(places.values());
    // One guess is no better than another.
    const heir = newcomers.get(name).filter(({ live }) => live || log.hasLostFolder)
      .find(({ live, files }) => found.has(live!) || files.some((file) => found.has(file)));
    if (heir) heirs.set(log, heir), newcomers.delete(name, heir);
  }
  return heirs;
}
