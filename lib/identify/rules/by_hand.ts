// What people do to rotated copies. None of it makes a generation.

import type { Account } from "../account.ts";
import { begins, contentOf, type Deciding, isSameFile, openingOf } from "../facts.ts";
import { LOOKALIKES } from "../header.ts";
import { isUnfinished } from "../history.ts";
import { isPackedName } from "../names.ts";
import { anchorOf, remember } from "../standing.ts";

/** Someone has made room on the disk. An empty compressed file would pass for a damaged one. */
export function* emptied(account: Account): Deciding {
  for (const trace of account.traces) {
    if (!trace.mark || isUnfinished(trace)) continue;
    const [file] = account.books.withId(trace.fileId);
    const isEmptied = file?.info.size === 0 && isPackedName(file.path) &&
      isSameFile(trace, file.info);
    if (isEmptied && account.isUndecided(file)) yield* remember(account, file, "foreign");
  }
}

/** Of an old compressed copy, no content is known. Unpacking keeps its mtime, to the second. */
export function* unpacked(account: Account): Deciding {
  const gone = account.traces.filter((each) =>
    each.mark && !each.print && !account.places.has(each)
  );
  for (const row of gone.length > 0 ? account.leadingRows : []) {
    // After a rotation, a new generation may be just as recent.
    if (account.mayHaveRotated && !row.whole) continue;
    const most = account.mayHaveRotated ? 0 : 999;
    for (const { file } of row.entries) {
      if (!account.isUndecided(file) || isPackedName(file.path)) continue;
      const at = gone.findIndex(({ mtime }) => Math.abs(mtime - file.info.mtime) <= most);
      if (at < 0) continue;
      gone.splice(at, 1);
      yield* remember(account, file, "foreign");
    }
  }
}

/** Someone has packed or unpacked a file and kept it, where the rotation puts none. */
export function* spareCopies(account: Account): Deciding {
  const { live, leadingRows: rows } = account;
  if (rows.length < 2 || !live?.surface?.print) return;
  const unanchored = rows.filter((row) => anchorOf(account, row) < 0);
  const others = rows.filter((row) => !unanchored.includes(row))
    .flatMap(({ entries }) => entries.slice(-2 * LOOKALIKES).map(({ file }) => file))
    .filter((file) => account.books.verdicts.get(file)?.is !== "second container");
  if (others.length === 0) return;
  for (const { file } of unanchored.flatMap(({ entries }) => entries.slice(-LOOKALIKES))) {
    if (!account.isUndecided(file) || !(yield* openingOf(file))) continue;
    let holders = 0;
    for (const other of others) holders += Number(yield* begins(other, file));
    // What more than one generation begins with is a header.
    const isSpare = holders === 1 && !(yield* begins(live, file));
    if (isSpare && !(yield* contentOf(file)).damage) yield* remember(account, file, "foreign");
  }
}
