import type { Account } from "../../account.ts";
import { LOOKALIKES, PATIENCE_MS } from "../../bounds.ts";
import { accountsNear } from "../../evidence/header.ts";
import { beginsWith, type Deciding, type File, isPacked, openingOf } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { noText } from "../../losses.ts";
import { isTemporary } from "../../names/suffixes.ts";

/** In a tree, a new file is a log unless it is no text, or may be about to take over from one. */
export function* newLog(account: Account): Deciding {
  const { books, live, log } = account;
  if (!books.isTree || !live || account.verdictOn(live)) return;
  const { print, isBinary } = live.surface!;
  if (!print && isCopyToBe(account, live)) return account.judge(live, "second container");
  if (!account.isNewcomer) return;
  if (log.isText && (isPacked(live) || isBinary)) {
    account.judge(live, "foreign");
    if (!isTemporary(live.path)) account.warnings.push(noText(log.path));
  } else if (print && (yield* mayBeCopyOfAnother(account, live))) {
    // A second, and the time that it takes to sync the copy.
    account.wait.aloneFor(live, PATIENCE_MS + lengthOf(print) / 10_000);
  }
}

/** Under the name of another log's copy, a new empty file is about to be filled with that. */
function isCopyToBe(account: Account, live: File): boolean {
  const { isNewcomer, keptItsFile, log: { history } } = account;
  const isNew = isNewcomer ? !history.isUnseen && !keptItsFile : hasMovedAway(account);
  return isNew && account.books.rowsWith(live) > (account.rowOf(live) ? 1 : 0);
}

/** Whether it begins like a followed file, whose truncation may be yet to come. */
function* mayBeCopyOfAnother(account: Account, live: File): Deciding<boolean> {
  const { books, log, arrivals } = account;
  if (log.history.isUnseen || log.goal) return false;
  if (arrivals.some(({ inherits }) => inherits) || hasMovedHere(account)) return false;
  const hasWriter = (each: Account) => each.isLeft && each.log.files.includes(live);
  if (accountsNear(account).some(hasWriter)) return false;
  for (const { live: original, isNewcomer } of books.accounts.slice(0, LOOKALIKES)) {
    if (isNewcomer) break;
    if (!original || !(yield* openingOf(original))) continue;
    if ((yield* beginsWith(original, live)) || (yield* beginsWith(live, original))) return true;
  }
  return false;
}

/** Whether one of its copies holds a generation of a log that is gone. */
function hasMovedHere({ books, copyRows }: Account): boolean {
  return copyRows.flatMap(({ entries }) => entries).some(({ file }) => {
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
