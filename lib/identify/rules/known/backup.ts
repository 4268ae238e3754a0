// One generation can lie in two rows, as when a hook keeps a dated backup of each numbered copy.

import { keptForms } from "../../../host/stamp.ts";
import { MultiMap } from "../../../multi_map.ts";
import type { Account } from "../../account.ts";
import { Backups } from "../../backups/backups.ts";
import { setAsideHalfMade } from "../../backups/half_made.ts";
import { isNeeded } from "../../backups/needed.ts";
import { mayBeBackup, originalsOn, type Shelf, shelvesOf, type Spot } from "../../backups/shelf.ts";
import { hasLines, textOf } from "../../backups/text.ts";
import { areTwins } from "../../backups/twins.ts";
import { LOOKALIKES, NEWEST } from "../../bounds.ts";
import { type Deciding, openingOf } from "../../facts.ts";

/** Sets aside the unknown files whose generation is known from another row, or will be read there. */
export function* backup(account: Account): Deciding {
  if (account.isNoLog || account.log.history.isUnseen || account.copyRows.length < 2) return;
  const shelves = yield* shelvesOf(account);
  for (const [index, shelf] of [...shelves.entries()].reverse()) {
    for (const [at, other] of shelves.entries()) {
      // Of two unknown files, the one in front counts.
      const originals = originalsOn(account, other).filter(({ trace }) => trace || at < index);
      if (other !== shelf && originals.length > 0) yield* setAsideTwins(account, shelf, originals);
    }
  }
  yield* setAsideHalfMade(account, shelves);
}

function* setAsideTwins(account: Account, shelf: Shelf, originals: Spot[]): Deciding {
  const suspects = shelf.spots.filter((spot) => mayBeBackup(account, spot));
  const byText = yield* byTextLike(suspects, originals);
  for (const suspect of byText.isEmpty ? [] : suspects) {
    const { file } = suspect;
    const text = (yield* textOf(file))!;
    const alike = byText.get(text, LOOKALIKES);
    const original = yield* originalAmong(account, suspect, alike, originals);
    if (original) byText.delete(text, original);
    else if (alike[0] && (yield* hasLines(file))) {
      backupsOf(account).lookalikes.set(file, alike[0].file);
    }
  }
}

function* originalAmong(
  account: Account,
  suspect: Spot,
  alike: Spot[],
  all: Spot[],
): Deciding<Spot | undefined> {
  for (const original of alike) {
    if (original.trace && (yield* isNeeded(account, suspect.file, suspect.shelf, all))) continue;
    const sign = yield* areTwins(account.log, original, suspect);
    if (!sign) continue;
    setAside(account, suspect, original, sign === "surely");
    return original;
  }
}

function setAside(account: Account, { file, shelf }: Spot, original: Spot, isSure: boolean): void {
  account.judge(file, "second container");
  account.toRemember.add(file);
  account.between.add(file);
  const backups = backupsOf(account);
  backups.add(file, original.file);
  shelf.hasBackups ||= isSure;
  if (shelf.hasBackups) backups.doubts.delete(shelf.row);
  else if (!backups.doubts.has(shelf.row)) backups.doubts.set(shelf.row, file);
}

function backupsOf(account: Account): Backups {
  return account.backups ??= new Backups();
}

/** The originals that begin like a suspect. Of the known ones, only the newest and those as old. */
function* byTextLike(suspects: Spot[], originals: Spot[]): Deciding<MultiMap<string, Spot>> {
  const [heads, byText] = [new Set<number | undefined>(), new MultiMap<string, Spot>()];
  for (const { file } of suspects) heads.add((yield* openingOf(file))?.head.hash);
  const times = new Set(suspects.map(({ file }) => file.info.mtime));
  const newest = new Set(originals.filter(({ trace }) => trace).slice(-NEWEST));
  const mayBeRepeated = (spot: Spot) =>
    !spot.trace || newest.has(spot) ||
    keptForms(spot.file.info.mtime).some((each) => times.has(each));
  for (const spot of suspects.length > 0 ? originals.filter(mayBeRepeated) : []) {
    const text = heads.has((yield* openingOf(spot.file))?.head.hash) && (yield* textOf(spot.file));
    if (text) byText.add(text, spot);
  }
  return byText;
}
