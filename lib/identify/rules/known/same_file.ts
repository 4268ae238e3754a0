import type { Account } from "../../account.ts";
import { isSurely } from "../../evidence/inode.ts";
import { type Deciding, surfaceOf } from "../../facts.ts";
import { isUnfinished } from "../../history.ts";

export function* sameFile(account: Account): Deciding {
  const { books, log: { history }, ours } = account;
  for (const generation of history.generations) {
    if (account.places.has(generation)) continue;
    const file = books.withId(generation.fileId).find((each) => account.mayHold(each));
    // The live file may have been truncated, and have begun again with the same header.
    if (
      !file || (file === account.log.live && (generation === ours || !isUnfinished(generation)))
    ) {
      continue;
    }
    if (!(yield* isSurely(account, generation, file))) continue;
    yield* surfaceOf(file);
    account.place(generation, file);
  }
}
