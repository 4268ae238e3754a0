import type { Account } from "../../account.ts";
import { isStrayHeader } from "../../evidence/header.ts";
import { isStill } from "../../evidence/inode.ts";
import { isSlightClaim } from "../../evidence/siblings.ts";
import type { Deciding } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import { isUnfinished } from "../../history.ts";

export function* sameInode(account: Account): Deciding {
  const { books, ours, log } = account;
  for (const trace of account.traces) {
    if (account.places.has(trace)) continue;
    const file = books.withId(trace.fileId)
      .find((each) => isUnfinished(trace) ? account.mayHold(each) : !books.verdicts.has(each));
    const mayComeBack = trace !== ours && isUnfinished(trace) && trace.print !== undefined;
    if (!file || (file === log.live && !mayComeBack)) continue;
    // What is done with needs more than a header to take another log's file.
    const isTaken = books.tenants.get(file)?.isNewcomer === false && !isUnfinished(trace);
    if (isTaken && trace.print && mayBeHeader(trace.print) && !trace.isOld) continue;
    // Its row has had its say.
    const row = account.rowOf(file);
    if (row && isSlightClaim(account, trace, row, file)) continue;
    if (row && (yield* isStrayHeader(account, trace, file))) continue;
    if (yield* isStill(account, trace, file)) account.place(trace, file);
  }
}
