import type { Account } from "../../account.ts";
import { precedentOf } from "../../evidence/header.ts";
import { contentOf, type Deciding, type File } from "../../facts.ts";
import { isUnfinished, type Trace } from "../../history.ts";
import { filesIn } from "../../rows/row.ts";
import { isSuccessors } from "../../rows/standing.ts";

/** A log has moved, and been rotated there. From now on, one log answers for all of that row. */
export function* movedAlong(account: Account): Deciding {
  if (!account.isNewcomer || account.isNoLog) return;
  const { inherited, live } = account;
  if (inherited) account.precedent = yield* precedentOf(account.verdictOn(live!)?.account);
  for (const files of account.copyRows.map(filesIn)) {
    for (const [index, file] of files.entries()) {
      const { account: owner = account, trace } = account.verdictOn(file) ?? {};
      if (owner === account || !trace || !mayGive(owner, trace, file)) continue;
      owner.given.add(trace);
      account.precedent ??= yield* precedentOf(owner);
      yield* takeOver(account, trace, files.slice(index));
    }
  }
}

/** Whether a log is still reading a generation, which lies whole in a file that is none of its own. */
function mayGive(owner: Account, trace: Trace, file: File): boolean {
  const { log: { files, live }, shortened, losses, given } = owner;
  if (!isUnfinished(trace) || given.has(trace)) return false;
  const isOwn = (files.includes(file) || owner.rowOf(file) || live === file) &&
    !isSuccessors(owner, file);
  const isDeleted = owner.isHeldWhole(trace) && trace.fileId !== file.info.id;
  return !isOwn && !isDeleted && !shortened.has(trace) && !losses.has(trace);
}

/** Enters the first of `files` as new, before all that has been found in the others. */
function* takeOver(account: Account, inherits: Trace, files: File[]): Deciding {
  const [{ arrivals }, [file], later] = [account, files, new Set(files)];
  const at = arrivals.findIndex((each) => later.has(each.file!));
  const [before] = files.flatMap((each) => account.traceIn(each) ?? []);
  const arrival = { file, content: yield* contentOf(file), inherits, before };
  arrivals.splice(at < 0 ? arrivals.length : at, 0, arrival);
  account.judge(file, "new");
}
