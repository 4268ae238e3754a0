// One generation can lie in two rows, as when a hook keeps a dated backup of each numbered copy.

import { dirName } from "../../host/path.ts";
import type { Account } from "../account.ts";
import { NEWEST } from "../bounds.ts";
import { isMereHeader } from "../evidence/header.ts";
import { beginsWith, contentOf, type Deciding, type File, isPacked, openingOf } from "../facts.ts";
import { keyOf } from "../fingerprint.ts";
import { isPackedName } from "../names/suffixes.ts";
import { filesIn, isAfar, type Row } from "./row.ts";
import { isTrusted, remember } from "./standing.ts";

interface Holder {
  file: File;
  row: Row;
}

/**
 * Sets aside the files whose text is known from another row, or will be read there. They are among
 * the `fresh` ones that the log is about to read, and the compressed ones that another log might.
 */
export function* setAsideRepeats(account: Account, fresh: File[] = []): Deciding {
  if (account.copyRows.length < 2) return;
  const packed = account.copyRows.flatMap(filesIn)
    .filter((file) => account.isUndecided(file) && isPackedName(file.path));
  const suspects = new Set([...fresh, ...packed]);
  for (const holders of yield* groupsWith(account, suspects)) {
    // A row that has it twice shows that generations can be equal.
    if (holders.length > new Set(holders.map(({ row }) => row)).size) continue;
    const files = holders.map(({ file }) => file);
    const kept = files.find((file) => account.starts.some(([each]) => each === file)) ??
      files.find((file) => !suspects.has(file)) ?? files.find((file) => !account.isUndecided(file));
    // The parts of a row that has been left over have generations of their own.
    const areParts = new Set(holders.map(({ row }) => row.name)).size === 1 &&
      new Set(files.map(({ path }) => dirName(path))).size === 1;
    if (!kept || (areParts && (yield* isMereHeader(account, (yield* contentOf(kept)).print)))) {
      continue;
    }
    for (const file of files.filter((each) => each !== kept && suspects.has(each))) {
      yield* remember(account, file, "foreign");
      account.between.add(file);
    }
  }
  yield* awaitBackups(account, fresh);
}

/** A row's newest file may be the start of a backup that is being made. */
function* awaitBackups(account: Account, fresh: File[]): Deciding {
  const newest = account.copyRows.map((row) => filesIn(row).slice(-2));
  for (const [index, files] of newest.entries()) {
    const file = files.at(-1);
    if (!file || !fresh.includes(file) || account.between.has(file) || isPacked(file)) continue;
    for (const other of newest.toSpliced(index, 1).flat()) {
      if (yield* beginsWith(other, file)) account.wait.for(file);
    }
  }
}

/** Groups of equal text. To read all from one row keeps their order, so the nearest and longest comes first. */
function* groupsWith(account: Account, suspects: Set<File>): Deciding<Holder[][]> {
  if (suspects.size === 0) return [];
  const [heads, byText] = [new Set<number | undefined>(), new Map<string, Holder[]>()];
  for (const file of suspects) heads.add((yield* openingOf(file))?.head.hash);
  const rows = account.copyRows
    .sort((a, b) => Number(isAfar(a)) - Number(isAfar(b)) || b.entries.length - a.entries.length);
  for (const row of rows) {
    const files = filesIn(row);
    // In any other row, a file that is not to be read may be another log's.
    const isOwn = isTrusted(account, row);
    const settled = files.filter((file) => {
      const { is, trace } = account.verdictOn(file) ?? {};
      if (suspects.has(file)) return false;
      return is === "new" || (account.traceIn(file) && (isOwn || !trace!.isOld));
    }).slice(-NEWEST);
    for (const file of [...settled, ...files.filter((each) => suspects.has(each))]) {
      const opening = yield* openingOf(file);
      if (!opening || !heads.has(opening.head.hash)) continue;
      const { print, damage } = yield* contentOf(file);
      const key = print && !damage && keyOf(print);
      if (key && !byText.get(key)?.push({ file, row })) byText.set(key, [{ file, row }]);
    }
  }
  return [...byText.values()].filter(({ length }) => length > 1);
}
