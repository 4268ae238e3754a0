// A log without lines leaves nothing to know its first copy by, and its truncation does not show.
// Where names or times point to a file all the same, the consumer is told.

import { baseName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { PATIENCE_MS } from "../../bounds.ts";
import { firstCopiedSince } from "../../evidence/copies.ts";
import { type Deciding, elsewhereOf, type File, hasAllOf } from "../../facts.ts";
import { hasNoLines } from "../../history.ts";
import { mayHaveBeenCopied } from "../../losses.ts";
import { isCalledAfter, isNumbered } from "../../names/owners.ts";
import { isSideFile } from "../../names/suffixes.ts";
import { neighbourAt } from "../../neighbours.ts";
import { filesIn } from "../../rows/row.ts";
import { hasShifted, remember, showsNumbering } from "../../rows/standing.ts";

const SMALLEST_RING = 3;

/** A file that was written while a log without lines changed may be its first copy. */
export function* firstCopy(account: Account): Deciding {
  const { log, ours, keptItsFile, arrivals } = account;
  if (!hasNoLines(log.history) || !keptItsFile || log.isUntouched || arrivals.length > 0) return;
  if (ours!.print && account.continuing !== ours) return;
  const hasNoCopies = !account.copyRows.some(showsNumbering);
  const named = yield* firstCopiedSince(account, [
    ...log.files.filter(({ path }) => isCalledAfter(account.name, baseName(path))),
    ...hasNoCopies ? [...yield* overwrittenInRings(account), ...inShiftedRows(account)] : [],
  ]);
  if (named) {
    yield* remember(account, named, "unexplained");
    account.wait.for(named);
    arrivals.push({ loss: mayHaveBeenCopied(named.path) });
  } else if (hasNoCopies) {
    const file = yield* firstCopiedSince(account, yield* madeJustBefore(account));
    if (!file) return;
    account.warnings.push({ code: "unexplained", message: mayHaveBeenCopied(file.path).message });
  }
}

function inShiftedRows(account: Account): File[] {
  return account.rows.filter((row) => hasShifted(account, row)).flatMap(filesIn);
}

/** Files such as `app-15.log` that have been overwritten. A neighbour would only have grown. */
function* overwrittenInRings({ name, rows, live, log }: Account): Deciding<File[]> {
  const old = new Map(log.history.past.map((trace) => [trace.name, trace]));
  const files: File[] = [];
  for (const { entries } of rows.filter(({ entries }) => entries.length >= SMALLEST_RING)) {
    const known = entries.flatMap(({ file }) => {
      const trace = old.get(baseName(file.path));
      const isInRing = trace && isNumbered(name, trace.name!);
      return isInRing ? { file, trace, isAtRest: trace.mtime === file.info.mtime } : [];
    });
    // Neighbours that were empty tend to get their first lines together, and with the log.
    const countsEmpty = live!.info.size === 0 ||
      known.some(({ trace, isAtRest }) => trace.print && isAtRest);
    for (const { file, trace } of known.filter(({ isAtRest }) => !isAtRest)) {
      if (trace.print ? !(yield* hasAllOf(file, trace)) : countsEmpty) files.push(file);
    }
  }
  return files;
}

/** If the log has changed and is still empty, it has been truncated, or merely touched. */
function* madeJustBefore({ log, name, ours, live }: Account): Deciding<File[]> {
  const { size, mtime } = live!.info;
  const isMovingLink = name !== baseName(log.path) && /\d/.test(name);
  if (size > 0 || mtime <= ours!.mtime || isMovingLink) return [];
  const isJustBefore = (time: number) => time <= mtime && time >= mtime - PATIENCE_MS;
  return (yield* elsewhereOf(log)).filter((file) => {
    const { path, info, hasOwner } = file;
    const isNew = (info.birthtime ?? info.mtime) > ours!.mtime && !neighbourAt(log.history, file);
    return isNew && !hasOwner && !isSideFile(path) && [info.mtime, info.ctime].some(isJustBefore);
  });
}
