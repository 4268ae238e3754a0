import type { Account } from "../../account.ts";
import type { Books } from "../../books.ts";
import type { File } from "../../facts.ts";

/** Two names of one file count once. */
export function hardLink(account: Account, files = account.log.files): void {
  const { books, log: { live } } = account;
  for (const file of live ? [live, ...files] : files) {
    if (account.verdictOn(file)) continue;
    const names = books.withId(file.info.id);
    const keeper = keeperOf(books, file);
    const kept = keeper?.log.live ?? names.find((name) => account.verdictOn(name)?.trace) ??
      names[0];
    for (const name of names) {
      if (name !== kept) (keeper ?? account).judge(name, "second container");
    }
  }
}

/** Of the logs whose paths name this file: the one that has been reading it, or else the shortest. */
function keeperOf(books: Books<Account>, { info: { id } }: File): Account | undefined {
  const tenants = books.withId(id).flatMap((name) => books.tenants.get(name) ?? []);
  return tenants.find(({ ours }) => ours?.print && ours.fileId === id) ??
    tenants.sort((a, b) => a.log.path.length - b.log.path.length)[0];
}
