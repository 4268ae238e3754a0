// What shows that a sync has brought only some of its files.

import { baseName } from "../../host/path.ts";
import type { Account } from "../account.ts";
import type { Verdict } from "../books.ts";
import { STALLED_MS } from "../bounds.ts";
import { type Deciding, draftsOf, type File, isSameFile, type Surface } from "../facts.ts";
import { isSameSample, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, markOf, type Trace } from "../history.ts";
import { isConventional } from "../names/owners.ts";
import { finalNameOf, isDraftName } from "../names/suffixes.ts";
import { isDotted } from "../neighbours.ts";
import { filesIn, isRatherNeighbour } from "../rows/row.ts";
import { wasBegun } from "./changes.ts";
import { hasNewTime } from "./retimed.ts";

/** Its related files that are no other log's. A sync may put a copy over a followed `app.1.log`. */
export function copiesOf(account: Account): File[] {
  const neighbours = new Set(
    account.rows.flatMap((row) => filesIn(row).filter((file) => isRatherNeighbour(row, file))),
  );
  return account.log.files.filter((file) => {
    const tenant = account.books.tenants.get(file);
    if (!tenant || tenant.isNewcomer) return !neighbours.has(file);
    return !tenant.continuing && isDotted(account.rowOf(file)?.name ?? "");
  });
}

/** Whether the live file may be a new generation's, a known one is missing, or a copy is unknown. */
export function hasNews(account: Account): boolean {
  return hasLeftThePath(account) || isAnyMissing(account) || unknownOf(account).length > 0 ||
    [...account.places].some(mayBeNextAfterHeader);
}

/** Another file that begins with a mere header may as well be a later generation. */
function mayBeNextAfterHeader([trace, file]: [Trace, File]): boolean {
  return isUnfinished(trace) && trace.print !== undefined && mayBeHeader(trace.print) &&
    !isSameFile(trace, file.info);
}

/** Whether a generation is missing, a copy is ahead of the live file, or one is there twice. */
export function isInDisorder(account: Account): boolean {
  const strays = straysOf(account, "unexplained");
  const isAhead = hasLeftThePath(account) ? account.keptItsFile : strays.length > 0;
  const known = new Set([...account.places.values()].flatMap(marksOf));
  // Until it has had an update, it may be a file that is only ever replaced.
  const hasCopiesToCome = account.log.history.isMirror || strays.length > 0 ||
    hasHeaderAgain(account);
  return (hasCopiesToCome && isAnyMissing(account)) || isAhead ||
    strays.flatMap(marksOf).some((it) => known.has(it));
}

/** Beside copies, a new file with just the same header is most likely the next generation. */
function hasHeaderAgain({ ours, live, mirror, log: { history } }: Account): boolean {
  const [before, now] = [ours?.print, live?.surface?.print];
  return mirror.isSure && history.past.length > 0 && before !== undefined && mayBeHeader(before) &&
    now !== undefined && isSameSample(before.witness, now.witness);
}

/** What only the same generation has, compressed or not. */
function marksOf({ surface, content }: File): string[] {
  return [surface, content].flatMap((each?: Surface) =>
    each?.print && (each.mark || !mayBeHeader(each.print)) ? markOf(each)! : []
  );
}

/** An unknown copy that was finished before the lines that have been read, whichever log takes it. */
export function overtakenOf(account: Account): File | undefined {
  const read = account.mirror.isLikely ? account.traces.findLast(wasBegun) : undefined;
  return read && straysOf(account, "old").find(({ info }) => info.mtime < read.mtime);
}

export function* draftsOnTheirWay(account: Account, live: File): Deciding<File[]> {
  const { log, keptItsFile, name } = account;
  const mayBeMirror = account.mirror.isLikely || hasNewTime(log.history, live.info);
  return (yield* draftsOf(log)).filter(({ path, info }) =>
    (mayBeMirror || isSureDraft(name, baseName(path))) &&
    // Once the live file has been replaced, a further draft of it is the next sync's.
    (keptItsFile || finalNameOf(baseName(path)) !== name) &&
    info.ctime > live.info.ctime - STALLED_MS
  );
}

/** `.app.log.worker` may be a log, but `.app.log.1.worker` hardly is. */
export function isSureDraft(log: string, name: string): boolean {
  return isDraftName(name) || isConventional(log, finalNameOf(name) ?? "");
}

/** The unknown files in its rows of copies, but for those with one verdict. */
function straysOf(account: Account, but: Verdict["is"]): File[] {
  const inRows = new Set(account.copyRows.flatMap(filesIn));
  return unknownOf(account).filter((file) =>
    inRows.has(file) && account.verdictOn(file)?.is !== but
  );
}

function unknownOf(account: Account): File[] {
  return copiesOf(account).filter((file) => {
    const { is, trace } = account.verdictOn(file) ?? {};
    const isSettled = is === "second container" && !account.pending.includes(file);
    const isEmpty = file.info.size === 0 ||
      (file.content !== undefined && !file.content.print && !file.content.damage);
    return !isEmpty && !trace && !isSettled;
  });
}

function hasLeftThePath({ ours, continuing, keptItsFile }: Account): boolean {
  return ours !== undefined && (ours.print ? continuing !== ours : !keptItsFile);
}

/** A copy that is open and has been overwritten is no loss, but the live file may have gone on. */
function isAnyMissing({ sought, ours, log }: Account): boolean {
  return sought.some((each) => each === ours || !log.held.has(each));
}
