// A backup that is still being made is empty, or has the start of its original.

import type { Account } from "../account.ts";
import { LOOKALIKES, NEWEST } from "../bounds.ts";
import { beginsWith, contentOf, type Deciding, type File, isPacked } from "../facts.ts";
import type { Needs } from "./needed.ts";
import { isUnknown, originalsOn, type Shelf } from "./shelf.ts";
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
    if (account.backups?.twinOf(file)) continue;
    for (const { file: original, trace } of originals.slice(-LOOKALIKES)) {
      if (!account.isUndecided(file) || (trace?.isOld && !isHabit)) continue;
      if (!(yield* beginsWith(original, file))) continue;
      const { endsLine, damage, print } = yield* contentOf(file);
      const isCut = damage !== undefined || (print !== undefined && !endsLine);
      if (!isCut && !isHabit && hasCopies(shelf)) break;
      // Any original begins with a header, but one that has its backup gets no further one.
      if (!isCut && (yield* isAmong(shelf.spots.slice(-NEWEST), original))) continue;
      if (yield* needs.claims(file, originals)) continue;
      if (isCut || isHabit || !print) yield* setAside(account, file);
      else if (!isPacked(file) && file === newest.at(-1)?.file) account.wait.for(file);
    }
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
