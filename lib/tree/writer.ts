// Which way a writer has gone from one file of a series to the next.

import { isUnfinished } from "../identify/history.ts";
import { compareNames } from "../identify/names/spelling.ts";
import type { Member } from "./members.ts";
import type { Series } from "./series.ts";

/** Before a new generation is read, all files of a series up to this size are checked. */
export const SMALL_SERIES = 32;

/** The file that was written first. Where times tie, a writer has finished one before it began another. */
export function nextOf(series: Series<Member>): Member | undefined {
  const { first, members } = series;
  const tied = first && members.length > 1 && isAtStart(first) ? series.tied(SMALL_SERIES) : [];
  if (tied.length < 2) return first;
  return tied.find((each) => !isAtStart(each)) ?? beforeTheRingsEnd(tied) ?? first;
}

/** The files of its series from which a new one's writer may have come. */
export function siblingsBefore(member: Member): Member[] {
  const { members, last } = member.series;
  const some = members.length <= SMALL_SERIES ? members : last ? [last] : [];
  return some.filter((each) => each !== member);
}

/** Whether its newest generation has content, of which nothing has been read. */
export function isAtStart({ file }: Member): boolean {
  const newest = file.log!.snapshot.history.generations.at(-1);
  return newest?.print !== undefined && newest.offset === 0 && isUnfinished(newest);
}

/**
 * If the first by name has been overwritten, and a file that was read earlier lies between it and
 * others of its time, the writer has gone on from that file, to those and then round a ring.
 */
function beforeTheRingsEnd([first, ...rest]: Member[]): Member | undefined {
  const [{ members, last }, { mtime }] = [first.series, first.ticket!];
  const { info: { birthtime = Infinity } = {}, snapshot: { history } } = first.file.log!;
  const isBelow = (a: Member, b: Member) =>
    compareNames({ added: a.path, mtime }, { added: b.path, mtime }) < 0;
  const others = last && members.length > SMALL_SERIES ? [last] : members.slice(0, SMALL_SERIES);
  for (const other of others) {
    const { size = 0, mtime: written = mtime } = other.file.log?.info ?? {};
    if (other.ticket || size === 0 || written > mtime) continue;
    const isOverwritten = history.cause === "truncated" || (birthtime < written && written < mtime);
    if (!isOverwritten || !isBelow(first, other)) continue;
    const next = rest.find((each) => ringOf(each) === ringOf(other) && isBelow(other, each));
    if (next) return next;
  }
}

/** Only the last number counts round. Any other may be that of another writer. */
function ringOf({ path }: Member): string {
  return path.replace(/\d+(?=\D*$)/, "#");
}
