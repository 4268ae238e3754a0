// The order between the files of several rows.

import { COARSEST_CTIME_MS } from "../../host/stamp.ts";
import type { Account } from "../account.ts";
import type { File } from "../facts.ts";
import { merged } from "./merged.ts";
import { filesIn } from "./row.ts";
import { goneOnFrom, isTrusted, lastChangeOf } from "./standing.ts";

/** Makes one list, oldest first, of one from each row. */
export function acrossRows<Item extends { file?: File }>(
  account: Account,
  lists: Item[][],
): Item[] {
  if (lists.filter(({ length }) => length > 0).length < 2) return lists.flat();
  const { backups, rows } = account;
  return merged(lists, backups?.originals.size ? backups.stagesIn(rows) : stagesOfArchive(account));
}

/** The files of a log with no history that hold a generation each, oldest first. */
export function inOrder(account: Account): File[] {
  const rows = account.rows.filter((row) => isTrusted(account, row))
    .map(({ entries }) => entries.filter(({ file }) => account.isUndecided(file)));
  return [
    ...acrossRows(account, rows).map(({ file }) => file),
    ...account.live ? [account.live] : [],
  ];
}

/** A rotation may archive its oldest copy to make room. That is older than the rest, whatever its mtime. */
function stagesOfArchive(account: Account): Map<File, number> {
  const [source, other] = account.copyRows.filter((row) =>
    goneOnFrom(account, row).some(({ isBetween }) => !isBetween)
  );
  if (!source || other) return new Map();
  const shiftedAt = lastChangeOf(filesIn(source));
  const archived = account.copyRows.filter((row) => row !== source).flatMap(filesIn)
    .filter(({ info }) => info.mtime <= shiftedAt + COARSEST_CTIME_MS);
  return new Map([
    ...archived.map((file) => [file, 0] as const),
    ...filesIn(source).map((file) => [file, 1] as const),
  ]);
}
