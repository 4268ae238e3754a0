import type { Account } from "../../account.ts";

export function hardLink(account: Account, files = account.log.files): void {
  const { books, log: { live } } = account;
  for (const file of live ? [live, ...files] : files) {
    if (books.verdicts.has(file)) continue;
    const names = books.withId(file.info.id);
    const tenants = names.flatMap((name) => books.tenants.get(name) ?? []);
    const keeper = tenants.find(({ ours }) => ours?.print && ours.fileId === file.info.id) ??
      tenants.sort((a, b) => a.log.path.length - b.log.path.length)[0];
    const first = keeper?.log.live ?? names.find((name) => books.verdicts.get(name)?.trace) ??
      names[0];
    for (const name of names) {
      if (name !== first) (keeper ?? account).judge(name, "second container");
    }
  }
}
