// Unknown files that lie before a known one in their row.

import { type Account, PATIENCE_MS } from "../account.ts";
import { momentIn } from "../dates.ts";
import { isCopyOfKnown } from "../evidence.ts";
import { begins, type Content, contentOf, type Deciding, type File } from "../facts.ts";
import { mayBeHeader } from "../fingerprint.ts";
import { isMereHeader, LOOKALIKES, startOf } from "../header.ts";
import { isUnfinished, type Trace } from "../history.ts";
import { changedBlanks, wasBlank } from "../inode.ts";
import { outOfPlace, unreadable } from "../losses.ts";
import { bare, isPackedName } from "../names.ts";
import { type Entry, sharesCounter } from "../order.ts";
import { earliestMtime, firstThatMayBeOurs, wasSeenAsCopy } from "../reading.ts";
import type { Row } from "../row.ts";
import { anchorOf, isAt, isOurs, remember, tell } from "../standing.ts";

const DAY_MS = 86_400_000;

export function* beforeAKnownOne(account: Account): Deciding {
  if (account.isCopy || account.log.history.isUnseen) return;
  const gone = new Gone(account);
  for (const row of account.rows.filter((row) => isOurs(account, row))) {
    yield* sortOut(account, row, gone);
  }
}

/** What is known and has not been found. Each may have turned into one unknown file. */
class Gone {
  /** A late writer may have filled these. */
  readonly empty: Trace[];
  readonly hasBlank: boolean;
  readonly hasPlain: boolean;
  readonly #neverUnpacked: Trace[];
  #plain: number;

  constructor(account: Account) {
    const gone = account.traces.filter((each) => !account.places.has(each));
    this.empty = account.leftEmpty;
    this.hasBlank = changedBlanks(account) > 0;
    this.#neverUnpacked = gone.filter(({ mark, print }) => mark && !print);
    this.#plain = gone.filter((each) => !isUnfinished(each) && each.print && !each.mark).length;
    this.hasPlain = this.#plain > 0;
  }

  /** Whether a file may be one of them, unpacked, packed anew or packed badly. */
  explains({ path, info }: File, { damage }: Content): boolean {
    const suffixOf = (name = "") => name.slice(bare(name).length);
    // Unpacking keeps the mtime, to the second.
    const at = this.#neverUnpacked.findLastIndex(({ name, mtime }) =>
      suffixOf(name) !== suffixOf(path) &&
      (isPackedName(path) || Math.abs(mtime - info.mtime) < 1000)
    );
    if (at >= 0) this.#neverUnpacked.splice(at, 1);
    return at >= 0 || (damage !== undefined && this.#plain-- > 0);
  }
}

