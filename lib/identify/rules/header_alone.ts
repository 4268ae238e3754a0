import type { Account } from "../account.ts";
import { type Deciding, isSameFile } from "../facts.ts";
import { mayBeHeader } from "../fingerprint.ts";
import { matchRow } from "../match.ts";
import { mayBeSibling } from "../siblings.ts";
import { hasShifted } from "../standing.ts";

/** A generation of which only a header was seen is nowhere else, and `app-1.log` has its inode. */
export function* byHeaderAlone(account: Account): Deciding {
  const { ours, books } = account;
  if (!ours?.print || !mayBeHeader(ours.print) || account.places.has(ours)) return;
  for (const file of books.withId(ours.fileId)) {
    const row = account.rowOf(file);
    if (!row || !mayBeSibling(row, file) || !isSameFile(ours, file.info)) continue;
    // The name of a log that is followed can have been given to a copy only by a shift.
    if (books.tenants.get(file)?.isNewcomer === false && !hasShifted(account, row)) continue;
    row.isLastResort = true;
    yield* matchRow(account, row);
  }
}
