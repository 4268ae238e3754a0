// Unknown files from before our time.

import { type Account, isLeading, PATIENCE_MS } from "../account.ts";
import { isCopyOfKnown } from "../evidence.ts";
import { contentOf, type Deciding, type File, type Old, surfaceOf } from "../facts.ts";
import { keyOf, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, type Trace } from "../history.ts";
import { unreadable } from "../losses.ts";
import { bare, isPackedName } from "../names.ts";
import type { Entry } from "../order.ts";
import type { Row } from "../row.ts";
import { isDistinct } from "../sought.ts";
import { anchorOf, isAt, isOurs, isOwnRow, remember, tell } from "../standing.ts";

export function* thereAtTheStart(account: Account): Deciding {
  const { log: { history, goal }, books: { family: { old } } } = account;
  if (account.isCopy) return;
  const isFirst = history.isUnseen || goal !== undefined;
  for (const row of account.rows) {
    if (goal && isHistory(account, row)) continue;
    const mayBeCopies = isLeading(row);
    if (goal && mayBeCopies) row.standing = "other";
    for (const { file } of row.entries) {
      if (!account.isOpen(file)) continue;
      const isOld = isFirst
        // A file that was named is followed, whatever else it may be.
        ? !file.isSelected ||
          (old !== undefined && (isOwnRow(row) || (isPackedName(file.path) && !goal)))
        : history.since !== undefined
        ? isOwnRow(row) && (file.info.mtime < history.since || !account.mayHaveRotated)
        : account.isNewcomer && old && isLeading(row) && (yield* isAmong(old, file));
      // With no file at its path, a newcomer need not remember what the tree does.
      const isIdle = !isFirst && account.isNewcomer && !account.live && row.name === account.name;
      if (isOld && isIdle) account.rule(file, "old");
      else if (isOld) yield* remember(account, file, "old");
      else if (isFirst && mayBeCopies) {
        // It is followed, but a rotation may yet show that it was a copy.
        yield* surfaceOf(file);
        account.old.add(file);
      }
    }
  }
}

/** Whether a row holds a log's past, by its names alone. */
function isHistory(account: Account, row: Row): boolean {
  const isLog = ({ file }: Entry) => file.isSelected && !isPackedName(file.path);
  return isOurs(account, row) && (isOwnRow(row) || !row.entries.some(isLog));
}

const isDelivered = (trace?: Trace) => trace !== undefined && !trace.isOld;

function* isAmong({ marks, since }: Old, file: File) {
  if (file.info.mtime < since) return true;
  if (marks.size === 0) return false;
  const { mark } = yield* surfaceOf(file);
  if (mark && marks.has(mark)) return true;
  const { print } = yield* contentOf(file);
  return print !== undefined && marks.has(keyOf(print));
}

const suffixOf = (name: string) => name.slice(bare(name).length);

export function* beforeAKnownOne(account: Account): Deciding {
  if (account.isCopy || account.log.history.isUnseen) return;
  const gone = account.traces.filter((each) => !account.places.has(each));
  // A file of which too little is remembered may have been packed or unpacked since.
  const unread = gone.filter(({ mark, print }) => mark && !print);
  let unpacked = unread.length;
  const mayBeRepacked = ({ path }: File) =>
    unread.some(({ name = "" }) => suffixOf(name) !== suffixOf(path));
  let packed = gone.filter((each) => !isUnfinished(each) && each.print && !each.mark).length;
  // A late writer may have filled one of these.
  const empty = account.leftEmpty;
  const seen = account.ours?.print;
  const isHeader = seen !== undefined && mayBeHeader(seen) &&
    !isDistinct(account, account.ours!, "firstLine");
  for (const row of account.rows.filter((row) => isOurs(account, row))) {
    const anchor = anchorOf(account, row);
    let hasTold = false;
    const firstOwn = row.entries.findIndex(({ file }) => isDelivered(account.traceIn(file)));
    const lastOld = row.entries.findLastIndex(({ file }) => account.traceIn(file)?.isOld);
    // A counter's direction may have been guessed, the logs in a row hide its order, and a header fits many files.
    const mayBeLater = (index: number) =>
      row.hasLogs || (index > lastOld && isHeader) ||
      (row.runs !== undefined && (row.counts === undefined || index > lastOld));
    for (
      const [index, { file }] of [...row.entries.entries()].slice(0, Math.max(0, anchor)).reverse()
    ) {
      if (!account.isOpen(file) || file.isAfar && !isAt(account, row, file)) continue;
      const isOldAnyway = !row.isRemembered ||
        account.books.verdicts.get(row.entries[anchor].file)!.is === "old";
      const { print, damage, isBinary } = isOldAnyway ? {} : yield* contentOf(file);
      if (print && !isBinary && empty.length > 0) {
        const trace = empty.pop()!;
        account.place(trace, file);
        if (damage) account.losses.set(trace, unreadable(file.path, damage));
      } else if (
        !(print || damage) || isBinary || (mayBeRepacked(file) && unpacked-- > 0) ||
        (damage && packed-- > 0) ||
        (print && (yield* isCopyOfKnown(account, file)))
      ) yield* remember(account, file, "old");
      else if (!damage && firstOwn >= 0 && index > firstOwn && account.sought.length === 0) {
        // It lies between two of our own, so it was empty when they were found.
        const next = row.entries.slice(index).find(({ file }) => account.keeps(file));
        account.rule(file, "new");
        account.arrivals.unshift({
          file,
          content: { print },
          before: next && account.traceIn(next.file),
        });
      } else if (!damage && mayBeLater(index) && account.mayHaveRotated) {
        account.rule(file, "new");
        account.arrivals.unshift({ file, content: { print } });
      } else if (account.mayHaveRotated || !file.isSelected) {
        yield* remember(account, file, "unexplained");
        if (damage) account.suspect(file, PATIENCE_MS);
        if (damage) account.arrivals.push({ loss: unreadable(file.path, damage) });
        else if (!hasTold) tell(account, file, true);
        hasTold ||= !damage;
      }
    }
  }
}
