// Where mtimes decide what is old: in a row whose old files are not remembered.

import { baseName, dirName } from "../../host/path.ts";
import { type Account, isLive } from "../account.ts";
import { wasSettled } from "../evidence/inode.ts";
import { folderApart, isUnfinished } from "../history.ts";
import { bare } from "../names/suffixes.ts";
import type { Entry } from "./entry.ts";
import type { Row } from "./row.ts";

/** The index before which the files are too old to hold a generation that is still to be read. */
export function firstThatMayBeOurs(account: Account, row: Row, entries: Entry[]): number {
  if (row.knowsItsOldFiles) return 0;
  // A link that has gone on to another folder has left its targets under their names, if compressed.
  const { live, history: { home, generations } } = account.log;
  const hasGoneOn = live !== undefined && dirName(live.path) !== dirName(home);
  const isLeft = ({ file: { path } }: Entry) =>
    bare(path) === home ||
    generations.some((each) =>
      folderApart(each, home) === dirName(path) && each.firstName === baseName(bare(path))
    );
  const left = hasGoneOn ? entries.findIndex(isLeft) : -1;
  if (left >= 0) return left;
  const from = earliestMtime(account);
  // A link's next target may be made before the last lines are written to the one before.
  const isOlder = ({ file }: Entry) => file.info.mtime < from && !isLive(account, file);
  const known = entries.findIndex(({ file }) => account.keeps(file));
  return entries.slice(0, known < 0 ? undefined : known).findLastIndex(isOlder) + 1;
}

/** The least mtime that a copy can have which is still to be read. */
export function earliestMtime({ log }: Account): number {
  const { since = Infinity, generations } = log.history;
  const first = generations.find(isUnfinished);
  // A log that stayed empty may share its time with the copy before.
  return first ? Math.min(since, first.mtime + Number(!first.print && wasSettled(first))) : since;
}
