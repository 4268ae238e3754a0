// Files that are no generation of a known log.

import { baseName } from "../../host/path.ts";
import { type Account, isLeading, PATIENCE_MS } from "../account.ts";
import { isCopyOfKnown } from "../evidence.ts";
import {
  begins,
  contentOf,
  type Deciding,
  holds,
  isEmpty,
  openingOf,
  surfaceOf,
} from "../facts.ts";
import { lengthOf, mayBeHeader } from "../fingerprint.ts";
import { LOOKALIKES } from "../header.ts";
import { isTargetLike, isTemporary } from "../names.ts";
import { counterOf } from "../order.ts";
import { FAR } from "../row.ts";
import { isOwnRow, remember, tell } from "../standing.ts";

/** In a tree, a new file is a log unless it is no text, or may be about to take over from one. */
export function* newLog(account: Account): Deciding {
  const { books, live, log } = account;
  if (!books.family.old || !live || books.verdicts.has(live)) return;
  const { print, mark, isBinary } = live.surface!;
  const isInOthersRow = () => books.rowsWith(live) > Number(account.hasInRow(live));
  // Under the name of another log's copy, an empty file is about to be filled with that.
  if (!print && isInOthersRow() && (account.isNewcomer || hasMovedAway(account))) {
    return account.rule(live, "second container");
  }
  if (!account.isNewcomer) return;
  if (log.isText && (mark || isBinary)) {
    account.rule(live, "foreign");
    if (isTemporary(live.path)) return;
    const message = `${log.path} is no text, so it is skipped; strategy "bytes" would follow it`;
    return void account.warnings.push({ code: "binary", message });
  }
  if (!print || log.history.isUnseen || log.goal) return;
  let compared = 0;
  for (const { live: original, isNewcomer } of books.accounts) {
    if (isNewcomer || compared++ === LOOKALIKES) break;
    if (!original || !(yield* openingOf(original))) continue;
    if ((yield* begins(original, live)) || (yield* begins(live, original))) {
      // A second, and the time that it takes to sync the copy.
      return account.suspect(live, PATIENCE_MS + lengthOf(print) / 10_000, true);
    }
  }
}

/** Whether the file that was at the path has left it, and for none of the log's own copies. */
function hasMovedAway(account: Account): boolean {
  const { ours, places, keptItsFile } = account;
  const file = ours && places.get(ours);
  return !keptItsFile && !(file && account.hasInRow(file));
}

export function* theRest(account: Account): Deciding {
  const { books: { verdicts }, log, isNewcomer, ours } = account;
  if (account.isCopy) return;
  let hasTold = false;
  const placed = new Set(account.places.values());
  for (const row of account.rows) {
    for (const entry of row.entries) {
      const { file, numbers } = entry;
      const verdict = verdicts.get(file);
      // The log that knows it may not be at the next look.
      const isOthers = verdict && verdict.account !== account &&
        (verdict.trace ? !verdict.account.given.has(verdict.trace) : verdict.is === "new");
      const isLasting = isLeading(row) &&
        (account.live || !isNewcomer || account.books.rowsWith(file) === 1);
      const isFresh = isOthers && isLasting && file !== verdict.account.log.live &&
        !placed.has(file);
      if (isFresh) account.old.add(file);
      // A link may yet move to it.
      const isTarget = !isLeading(row) && (!ours?.print || account.places.has(ours)) &&
        isTargetLike(baseName(log.path), account.name, baseName(file.path));
      if (!account.isOpen(file) || file.isSelected || isTarget) continue;
      const { mark } = yield* surfaceOf(file);
      if ((yield* isEmpty(file)) || (!mark && (yield* begins(account.live, file)))) {
        // It may be a copy in the making.
        if (account.pending.length < LOOKALIKES && numbers.length > 0) account.pending.push(file);
        continue;
      }
      const looksRotated = (numbers.length > 0 || mark !== undefined) && row.standing !== "far";
      const isUnknown = looksRotated && row.isRemembered && !isTemporary(file.path) &&
        (isLeading(row) || !log.history.past.some((trace) => trace.name === baseName(file.path)));
      const isOnlyOurs = isOwnRow(row) && !(counterOf(entry)! > FAR);
      // If it has all that was seen of the log, that may have been a header.
      const hasNoRival = isUnknown && !log.isUntouched && ours !== undefined &&
        (!ours.print || account.hasNoLead ||
          account.continuing === ours &&
            (isOnlyOurs || (row.standing === "plausible" && mayBeHeader(ours.print)) ||
              (yield* holds(file, ours)) ||
              (yield* contentOf(file)).damage !== undefined));
      const isNews = isUnknown &&
        (hasNoRival ||
          account.mayHaveRotated && (!file.isAfar || row.standing === "conventional")) &&
        (!(yield* isCopyOfKnown(account, file)) || (yield* contentOf(file)).damage !== undefined);
      yield* remember(account, file, isNews ? "unexplained" : "foreign");
      const mayBeOurs = hasNoRival || row.standing === "conventional" ||
        (isLeading(row) && !log.live);
      if (isNews && !hasTold) tell(account, file, mayBeOurs);
      hasTold ||= isNews;
    }
  }
  const held = ours && !account.places.has(ours) ? log.held.get(ours)?.file : undefined;
  if (!held?.info.links || held === log.live) return;
  const message = `${log.path} was moved to where Spoor cannot find it, so a further rotation ` +
    `may go unnoticed; name the place of ${baseName(log.path)}'s copies in the rotated option`;
  account.warnings.push({ code: "moved-away", message });
}
