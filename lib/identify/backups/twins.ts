// Two files with one text, in two rows, are a copy and its backup. Or the rotation has changed its
// names, and the log has written the same again. Then something has mostly come in between:
//
//     app.log.2  a    backup/app.log-20261201  a        app.log.1         a
//     app.log.1  b    backup/app.log-20261202  b        app.log-20261201  b
//                                                       app.log-20261202  a

import { baseName, dirName } from "../../host/path.ts";
import { COARSEST_CTIME_MS, keptForms } from "../../host/stamp.ts";
import type { Account } from "../account.ts";
import { HOOK_MS, LOOKALIKES, NEWEST } from "../bounds.ts";
import { type Deciding, hasAllOf } from "../facts.ts";
import { isLineless } from "../fingerprint.ts";
import { DATE } from "../names/dates.ts";
import { bare } from "../names/suffixes.ts";
import { around, beside, type Spot } from "./shelf.ts";
import { hasLines, haveOneText, isAmong } from "./text.ts";

const timeOf = ({ file }: Spot) => file.info.mtime;

/** Whether two files of equal text hold one generation. If that is just likely, the consumer is told. */
export function* areTwins(
  account: Account,
  original: Spot,
  suspect: Spot,
): Deciding<"surely" | "likely" | false> {
  const pair = [original, suspect];
  const [early, late] = pair.toSorted((a, b) => timeOf(a) - timeOf(b));
  const [name, otherName] = pair.map(({ file }) => bare(baseName(file.path)));
  if (name === otherName && DATE.test(name)) return "surely";
  if (yield* hasLines(suspect.file)) {
    if (keptForms(timeOf(late)).includes(timeOf(early))) return "surely";
  } else if (arePartsOfOneRow(original, suspect)) return false;
  if (yield* hadTwinAtTheStart(original, suspect)) return false;

  // With a start in the past, nothing but times says which row was there first.
  const { goal } = account.log;
  const [first, second] = goal ? [early, late] : pair;
  const isHabit = pair.some(({ shelf }) => shelf.hasBackups);
  if (isHabit && !goal && !wasCopy(first)) return "surely";
  if ((goal || wasCopy(first)) && hasOutlived(second, first)) return false;
  if (yield* isParted(first, second)) return false;
  if (yield* goTogether(first, second)) return "surely";
  if (wasCopy(first) && (yield* goesOnWithLines(account))) return "surely";

  const agrees = (yield* agreeAt(first, second, -1)) || (yield* agreeAt(first, second, 1));
  if (countBetween(first, second) > 1 && !agrees) return false;
  return isHabit ? "surely" : (yield* mayBeHooks(account, first, second, agrees)) && "likely";
}

/** With no second sign, the files before set the example, and then the times must fit a hook. */
function* mayBeHooks(
  { backups, renewedAt = Infinity }: Account,
  first: Spot,
  second: Spot,
  agrees: boolean,
): Deciding<boolean> {
  const before = [first, second].flatMap((spot) => beside(spot, -1)?.file ?? []);
  if (before.some((file) => backups?.lookalikes.has(file))) return false;
  if (agrees && before.some((file) => backups?.twinOf(file))) return true;
  const { mtime, ctime } = second.file.info;
  // A generation would have been finished before the live file was made.
  const mayBeGeneration = mtime <= renewedAt;
  if (mayBeGeneration && countBetween(first, second) > 0 && (yield* hasLines(second.file))) {
    return false;
  }
  return Math.min(mtime, ctime) < first.shelf.changedAt + HOOK_MS;
}

/** The first look takes both for old, and pairs none. */
function* hadTwinAtTheStart({ trace, file }: Spot, { shelf: { spots } }: Spot): Deciding<boolean> {
  if (!trace?.isOld) return false;
  return yield* isAmong(spots.filter((spot) => spot.trace).slice(-NEWEST), file);
}

/** Then there has been no rotation, and no file can hold a new generation. */
function* goesOnWithLines({ ours, live, keptItsFile }: Account): Deciding<boolean> {
  return keptItsFile && !isLineless(ours!.print) && (yield* hasAllOf(live, ours!));
}

/** Whether both rows have had one text, and only after that both another. */
function* goTogether(first: Spot, second: Spot): Deciding<boolean> {
  for (const step of [-1, 1]) {
    if (!(yield* agreeAt(first, second, step))) continue;
    const [own, next] = [0, step].map((each) =>
      [first, second].map((spot) => timeOf(beside(spot, each)!))
    );
    const [before, after] = step < 0 ? [next, own] : [own, next];
    if (Math.max(...before) <= Math.min(...after)) return true;
  }
  return false;
}

/** A change of the rotation's settings has split it. */
function arePartsOfOneRow(a: Spot, b: Spot): boolean {
  return a.shelf.row.name === b.shelf.row.name && dirName(a.file.path) === dirName(b.file.path);
}

function wasCopy({ trace }: Spot): boolean {
  return trace !== undefined && trace.phase !== "live";
}

/** Whether a row has got a file before this one, at a time when the other had ceased to change. */
function hasOutlived(spot: Spot, { shelf }: Spot): boolean {
  const before = beside(spot, -1);
  return before !== undefined && timeOf(before) <= timeOf(spot) &&
    timeOf(before) >= shelf.changedAt + COARSEST_CTIME_MS;
}

/** Whether a generation has come between the two, and only to the row of the second. */
function* isParted(first: Spot, second: Spot): Deciding<boolean> {
  const near = [first, ...around(first, LOOKALIKES, LOOKALIKES)];
  for (const spot of around(second, LOOKALIKES, 0)) {
    const isKnownEarlier = spot.trace && (spot.trace.isOld || !wasCopy(first));
    const isBetween = timeOf(spot) > timeOf(first) && timeOf(spot) <= timeOf(second);
    if (isBetween && !isKnownEarlier && !(yield* isAmong(near, spot.file))) return true;
  }
  return false;
}

/** Whether their neighbours on one side have one text too, and another than they have. */
function* agreeAt(first: Spot, second: Spot, step: number): Deciding<boolean> {
  const [a, b] = [beside(first, step)?.file, beside(second, step)?.file];
  if (!a || !b) return false;
  return (yield* haveOneText(a, b)) && !(yield* haveOneText(a, first.file));
}

/** How many generations of its row were written after the first, and before the second. */
function countBetween(first: Spot, second: Spot): number {
  return around(first, LOOKALIKES, LOOKALIKES)
    .filter((spot) => timeOf(spot) > timeOf(first) && timeOf(spot) < timeOf(second)).length;
}
