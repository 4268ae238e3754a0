import { baseName } from "../host/path.ts";
import type { RotationRecord } from "../records.ts";
import type { Account } from "./account.ts";
import type { File, LogFacts } from "./facts.ts";
import { isUnfinished, type Trace } from "./history.ts";
import { type Lessons, lessonsOf } from "./lessons.ts";
import { mayBeSyncing, staysMirror } from "./mirror/changes.ts";
import { isRelated } from "./names/owners.ts";
import { mayHoldCopies } from "./rows/row.ts";

/** What a look comes to for one log. */
export interface Plan extends
  Pick<
    Account,
    | "places"
    | "shortened"
    | "losses"
    | "given"
    | "inherited"
    | "precedent"
    | "arrivals"
    | "starts"
    | "hasNoTimes"
    | "isLeft"
    | "toRemember"
    | "between"
    | "copied"
    | "warnings"
    | "live"
    | "isNoLog"
    | "keptItsFile"
  > {
  /** The known generation that the live file holds. */
  continuing?: Trace;
  /** The log from which its file has moved here, or which has it under another name. */
  source?: LogFacts;
  /** What was not found, and may be if the search is repeated. */
  lost: Trace[];
  /** It is new and has copies, which a search may show to be another log's. */
  hasStrangers: boolean;
  /** What became of the generation that was live, if it is so no more. */
  cause: RotationRecord["reason"];
  learned: Lessons;
  isMirror: boolean;
  wasFetched: boolean;
  /** A copy that is missing may be on its way to another name. */
  mayBeSyncing: boolean;
  /** Files that a rotation can change without changing any name. */
  sentinels: File[];
  /** Copies that are being made of the live file. */
  pending: File[];
  /** Some of its copies' names are followed as logs, so a copy in the making may not have been seen. */
  mayHideCopies: boolean;
  /** The paths of related names that are other logs', and so have not been looked at. */
  followed: readonly string[];
}

export function planOf(account: Account): Plan {
  const { places, shortened, losses, given, inherited, arrivals, toRemember, warnings, pending } =
    account;
  const { live, isNoLog, keptItsFile, continuing, starts, hasNoTimes, copied, precedent } = account;
  const ends = account.rows.filter(mayHoldCopies).flatMap((
    { entries },
  ) => [entries[0], entries.at(-1)]);
  const sentinels = new Set([...ends.flatMap((entry) => entry?.file ?? []), ...pending]);
  return {
    ...{ places, shortened, losses, given, inherited, arrivals, toRemember, warnings, pending },
    ...{ live, isNoLog, keptItsFile, continuing, starts, hasNoTimes, copied, precedent },
    source: inherited?.from ?? twinOf(account),
    isLeft: account.isLeft,
    between: account.between,
    followed: account.log.followed,
    mayHideCopies: account.copyRows.some(({ hasLogs }) => hasLogs),
    lost: lostOf(account),
    hasStrangers: account.isNewcomer && !account.log.goal && arrivals.some(({ file }) => file),
    cause: causeOf(account),
    learned: lessonsOf(account),
    isMirror: staysMirror(account),
    wasFetched: account.mirror.passesForFetched,
    mayBeSyncing: mayBeSyncing(account),
    sentinels: [...sentinels].filter(({ info }) => info.id !== account.log.live?.info.id),
  };
}

function twinOf(account: Account): LogFacts | undefined {
  const { live } = account.log;
  const keeper = live && account.isNoLog ? account.verdictOn(live)?.account.log : undefined;
  return keeper !== account.log && keeper?.live?.info.id === live?.info.id ? keeper : undefined;
}

function lostOf(
  { books, ours, traces, places, log: { live, held, hasLostFolder } }: Account,
): Trace[] {
  const unplaced = traces.filter((trace) => !places.has(trace));
  // In a tree, the folder may have moved, and the copies with it.
  const mayHaveMoved = ours ? !live : hasLostFolder;
  if (books.isTree && mayHaveMoved) {
    // A copy of its header does not show where the open file has gone.
    const [open, found] = ours ? [held.get(ours)?.file, places.get(ours)] : [];
    const isAstray = open?.info.links && found && found.info.id !== open.info.id;
    return isAstray ? [...unplaced, ours!] : unplaced;
  }
  return unplaced.filter(isUnfinished).filter((trace) => {
    const file = held.get(trace)?.file;
    if (!file || file === live) return trace.print !== undefined;
    return trace === ours && file.info.links !== 0;
  });
}

function causeOf(account: Account): RotationRecord["reason"] {
  const { ours, name, log: { history } } = account;
  if (account.keptItsFile) return "truncated";
  if (!ours?.print || account.given.has(ours)) return "renamed";
  // A file that is still at home was left behind by a link that now points elsewhere.
  const path = account.places.get(ours)?.path ?? history.home;
  const isRotated = isRelated(name, baseName(path)) || /\d/.test(baseName(path));
  return path !== history.home && isRotated ? "renamed" : "replaced";
}
