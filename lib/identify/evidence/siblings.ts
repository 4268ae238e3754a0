// In a tree, `app-1.log` may be a copy of `app.log`, or a log of its own with the same header.
// To follow it as a log loses nothing, so a header makes it a copy only if no other file will do.

import { baseName } from "../../host/path.ts";
import type { Account } from "../account.ts";
import { type File, mayBeLog } from "../facts.ts";
import { mayBeHeader } from "../fingerprint.ts";
import type { Trace } from "../history.ts";
import { isConventional } from "../names/owners.ts";
import { isPackedName } from "../names/suffixes.ts";
import { isDotted } from "../neighbours.ts";
import { fitsRow, mayHoldCopies, type Row } from "../rows/row.ts";
import { hasMoreThanInode, isAsLeft } from "./inode.ts";

export function mayBeSibling(row: Row | undefined, file: File): boolean {
  return row?.standing === "plausible" && !isDotted(row.name) && !row.hasCopies &&
    (mayBeLog(file) || (row.hasNeighbours && !file.isAfar && !isPackedName(file.path)));
}

/** Whether a trace is empty or may be a mere header, which is no claim to this file. */
export function isSlightClaim(
  { books, log, name: own }: Account,
  trace: Trace,
  row: Row,
  file: File,
): boolean {
  const { print, phase, name, isOld } = trace;
  if (print ? !mayBeHeader(print) : phase !== "renamed") return false;
  if (!print && !mayHoldCopies(row) && !hasMoreThanInode(trace, file)) return true;
  if (!isOld || !name) return mayBeSibling(row, file);
  // An old copy may be renamed out of its row.
  if (isConventional(own, name) && isAsLeft(trace, file)) return false;
  // A sibling is remembered in case it is shifted. Under its own name, it answers for itself.
  return !fitsRow(log, name, row) ||
    (name === baseName(file.path) && books.tenants.get(file)?.isNewcomer === false) ||
    (mayBeSibling(row, file) && trace.fileId !== file.info.id);
}
