// A hook may copy the log just before its rotation, and so miss the last lines:
//
//     app.log.1  a b c    app.log-20261220  a b

import { COARSEST_CTIME_MS } from "../../host/stamp.ts";
import { MultiMap } from "../../multi_map.ts";
import type { Account } from "../account.ts";
import { NEWEST } from "../bounds.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  fitOf,
  isPacked,
  mayBeOtherHosts,
} from "../facts.ts";
import type { Needs } from "./needed.ts";
import { backupsOf, setAside } from "./set_aside.ts";
import { beside, type Spot } from "./shelf.ts";
import { firstLinesIn, hasLines } from "./text.ts";

/** Sets aside the suspects that have the first lines of one of the `originals`, and not the rest. */
export function* setAsideSnapshots(
  account: Account,
  suspects: Spot[],
  originals: Spot[],
  needs: Needs,
): Deciding {
  if (suspects.length === 0) return;
  const byStart = new MultiMap<string | undefined, Spot>();
  for (const spot of originals.filter(({ trace }, i) => !trace || i >= originals.length - NEWEST)) {
    byStart.add(yield* firstLinesIn(spot.file), spot);
  }
  for (const { file, shelf } of suspects.filter(({ file }) => !mayBeOtherHosts(file))) {
    const original = yield* onlyLongerOne(file, byStart.get(yield* firstLinesIn(file), NEWEST));
    if (!original || isLater(file, original.file)) continue;
    if ((yield* beginsWith(account.live, file)) || (yield* needs.claims(file, originals))) continue;
    const isSure = shelf.hasBackups || isFromItsTime(file, original);
    setAside(account, { file, row: shelf.row }, { ...original, row: original.shelf.row }, isSure);
    backupsOf(account).rowsOfSnapshots.add(shelf.row);
  }
}

/** No other generation was finished while the original was the live file. */
function isFromItsTime({ info: { mtime } }: File, original: Spot): boolean {
  const { birthtime = Infinity, mtime: end } = original.file.info;
  const start = isPacked(original.file) ? beside(original, -1)?.file.info.mtime : birthtime;
  return start! <= mtime && mtime < end;
}

/** Then it is rather a later generation, which has ended early. */
function isLater({ info }: File, original: File): boolean {
  const { mtime, ctime, birthtime = ctime + COARSEST_CTIME_MS } = original.info;
  // logrotate gives a compressed copy the mtime from before its first hook.
  return info.mtime > (isPacked(original) ? Math.max(mtime, birthtime) : mtime);
}

/** What more than one file begins with is a header, however many lines it has. */
function* onlyLongerOne(file: File, alike: Spot[]): Deciding<Spot | undefined> {
  if (alike.length === 0 || !(yield* hasLines(file))) return;
  const { print, damage } = yield* contentOf(file);
  const holders: Spot[] = [];
  for (const spot of alike) if (yield* beginsWith(spot.file, file)) holders.push(spot);
  if (damage || holders.length !== 1) return;
  if ((yield* fitOf(holders[0].file, print!)) === "longer") return holders[0];
}
