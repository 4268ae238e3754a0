// The order between the files of several rows.

import { COARSEST_CTIME_MS } from "../../host/stamp.ts";
import type { Account } from "../account.ts";
import type { File } from "../facts.ts";
import { predatesItsBirth } from "../mirror/fetched.ts";
import { isPackedName } from "../names/suffixes.ts";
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

/** A rotation may archive its oldest copy to make room, with a new mtime. That is older than the rest. */
function stagesOfArchive(account: Account): Map<File, number> {
  const { copyRows, ours, places } = account;
  for (const row of copyRows) {
    const trace = goneOnFrom(account, row).find((each) =>
      each !== ours && !each.isBetween && places.get(each)!.info.mtime > each.mtime
    );
    if (!trace) continue;
    const [example, left] = [places.get(trace)!, filesIn(row)];
    const until = lastChangeOf(left) + COARSEST_CTIME_MS;
    const archived = filesIn(account.rowOf(example) ?? { entries: [] }).filter(({ path, info }) =>
      isPackedName(path) === isPackedName(example.path) && !predatesItsBirth(info) &&
      info.mtime <= until
    );
    return new Map([archived, left].flatMap((files, stage) => files.map((file) => [file, stage])));
  }
  return new Map();
}
