// In a mirror, no file grows or is renamed: a sync fetches each changed one anew, and puts it in the
// place of the last. No single sign shows that, since each has an everyday cause too:
//
//     the live file has had an update     so has one after `sed -i`
//     it is older than its birth          so is one that was restored from a backup
//     it has copies                       so has any log that is rotated

import type { LogFacts } from "../facts.ts";
import { filesIn, isRatherNeighbour, mayHoldCopies, type Row } from "../rows/row.ts";
import { isFetched, isFetchedAgain } from "./fetched.ts";
import { mayBeRetimed, passesForFetched } from "./retimed.ts";

/** What speaks for a mirror before any rule has run. */
export interface Signs {
  /** Two of the three signs hold. */
  readonly isLikely: boolean;
  /** An update is one of them. */
  readonly isSure: boolean;
  /** The live file shows that it was fetched, or only passes for that since it got a new time. */
  readonly hasFetchedFile: boolean;
  readonly passesForFetched: boolean;
  /** It has just got such a time, so copies may be on their way. */
  readonly mayBeRetimed: boolean;
}

export function signsOf(log: LogFacts, rows: Row[]): Signs {
  const hasCopies = rows.some((row) =>
    mayHoldCopies(row) && filesIn(row).some((file) => !isRatherNeighbour(row, file))
  );
  const isUpdated = log.history.isMirror || isFetchedAgain(log, hasCopies);
  const passes = passesForFetched(log);
  const hasFetchedFile = passes || (log.live !== undefined && isFetched(log.live.info));
  const isLikely = [isUpdated, hasFetchedFile, hasCopies].filter(Boolean).length >= 2;
  return {
    isLikely,
    isSure: isLikely && isUpdated,
    hasFetchedFile,
    passesForFetched: passes,
    mayBeRetimed: mayBeRetimed(log),
  };
}
