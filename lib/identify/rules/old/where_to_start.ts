// Where a log starts that is read from its past. The files before that are old, the rest new.

import type { Account } from "../../account.ts";
import { contentOf, type Deciding, type File, firstTimeOf, positionIn } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { inOrder } from "../../rows/across.ts";
import { remember } from "../../rows/standing.ts";
import { beforeBookmark } from "../../rows/bookmarked.ts";

/** With a start at a time or a cursor, the copies before that are old. */
export function* whereToStart(account: Account): Deciding {
  const { goal } = account.log;
  if (!goal || goal === "oldest" || account.isNoLog || account.inherited) return;
  const files =
    yield* (typeof goal === "object" && "id" in goal
      ? beforeBookmark(account, goal)
      : goal === "position"
      ? beforePosition(account, inOrder(account), 0)
      : beforeTime(account, goal.time));
  for (const file of files) if (file !== account.live) yield* remember(account, file, "old");
}

/** Starts within the file at `index`, and returns the files that have nothing to deliver. */
function* beforePosition(account: Account, files: File[], index: number): Deciding<File[]> {
  const file = files[index];
  if (!file) return files;
  const position = yield* positionIn(account.log, file);
  const { print, damage } = yield* contentOf(file);
  const isPast = file !== account.live && !damage && position.offset >= lengthOf(print);
  if (!isPast) account.starts.push([file, position]);
  return files.slice(0, index + Number(isPast));
}

/** The time lies in the newest file that begins before it. No older one is unpacked. */
function* beforeTime(account: Account, time: number): Deciding<File[]> {
  const files = inOrder(account);
  let [hasTimes, hasLines] = [false, false];
  for (let index = files.length - 1; index >= 0; index--) {
    const first = yield* firstTimeOf(account.log, files[index]);
    if (first !== null && first < time) return yield* beforePosition(account, files, index);
    hasLines ||= first !== null;
    hasTimes ||= first !== null && first >= time;
  }
  if (hasTimes || !hasLines) return [];
  account.hasNoTimes = true;
  return yield* beforePosition(account, files, files.length - 1);
}
