import type { Account } from "../../account.ts";
import { type Deciding, isSameFile } from "../../facts.ts";
import { isUnfinished } from "../../history.ts";
import { isPackedName } from "../../names/suffixes.ts";
import { remember } from "../../rows/standing.ts";

/** Someone has made room on the disk. An empty compressed file would pass for a damaged one. */
export function* emptied(account: Account): Deciding {
  for (const trace of account.traces) {
    if (!trace.mark || isUnfinished(trace)) continue;
    const [file] = account.books.withId(trace.fileId);
    const isEmptied = file?.info.size === 0 && isPackedName(file.path) &&
      isSameFile(trace, file.info);
    if (isEmptied && account.isUndecided(file)) yield* remember(account, file, "foreign");
  }
}
