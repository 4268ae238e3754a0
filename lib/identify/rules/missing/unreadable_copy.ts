import type { Account } from "../../account.ts";
import { unknownAround } from "../../evidence/copies.ts";
import { contentOf, type Deciding } from "../../facts.ts";
import { isUnfinished } from "../../history.ts";
import { unreadable } from "../../losses.ts";

/** A file that cannot be read is taken for the generation that should be in its place. */
export function* unreadableCopy(account: Account): Deciding {
  for (const generation of account.sought) {
    for (const row of account.copyRows) {
      const file = (yield* unknownAround(account, row, generation)).at(-1);
      if (!file || account.places.has(generation)) continue;
      const { print, damage } = yield* contentOf(file);
      if (damage && !print) account.place(generation, file);
    }
  }
  for (const generation of account.log.history.generations.filter(isUnfinished)) {
    const file = account.places.get(generation);
    if (!file || file === account.live || account.isHeldWhole(generation)) continue;
    const { damage } = yield* contentOf(file);
    const isTold = generation.mark === file.surface!.mark && generation.fileId === file.info.id;
    if (!damage || isTold) continue;
    account.losses.set(generation, unreadable(file.path, damage));
    account.wait.for(file);
  }
}
