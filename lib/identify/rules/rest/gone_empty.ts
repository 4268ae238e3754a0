import type { Account } from "../../account.ts";
import { hasSureBirth } from "../../evidence/inode.ts";
import type { File } from "../../facts.ts";
import { vanished } from "../../losses.ts";
import { filesIn } from "../../rows/row.ts";

/** A log that was empty and closed, and is nowhere now, may have had lines in between. */
export function goneEmpty(account: Account): void {
  const { ours, arrivals, isNoLog, log } = account;
  if (!account.hasLostEmpty || log.held.has(ours!)) return;
  // Without a birth time, it would not have been known under another name.
  if (isNoLog || arrivals.length > 0 || !hasSureBirth(ours!)) return;
  // In a tree, it may have moved and been rotated there, which leaves nothing to know it by.
  if (account.books.isTree && !log.live) return;
  // In a mirror, an update replaces the file, and a rotation would have brought a copy.
  if (log.live && account.mirror.isLikely) return;
  const mayBeIt = (file: File) => !account.verdictOn(file)?.trace;
  if (!account.copyRows.flatMap(filesIn).some(mayBeIt)) arrivals.push({ loss: vanished() });
}
