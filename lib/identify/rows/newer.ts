// A log without times may write the same text again, after the copy that had it has expired:
//
//     then   app.log.1  OK      app.log    failed
//     now    app.log.2  failed  app.log.1  OK

import { baseName } from "../../host/path.ts";
import type { Account } from "../account.ts";
import { type File, isSameFile } from "../facts.ts";
import { isUnfinished, nameOf, type Trace } from "../history.ts";
import { DATE } from "../names/dates.ts";
import { bare } from "../names/suffixes.ts";
import type { Row } from "./row.ts";

/** As much of a reading as says where its known files lie. */
interface Placement extends Pick<Row, "counts"> {
  holders: File[];
  found: ReadonlyMap<File, Trace>;
  misplaced: number;
}

/**
 * Notes the files that come after the live generation by both their names and their times, in the
 * order that the row is known to have. Returns whether that is news.
 */
export function noteNewer(account: Account, row: Row, readings: Placement[]): boolean {
  const { ours, newer, mirror } = account;
  const reading = readings.find(({ counts }) => counts === row.counts);
  if (!reading?.misplaced || !ours || mirror.isLikely || row.hasLogs) return false;
  const { holders, found } = reading;
  const at = holders.findIndex((file) => (found.get(file) ?? account.traceIn(file)) === ours);
  const files = holders.slice(at + 1)
    .filter((file) => file.info.mtime > ours.mtime && !newer.has(file));
  if (at < 0 || files.length === 0) return false;
  for (const file of files) newer.set(file, row);
  return true;
}

/** Whether such a file cannot be that of an earlier generation, whatever its text. */
export function isTooNewFor(account: Account, trace: Trace, file: File): boolean {
  const row = account.newer.get(file);
  if (!row || trace === account.ours || isSameFile(trace, file.info)) return false;
  if (row.counts === "down") return true;
  // A ring's earlier copies lie there too, and may be compressed late, but under the names they had.
  const [then, now] = [nameOf(trace), bare(baseName(file.path))];
  if (then) return bare(then) !== now;
  // One that has yet to be found under any name may have been given a wrong date.
  return DATE.test(now) && (!isUnfinished(trace) || account.log.held.has(trace));
}
