// A backup that is still being made is empty, or has the start of its original.

import type { Account } from "../account.ts";
import { LOOKALIKES, NEWEST } from "../bounds.ts";
import { beginsWith, contentOf, type Deciding, type File, isPacked } from "../facts.ts";
import { isLineless } from "../fingerprint.ts";
import type { Needs } from "./needed.ts";
import { isUnknown, originalsOn, type Shelf, type Spot } from "./shelf.ts";
import { isAmong } from "./text.ts";

/** Looks at the newest files of each shelf. Those in front are likelier to have the originals. */
export function* setAsideHalfMade(account: Account, shelves: Shelf[], needs: Needs): Deciding {
  for (const [index, shelf] of shelves.entries()) {
    for (const other of shelves) if (other !== shelf) yield* compare(account, shelf, other, needs);
    // An empty file would pass for a generation whose writer has yet to write to it.
    const hasEmptyOriginal = shelves.slice(0, index).some(({ blanks }) => blanks.length > 0);
    if (index > 0 && (isTaken(account, shelf) || (hasEmptyOriginal && !hasCopies(shelf)))) {
      for (const file of shelf.blanks) yield* setAside(account, file);
    }
  }
}

function* compare(account: Account, shelf: Shelf, other: Shelf, needs: Needs): Deciding {
  const isHabit = isTaken(account, shelf) || isTaken(account, other);
  const originals = originalsOn(account, other);
  const newest = shelf.spots.filter((spot) => isUnknown(account, spot)).slice(-LOOKALIKES);
  for (const file of [...newest.map(({ file }) => file), ...shelf.blanks]) {
    if (!account.isUndecided(file) || account.backups?.twinOf(file)) continue;
    const start = yield* startIn(account, file, shelf, originals, isHabit);
    if (!start || (yield* needs.claims(file, originals))) continue;
    if (start === "cut" || isHabit || file.info.size === 0) yield* setAside(account, file);
    else if (!isPacked(file) && file === newest.at(-1)?.file) account.wait.for(file);
  }
}

/** Whether a file may be the start of an original: `cut` within a line of that, or `whole` as it is. */
function* startIn(
  account: Account,
  file: File,
  shelf: Shelf,
  originals: Spot[],
  isHabit: boolean,
): Deciding<"cut" | "whole" | undefined> {
  for (const original of originals.slice(-LOOKALIKES)) {
    if (original.trace?.isOld && !isHabit) continue;
    if (!(yield* beginsWith(original.file, file))) continue;
    const { endsLine, damage, print } = yield* contentOf(file);
    if (damage ? !isLineless(print) : print && !endsLine) return "cut";
    // What cannot be read beyond a header may be any generation.
    if (damage ? !isTaken(account, shelf) : !isHabit && hasCopies(shelf)) return;
    // Any original begins with a header, but one that has its backup gets no further one.
    if (!(yield* isAmong(shelf.spots.slice(-NEWEST), original.file))) return "whole";
  }
}

/** Whether it is taken to have backups, surely or not. */
function isTaken({ backups }: Account, { hasBackups, row }: Shelf): boolean {
  return hasBackups || backups?.doubts.has(row) === true;
}

function hasCopies({ spots }: Shelf): boolean {
  return spots.some(({ trace }) => trace && !trace.isOld);
}

/** It may stay as it is, and outlive its original. If it is rather the live file's copy, it will grow. */
function* setAside(account: Account, file: File): Deciding {
  if (!account.isUndecided(file)) return;
  account.judge(file, "second container");
  if (file.info.size === 0) return;
  if (yield* beginsWith(account.live, file)) return void account.pending.push(file);
  account.toRemember.add(file);
  account.between.add(file);
}
