import { type Account, PATIENCE_MS } from "../../account.ts";
import { accountsNear, LOOKALIKES } from "../../evidence/header.ts";
import { begins, type Deciding, openingOf } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { isTemporary } from "../../names.ts";

/** In a tree, a new file is a log unless it is no text, or may be about to take over from one. */
export function* newLog(account: Account): Deciding {
  const { books, live, log } = account;
  if (!books.family.old || !live || books.verdicts.has(live)) return;
  const { print, mark, isBinary } = live.surface!;
  const isInOthersRow = () => books.rowsWith(live) > (account.rowOf(live) ? 1 : 0);
  // Under the name of another log's copy, an empty file is about to be filled with that.
  const isNew = account.isNewcomer ? !log.history.isUnseen : hasMovedAway(account);
  if (!print && isNew && isInOthersRow()) {
    return account.judge(live, "second container");
  }
  if (!account.isNewcomer) return;
  if (log.isText && (mark || isBinary)) {
    account.judge(live, "foreign");
    if (isTemporary(live.path)) return;
    const message = `${log.path} is no text, so it is skipped; strategy "bytes" would follow it`;
    return void account.warnings.push({ code: "binary", message });
  }
  if (!print || log.history.isUnseen || log.goal) return;
  if (account.arrivals.some(({ inherits }) => inherits) || hasMovedHere(account)) return;
  // A writer has moved on to it.
  if (accountsNear(account).some((each) => each.isLeft && each.log.files.includes(live))) return;
  let compared = 0;
  for (const { live: original, isNewcomer } of books.accounts) {
    if (isNewcomer || compared++ === LOOKALIKES) break;
    if (!original || !(yield* openingOf(original))) continue;
    if ((yield* begins(original, live)) || (yield* begins(live, original))) {
      // A second, and the time that it takes to sync the copy.
      return account.suspect(live, PATIENCE_MS + lengthOf(print) / 10_000, true);
    }
  }
}

/** Whether one of its copies holds a generation of a log that is gone. */
function hasMovedHere({ books, leadingRows }: Account): boolean {
  return leadingRows.flatMap(({ entries }) => entries).some(({ file }) => {
    const { trace, account: owner } = books.verdicts.get(file) ?? {};
    return trace !== undefined && !owner!.log.live && !owner!.log.files.includes(file);
  });
}

/** Whether the file that was at the path has left it, and for none of the log's own copies. */
function hasMovedAway(account: Account): boolean {
  const { ours, places, keptItsFile } = account;
  const file = ours && places.get(ours);
  return !keptItsFile && !(file && account.rowOf(file));
}
