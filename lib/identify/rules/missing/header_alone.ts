import type { Account } from "../../account.ts";
import { isOthersHeader } from "../../evidence/header.ts";
import { mayBeSibling } from "../../evidence/siblings.ts";
import { type Deciding, type File, fitOf, isSameFile } from "../../facts.ts";
import { mayBeHeader } from "../../fingerprint.ts";
import type { Trace } from "../../history.ts";
import { matchRow } from "../../rows/match.ts";
import { filesIn } from "../../rows/row.ts";
import { hasShifted, showsNumbering } from "../../rows/standing.ts";

/** A generation of which one line was seen is nowhere else, and may have gone to `app-1.log`. */
export function* headerAlone(account: Account): Deciding {
  const { ours, books } = account;
  if (!ours?.print || !mayBeHeader(ours.print)) return;
  for (const row of account.copyRows) {
    for (const file of filesIn(row)) {
      if (account.places.has(ours) || !mayBeSibling(row, file)) continue;
      // The name of a log that is followed can have been given to a copy only by a shift.
      if (books.tenants.get(file)?.isNewcomer === false && !hasShifted(account, row)) continue;
      if (!(yield* mayBeIn(account, ours, file))) continue;
      row.hasCopies = true;
      yield* matchRow(account, row);
    }
  }
}

/** After a truncation, new content without that line shows it to be no header. */
function* mayBeIn(account: Account, ours: Trace, file: File): Deciding<boolean> {
  if (!account.keptItsFile) return isSameFile(ours, file.info);
  if (account.copyRows.some(showsNumbering) || isOthersHeader(account, ours)) return false;
  const fit = yield* fitOf(file, ours.print!);
  return fit === "same" || (fit === "longer" && account.live!.surface!.print?.head.start === 0);
}
