// Each row in which a generation has turned up teaches its shape, and where it lies.

import { below, dirName } from "../host/path.ts";
import type { Account } from "./account.ts";
import type { File } from "./facts.ts";
import type { History, Place, Shape } from "./history.ts";
import { DATE, hasYearLast, inDigits } from "./names/dates.ts";
import { isSetAside, isTemporary } from "./names/suffixes.ts";
import { placeOf } from "./rows/folders.ts";
import { isSeries, type Row } from "./rows/row.ts";
import { isSuccessors } from "./rows/standing.ts";

/** A log forgets the oldest of more shapes or places than this. */
const MOST_LEARNED = 4;
/** With more dated folders than this, the bygone ones are left out of the family. */
const MANY_FOLDERS = 32;

/** Each list stays the very same unless something has been learned. */
export type Lessons = Pick<History, "shapes" | "places">;

export function lessonsOf(account: Account): Lessons {
  const { places } = account.log.history;
  const shapes = withoutSuccessors(account);
  const [newShapes, newPlaces]: [Shape[], Place[]] = [[], []];
  for (const row of account.rows) {
    const { name, counts, entries, standing } = row;
    const found = entries.filter(({ file }) =>
      isOwn(account, originalOf(account, row, file)) && !isSetAside(file.path)
    );
    const known = shapes.find((shape) => shape.name === name);
    if (standing !== "far" && (known ? known.counts !== counts : found.length > 0)) {
      newShapes.push({ name, counts });
    }
    // The folders of a link's targets are found anew each time that it moves.
    if (isSeries(row) || found.length === 0) continue;
    for (const place of placesOf(account, row, found.map(({ file }) => dirName(file.path)))) {
      if (!newPlaces.some((each) => isSamePlace(each, place))) newPlaces.push(place);
    }
  }
  const isNews = (place: Place) =>
    !places.some((each) => isSamePlace(each, place) && each.from === place.from);
  return {
    shapes: withNews(shapes, newShapes, (a, b) => a.name === b.name),
    places: withNews(places, newPlaces.filter(isNews), isSamePlace),
  };
}

/** A log that has moved gives up the names that it has learned of the one that it has become. */
function withoutSuccessors(account: Account): Lessons["shapes"] {
  const { shapes } = account.log.history;
  if (account.given.size === 0) return shapes;
  const rows = account.rows.filter(({ entries }) =>
    entries.some(({ file }) => isSuccessors(account, file)) &&
    !entries.some(({ file }) => account.keeps(file))
  );
  return rows.length > 0
    ? shapes.filter(({ name }) => !rows.some((row) => row.name === name))
    : shapes;
}

/** If either of two rows may be the rotation's own, a backup teaches what its original does. */
function originalOf({ backups }: Account, row: Row, file: File): File {
  return (backups?.rivals.has(row) && backups.originals.get(file)) || file;
}

function isOwn(account: Account, file: File): boolean {
  const { account: owner, is, trace } = account.verdictOn(file) ?? {};
  // One of the past that has an offset was missing, and is found only now.
  const isFound = trace && (account.rankOf(trace) > 0 || trace.offset !== undefined);
  return owner === account && file !== account.log.live && !isTemporary(file.path) &&
    (trace ? isFound! && !account.given.has(trace) : is === "new");
}

function placesOf({ name, log: { history, live } }: Account, row: Row, folders: string[]): Place[] {
  const home = dirName(live?.path ?? history.home);
  const isLong = new Set(row.entries.map(({ file }) => dirName(file.path))).size > MANY_FOLDERS;
  // Under its own name, a log may have been moved aside by hand.
  const isUsual = (folder: string) => row.name !== name || /\d/.test(below(home, folder) ?? "");
  return [...new Set(folders)].filter((each) => each !== home && isUsual(each)).map((folder) => {
    const place = placeOf(folder, home);
    const rest = inDigits(below(place.root, folder) ?? "");
    const isCut = isLong || history.places.some((each) => each.from && isSamePlace(each, place));
    return isCut && DATE.test(rest) && !hasYearLast(rest) ? { ...place, from: rest } : place;
  });
}

function isSamePlace(a: Place, b: Place): boolean {
  return a.root === b.root && a.pattern === b.pattern;
}

function withNews<T>(list: readonly T[], news: T[], isSame: (a: T, b: T) => boolean): readonly T[] {
  if (news.length === 0) return list;
  return [...list, ...news]
    .filter((item, index, all) => all.findLastIndex((each) => isSame(each, item)) === index)
    .slice(-MOST_LEARNED);
}
