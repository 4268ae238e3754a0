import type { Account } from "../../account.ts";
import { isSurely } from "../../evidence/inode.ts";
import { type Deciding, markOfForbidden, surfaceOf } from "../../facts.ts";
import { isUnfinished } from "../../history.ts";

/** A file that is surely the one in which a generation was seen holds it, under any name. */
export function* sameFile(account: Account): Deciding {
  const { books, log: { history, live }, ours } = account;
  for (const generation of history.generations) {
    if (account.places.has(generation)) continue;
    const file = books.withId(generation.fileId).find((each) => account.mayHold(each));
    // The live file may have been truncated, and have begun again with the same header.
    const mayBeRewritten = file === live && (generation === ours || !isUnfinished(generation));
    if (!file || mayBeRewritten || !(yield* isSurely(account, generation, file))) continue;
    yield* surfaceOf(file);
    account.place(generation, file);
  }
  // An old copy that could not be read may have been given other permissions.
  for (const trace of history.past.filter(({ isOld, mark, print }) => isOld && mark && !print)) {
    const file = books.withId(trace.fileId).find((each) => account.isUndecided(each));
    if (!file || trace.mark !== markOfForbidden(file.info)) continue;
    yield* surfaceOf(file);
    account.place(trace, file);
  }
}