function* sortOut(account: Account, row: Row, gone: Gone): Deciding {
  const { entries } = row;
  const anchor = anchorOf(account, row);
  const isAnchorOld = account.books.verdicts.get(entries[anchor]?.file)?.is === "old";
  // In a row that has only just been found, a guess at the order makes no recent file old.
  const isGuess = row.runs !== undefined && !row.counts && account.log.history.since === undefined;
  const firstRecent = row.isRemembered || isGuess
    ? firstThatMayBeOurs(account, row, entries)
    : Infinity;
  const traces = entries.map(({ file }) => account.traceIn(file));
  const firstOwn = traces.findIndex((trace) => trace && !trace.isOld);
  const lastOld = traces.findLastIndex((trace) => trace?.isOld);
  // The log that it was knows what is old, so the rest came while that one was out of sight.
  const hasMovedHere = account.isNewcomer && anchor >= 0 && !isAnchorOld && !traces[anchor];
  let hasTold = false;
  // With no known file in it, only times say how much is old of a row that is not remembered.
  const isTimed = anchor < 0 && (row.whole || earliestMtime(account) < Infinity);
  const end = isTimed ? firstThatMayBeOurs(account, row, entries) : anchor;
  for (let index = end - 1; index >= 0; index--) {
    const { file } = entries[index];
    if (!account.isOpen(file) || (file.isAfar && !isAt(account, row, file))) continue;
    const isEarlier = !row.isRemembered && anchor >= 0 &&
      !sharesCounter(entries[index], entries[anchor]);
    const isOld = isAnchorOld || index < firstRecent || (isGuess && isEarlier);
    // In a tree, a time alone silences no file.
    const isByTime = isOld && !isAnchorOld && account.log.history.since === undefined;
    if (isByTime && file.isSelected && !isPackedName(file.path)) continue;
    const content = isOld ? {} : yield* contentOf(file);
    const { print, damage, isBinary } = content;
    // If a counter runs otherwise, an empty file is the newest, and may be filled yet.
    const mayFill = file.info.size === 0 && row.runs !== undefined && row.counts !== "down";
    if (mayFill && !isOld && account.pending.length === 0) account.pending.push(file);
    if (print && (yield* isCopyInTheMaking(account, file))) {
      account.rule(file, "second container");
      account.pending.push(file);
      account.copied = print;
      continue;
    }
    const isInDoubt = isOrderInDoubt(account, row, index > lastOld);
    const isSetBack = !isInDoubt && isClockSetBack(entries[index], entries[anchor]);
    const mayBeLater = gone.hasBlank || hasMovedHere ||
      (account.mayHaveRotated && (isInDoubt || isSetBack));
    // A header begins every known file, and is no copy for that.
    const isNoCopy = mayBeLater && !(print && (yield* wasSeenAsCopy(account, file))) &&
      (row.hasLogs || damage || (yield* isMereHeader(account, print))) &&
      !(account.keptItsFile && !file.surface!.mark && (yield* begins(account.live, file)));
    // If it lies between two of our own, it was empty when they were found.
    const isBetween = firstOwn >= 0 && index > firstOwn && account.sought.length === 0;
    const filled = print && !isBinary && gone.empty.pop();
    if (filled) {
      account.place(filled, file);
      if (damage) account.losses.set(filled, unreadable(file.path, damage));
    } else if (
      !(print || damage) || isBinary || gone.explains(file, content) ||
      (!isNoCopy && (yield* isCopyOfKnown(account, file)))
    ) yield* remember(account, file, "old");
    else if (!damage && (isBetween || wasBlank(account, file) || (gone.hasBlank && !isInDoubt))) {
      const before = traces.find((trace, i) => trace && i > index);
      account.rule(file, "new");
      account.arrivals.unshift({ file, content: { print }, before });
    } else if (mayBeLater && !damage) {
      account.rule(file, "new");
      account.arrivals.unshift({ file, content: { print }, isSetBack });
      const mayBeEdited = gone.hasPlain && !gone.hasBlank;
      const mayBeRestored = !row.hasLogs &&
        file.info.mtime < entries[anchor].file.info.mtime;
      if (isSetBack || (row.counts && (mayBeEdited || mayBeRestored))) {
        account.warnings.push(outOfPlace(file.path));
      }
    } else if (account.mayHaveRotated || !file.isSelected) {
      yield* remember(account, file, "unexplained");
      if (damage) account.suspect(file, PATIENCE_MS);
      if (damage) account.arrivals.push({ loss: unreadable(file.path, damage) });
      else if (!hasTold) tell(account, row, file, true);
      hasTold ||= !damage;
    }
  }
}

/** One with more than a header of the live file is the newest, even if the order was guessed wrong. */
function* isCopyInTheMaking({ live, log }: Account, file: File): Deciding<boolean> {
  const { mark, print } = file.surface!;
  return log.history.cause === "truncated" && !mark && !mayBeHeader(print!) &&
    (yield* begins(live, file));
}

/** Names step back by an hour when summer time ends, and by more with a change of zone. */
function isClockSetBack(entry: Entry, anchor: Entry | undefined): boolean {
  return momentIn(anchor?.added ?? "") - momentIn(entry.added) <= DAY_MS;
}

/** Other logs in a row hide its order, a counter may run the other way, and a header fits anywhere. */
function isOrderInDoubt(account: Account, row: Row, isAfterAllOld: boolean): boolean {
  const isHeader = [...account.sought.slice(-LOOKALIKES), account.ours].some((each) =>
    each?.print && mayBeHeader(each.print) && startOf(account, each) === "shared"
  );
  const isCounted = row.runs !== undefined;
  return row.hasLogs || (isCounted && !row.counts) || (isAfterAllOld && (isCounted || isHeader));
}
