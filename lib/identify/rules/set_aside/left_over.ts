// A rotation shifts only the files that have its suffix and lie in its folder. When it is given
// another, the copies that it has made so far stay where they are, and their numbers are used again.

import { baseName, dirName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { isAsLeft } from "../../evidence/inode.ts";
import { nameOf } from "../../history.ts";
import { bare, isPackedName, isTemporary } from "../../names/suffixes.ts";
import { counterOf, type Entry } from "../../rows/entry.ts";
import type { Row } from "../../rows/row.ts";

/** A row that has a number twice is several rows. */
export function leftOver(account: Account): void {
  const rows = account.rows.flatMap((row) => untangled(account, row))
    .flatMap((row) => withoutStuckZero(account, row));
  account.rows.splice(0, Infinity, ...rows);
}

/** A rotation that now counts from 1 leaves `app.log.0` at the newest end for good. */
function withoutStuckZero({ traces }: Account, row: Row): Row[] {
  const isDown = row.counts ? row.counts === "down" : row.whole !== undefined;
  const zero = isDown && row.entries.find((entry) => counterOf(entry) === 0);
  const hasStayed = zero &&
    traces.some((trace) =>
      nameOf(trace) === baseName(zero.file.path) && isAsLeft(trace, zero.file)
    );
  if (!hasStayed || row.entries.length === 1) return [row];
  return [[zero], row.entries.filter((entry) => entry !== zero)].map((entries) => (
    { ...row, entries }
  ));
}

/** Cuts a row into as few as have each number once, the one that was changed longest ago first. */
export function untangled({ books }: Account, row: Row): Row[] {
  const isSpare = ({ file }: Entry) => books.verdicts.get(file)?.is === "second container";
  const takesNumber = (entry: Entry) =>
    entry.numbers.length > 0 && !isTemporary(entry.file.path) && !isSpare(entry);
  const numbersOf = (entries: Entry[]) =>
    entries.filter(takesNumber).map(({ numbers }) => numbers.join());
  const all = numbersOf(row.entries);
  if (new Set(all).size === all.length) return [row];

  const parts: { taken: Set<string>; entries: Entry[] }[] = [];
  for (const strand of strandsOf(row, isSpare).sort(newestFirst)) {
    const numbers = numbersOf(strand);
    let part = parts.find(({ taken }) => !numbers.some((each) => taken.has(each)));
    if (!part) parts.push(part = { taken: new Set(), entries: [] });
    for (const each of numbers) part.taken.add(each);
    for (const entry of strand) part.entries.push(entry);
  }
  return parts.reverse().map(({ entries }) => ({ ...row, entries, whole: row.entries }));
}

/** The files of each folder and suffix. A plain one that is also there compressed goes with that. */
function strandsOf({ entries }: Row, isSpare: (entry: Entry) => boolean): Entry[][] {
  const forms = new Map(entries.filter(isSpare).map(({ file: { path } }) => [bare(path), path]));
  const strands = new Map<string, Entry[]>();
  for (const entry of entries) {
    const path = forms.get(entry.file.path) ?? entry.file.path;
    const key = `${dirName(path)}/${path.slice(bare(path).length)}`;
    if (!strands.get(key)?.push(entry)) strands.set(key, [entry]);
  }
  return [...strands.values()];
}

function newestFirst(a: Entry[], b: Entry[]): number {
  const packing = ([{ file }]: Entry[]) => Number(isPackedName(file.path));
  return lastChangeOf(b) - lastChangeOf(a) || packing(a) - packing(b);
}

function lastChangeOf(entries: Entry[]): number {
  return entries.reduce((last, { file }) => Math.max(last, file.info.ctime), 0);
}
