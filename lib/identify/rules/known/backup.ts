// One generation can lie in two rows, as when a hook keeps a dated backup of each numbered copy.

import { baseName } from "../../../host/path.ts";
import { keptForms } from "../../../host/stamp.ts";
import { MultiMap } from "../../../multi_map.ts";
import type { Account } from "../../account.ts";
import { setAsideFiled } from "../../backups/filed.ts";
import { setAsideHalfMade } from "../../backups/half_made.ts";
import { Needs } from "../../backups/needed.ts";
import { backupsOf, setAside } from "../../backups/set_aside.ts";
import { isUnknown, originalsOn, type Shelf, shelvesOf, type Spot } from "../../backups/shelf.ts";
import { setAsideSnapshots } from "../../backups/snapshots.ts";
import { hasLines, textOf } from "../../backups/text.ts";
import { areTwins } from "../../backups/twins.ts";
import { LOOKALIKES, NEWEST } from "../../bounds.ts";
import { type Deciding, type File, isPacked, openingOf } from "../../facts.ts";
import { isApart, isDated } from "../../rows/row.ts";

/** Sets aside the unknown files whose generation is known from another row, or will be read there. */
export function* backup(account: Account): Deciding {
  if (account.isNoLog || account.log.history.isUnseen) return;
  for (const row of account.copyRows) yield* setAsideFiled(account, row);
  if (account.copyRows.length < 2) return;
  const shelves = yield* shelvesOf(account);
  const needs = new Needs(account, shelves);
  for (const [index, shelf] of [...shelves.entries()].reverse()) {
    for (const [at, other] of shelves.entries()) {
      // Of two unknown files, the one in front counts.
      const originals = originalsOn(account, other).filter(({ trace }) => trace || at < index);
      if (other === shelf || originals.length === 0) continue;
      yield* setAsideTwins(account, suspectsOn(account, shelf), originals, needs);
      if (at < index) {
        yield* setAsideSnapshots(account, suspectsOn(account, shelf), originals, needs);
      }
    }
  }
  yield* setAsideHalfMade(account, shelves, needs);
}

function suspectsOn(account: Account, { spots }: Shelf): Spot[] {
  return spots.filter((spot) => isUnknown(account, spot) && !account.backups?.twinOf(spot.file));
}

function* setAsideTwins(
  account: Account,
  suspects: Spot[],
  originals: Spot[],
  needs: Needs,
): Deciding {
  const byText = yield* byTextLike(suspects, originals);
  for (const suspect of byText.isEmpty ? [] : suspects) {
    const { file } = suspect;
    const text = (yield* textOf(file))!;
    const alike = byText.get(text);
    if (alike.length === 0 || (yield* needs.claims(file, originals))) continue;
    const original = yield* pair(account, suspect, alike);
    if (original) byText.delete(text, original);
    else if (yield* hasLines(file)) backupsOf(account).lookalikes.set(file, alike[0].file);
  }
}

/** Sets a file aside if it repeats one of those with its text, and returns that. */
function* pair(account: Account, suspect: Spot, alike: Spot[]): Deciding<Spot | undefined> {
  const asOld = alike.filter(({ file }) =>
    keptForms(file.info.mtime).includes(suspect.file.info.mtime)
  );
  for (const original of new Set([...asOld, ...alike].slice(0, LOOKALIKES))) {
    const sign = yield* areTwins(account, original, suspect);
    if (!sign) continue;
    const { file, shelf, shelf: { row } } = suspect;
    shelf.hasBackups ||= sign === "surely";
    setAside(account, { file, row }, { ...original, row: original.shelf.row }, shelf.hasBackups);
    if (mayBeReversed(account, file, original)) backupsOf(account).rivals.add(row);
    return original;
  }
}

/** At a first rotation, only an inode or the usual names show which of two rows it has used. */
function mayBeReversed(
  { log, ours }: Account,
  backup: File,
  { file, shelf: { row } }: Spot,
): boolean {
  const isProven = file.info.id === ours?.fileId && !isPacked(file);
  if (log.history.shapes.length > 0 || isProven) return false;
  return isApart(log, row) || (isDated(row) && baseName(file.path) !== baseName(backup.path));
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
  const isRecent = ({ trace }: Spot) => !trace || trace.phase === "live";
  // A backup is likeliest to be that of the first copy that is new, and then of the last that is known.
  const inTurn = [
    ...originals.filter(isRecent),
    ...originals.filter((spot) => !isRecent(spot)).reverse(),
  ];
  for (const spot of suspects.length > 0 ? inTurn.filter(mayBeRepeated) : []) {
    const text = heads.has((yield* openingOf(spot.file))?.head.hash) && (yield* textOf(spot.file));
    if (text) byText.add(text, spot);
  }
  return byText;
}
