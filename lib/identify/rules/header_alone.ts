import type { Account } from "../account.ts";
import { type Deciding, type File, fitOf, isSameFile } from "../facts.ts";
import { isWhole } from "../fingerprint.ts";
import { isKnownHeader, LOOKALIKES } from "../header.ts";
import { matchRow } from "../match.ts";
import type { Row } from "../row.ts";
import { mayBeSibling } from "../siblings.ts";
import { hasShifted, isOurs } from "../standing.ts";
import { copiesInTheMaking } from "./containers.ts";

/** A generation of which only a header was seen is nowhere else, so it may be in `app-1.log`. */
export function* byHeaderAlone(account: Account): Deciding {
  const { ours, keptItsFile } = account;
  if (!ours?.print || account.places.has(ours) || !isKnownHeader(account, ours)) return;
  let longer: File | undefined;
  for (const row of account.leadingRows) {
    for (const file of candidatesIn(account, row)) {
      // Only a truncation leaves a copy in another file.
      if (!keptItsFile && !isSameFile(ours, file.info)) continue;
      const fit = yield* fitOf(file, ours.print);
      if (keptItsFile && fit === "longer" && !isOurs(account, row)) longer ??= file;
      else if (isWhole(fit)) {
        row.isLastResort = true;
        yield* matchRow(account, row);
        return yield* copiesInTheMaking(account, [row]);
      }
    }
  }
  // Copy or not, it is read as a log. A wrong guess would make copies of all logs of its shape.
  if (longer) account.places.set(ours, longer), account.given.add(ours);
}

/** The name of a log that is followed can have been given to a copy only by a shift. */
function candidatesIn(account: Account, row: Row): File[] {
  const isFollowed = (file: File) => account.books.tenants.get(file)?.isNewcomer === false;
  return row.entries.map(({ file }) => file)
    .filter((file) => mayBeSibling(row, file) && account.mayHold(file)).slice(0, LOOKALIKES)
    .filter((file) => !isFollowed(file) || hasShifted(account, row));
}
