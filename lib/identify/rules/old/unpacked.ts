import type { Account } from "../../account.ts";
import type { Deciding } from "../../facts.ts";
import { isPackedName } from "../../names/suffixes.ts";
import { filesIn } from "../../rows/row.ts";
import { remember } from "../../rows/standing.ts";

/** Of an old compressed copy, no content is known. Unpacking keeps its mtime, to the second. */
export function* unpacked(account: Account): Deciding {
  const gone = account.traces.filter((each) =>
    each.mark && !each.print && !account.places.has(each)
  );
  for (const row of gone.length > 0 ? account.copyRows : []) {
    // After a rotation, a new generation may be just as recent, so it takes the very same time.
    if (account.mayHaveRotated && !row.whole) continue;
    const most = account.mayHaveRotated ? 0 : 999;
    for (const file of filesIn(row)) {
      if (!account.isUndecided(file) || isPackedName(file.path)) continue;
      const at = gone.findIndex(({ mtime }) => Math.abs(mtime - file.info.mtime) <= most);
      if (at < 0) continue;
      gone.splice(at, 1);
      yield* remember(account, file, "foreign");
    }
  }
}
