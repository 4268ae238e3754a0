// Finds the known generations in a row.

import { baseName } from "../../host/path.ts";
import { type Account, isLive } from "../account.ts";
import { LOOKALIKES } from "../bounds.ts";
import { type Deciding, type File, firstTimeOf, surfaceOf } from "../facts.ts";
import { mayBeHeader } from "../fingerprint.ts";
import { nameOf } from "../history.ts";
import { bare, isPackedName } from "../names/suffixes.ts";
import { counterOf } from "./entry.ts";
import { mostSkipped } from "./misfits.ts";
import { noteNewer } from "./newer.ts";
import { ringOrders, straightOrders } from "./order.ts";
import { isDisproved, ranked } from "./ranking.ts";
import { read, type Reading } from "./reading.ts";
import { isSeries, mayHoldCopies, type Row } from "./row.ts";
import { Sought } from "./sought.ts";

/** How many files of a row are opened for the time of their first line. */
const MOST_DATED = 256;

/** Puts a row in the order that explains it best, and places the generations that it holds. */
export function* matchRow(account: Account, row: Row): Deciding {
  const sought = new Sought(account);
  if (account.log.goal) yield* learnFirstTimes(account, row);
  yield* learnPlainFiles(account, row);
  const readings: Reading[] = [];
  const { live, hasLostLink, history: { home } } = account.log;
  const orders = straightOrders(row.entries);
  const down = orders.find(({ counts }) => counts === "down")?.entries ?? [];
  // The link has moved on or is about to, and none moves to ever lower numbers.
  const isLinkedUp = isSeries(row) &&
    ((live ? live.path !== home : hasLostLink) ||
      down.slice(0, -1).some(({ file }) => file === live));
  // Files that are left over stay where they are, as if the counter went up.
  const isDown = row.whole && (row.counts ?? orders[0].counts) === "down";
  const ruledOut = isLinkedUp ? "down" : isDown ? "up" : "neither";
  for (const order of orders.filter(({ counts }) => counts !== ruledOut)) {
    readings.push(yield* read(sought, row, order));
  }
  if (noteNewer(account, row, readings)) return yield* matchRow(account, row);
  if (isLinkedUp && readings[0].counts) row.counts = "up";
  const up = readings.find(({ counts }) => counts === "up");
  const staysDown = row.counts === "down" &&
    !readings.some(({ counts, misplaced }) => counts === "down" && misplaced > 0);
  if (up && !staysDown && row.entries.length > 1) {
    const isKnown = (file: File) =>
      account.traceIn(file) !== undefined || readings.some(({ found }) => found.has(file));
    const last = up.entries.findIndex(({ file }) => isLive(account, file));
    for (const ring of ringOrders(up, isKnown, last + 1)) {
      readings.push(yield* read(sought, row, ring));
    }
  }

  const [best, ...others] = ranked(readings, row);
  const rival = readings.slice(0, 2).find(({ counts }) => counts !== best.counts);
  // Hints may have chosen, but only evidence teaches. A row that counts down shifts its files.
  const isShown = rival && isDisproved(rival, best, row) &&
    ((best.counts === "up" && rival.strays > best.strays) || hasMovement(account, best));
  if (isShown && (best.counts === "up" || mostSkipped(best) <= 1)) row.counts = best.counts;
  [row.entries, row.direction] = [best.entries, best.counts];
  // A bookmark may overrule hints, but puts no file after the live one.
  if (account.log.goal) row.otherOrders = others.filter(({ strays }) => strays <= best.strays);
  for (const [file, trace] of best.found) account.place(trace, file);
}

/** Files that lie where they were first found are in the order that was guessed then. */
function hasMovement(account: Account, { holders, found }: Reading): boolean {
  return holders.some((file) => {
    const trace = found.get(file) ?? account.verdictOn(file)?.trace;
    // A header fits another file too.
    if (trace?.print && mayBeHeader(trace.print) && trace.fileId !== file.info.id) return false;
    return trace && bare(nameOf(trace) ?? "") !== bare(baseName(file.path));
  });
}

/** Compression frees an inode, so a later copy may have the name, inode, size and time of another. */
function* learnPlainFiles(account: Account, { entries }: Row): Deciding {
  const plain = entries.map(({ file }) => file).filter(({ path }) => !isPackedName(path));
  if (plain.length === entries.length || plain.length > LOOKALIKES) return;
  for (const file of plain) if (account.isUndecided(file)) yield* surfaceOf(file);
}

/** With no generation to go by, the times in the lines show a counter's direction best. */
function* learnFirstTimes({ log }: Account, { entries, standing }: Row): Deciding {
  if (entries.length < 2 || !mayHoldCopies({ standing }) || counterOf(entries[0]) === undefined) {
    return;
  }
  let untimed = 0;
  for (const { file } of entries.slice(0, MOST_DATED)) {
    if (Number.isNaN(yield* firstTimeOf(log, file)) && ++untimed === 3) return;
  }
}
