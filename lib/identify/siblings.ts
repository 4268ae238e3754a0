// In a tree, `app-1.log` may be a copy of `app.log`, or a log of its own with the same header.
// To follow it as a log loses nothing, so it takes more than a header to make it a copy.

import { baseName } from "../host/path.ts";
import type { Account } from "./account.ts";
import { type Deciding, type File, holds, isSameFile, mayBeLog } from "./facts.ts";
import { mayBeHeader } from "./fingerprint.ts";
import type { Trace } from "./history.ts";
import { type Row, shapeIn } from "./row.ts";

/** Tests whether a trace is a mere header, which is no claim to this file of the row. */
export function* slightClaimsTo(
  account: Account,
  row: Row,
  file: File,
): Deciding<(trace: Trace) => boolean> {
  const { books, ours, live, log } = account;
  const mayBeSibling = row.standing === "plausible" && mayBeLog(file);
  const isCut = mayBeSibling && account.keptItsFile && !(yield* holds(live, ours!));
  return (trace) => {
    const { print, name, isOld } = trace;
    if (!print || !mayBeHeader(print)) return false;
    if (isOld && name && shapeIn(log, name) !== row.name) return true;
    if (!mayBeSibling || (trace === ours && isCut)) return false;
    // A sibling is remembered in case it is shifted. Under its own name, it answers for itself.
    const isAtHome = name === baseName(file.path) && books.tenants.get(file)?.isNewcomer === false;
    return isAtHome || !isSameFile(trace, file.info);
  };
}
