import type { Account } from "../../account.ts";
import { precedentOf } from "../../evidence/header.ts";
import { contentOf, type Deciding } from "../../facts.ts";
import { isUnfinished } from "../../history.ts";
import { isSuccessors } from "../../rows/standing.ts";

/** A log has moved, and been rotated there. From now on, one log answers for all of that row. */
export function* movedAlong(account: Account): Deciding {
  if (!account.isNewcomer || account.isCopy) return;
  const { books, arrivals, inherited, live } = account;
  if (inherited) account.precedent = yield* precedentOf(books.verdicts.get(live!)?.account);
  for (const { entries } of account.leadingRows) {
    for (const [index, { file }] of entries.entries()) {
      const { account: owner = account, trace } = books.verdicts.get(file) ?? {};
      if (owner === account || !trace || !isUnfinished(trace)) continue;
      const isOwners = (owner.log.files.includes(file) || owner.rowOf(file) ||
        owner.log.live === file) && !isSuccessors(owner, file);
      const isWhole = !owner.shortened.has(trace) && !owner.losses.has(trace);
      const isDeleted = owner.isHeldWhole(trace) && trace.fileId !== file.info.id;
      if (isOwners || !isWhole || isDeleted || owner.given.has(trace)) continue;
      owner.given.add(trace);
      account.precedent ??= yield* precedentOf(owner);
      const later = new Set(entries.slice(index).map((entry) => entry.file));
      const at = arrivals.findIndex((each) => later.has(each.file!));
      const before = [...later].flatMap((each) => account.traceIn(each) ?? [])[0];
      const arrival = { file, content: yield* contentOf(file), inherits: trace, before };
      arrivals.splice(at < 0 ? arrivals.length : at, 0, arrival);
      account.judge(file, "new");
    }
  }
}
