// Two files with one text, in two rows, are a copy and its backup. Or the rotation has changed its
// names, and the log has written the same again. Then something has mostly come in between:
//
//     app.log.2  a    backup/app.log-20261201  a        app.log.1         a
//     app.log.1  b    backup/app.log-20261202  b        app.log-20261201  b
//                                                       app.log-20261202  a

import { baseName, dirName } from "../../host/path.ts";
import { COARSEST_CTIME_MS, keptForms } from "../../host/stamp.ts";
import { LOOKALIKES } from "../bounds.ts";
import type { Deciding, LogFacts } from "../facts.ts";
import { DATE } from "../names/dates.ts";
import { bare } from "../names/suffixes.ts";
import { around, beside, type Spot } from "./shelf.ts";
import { hasLines, haveOneText, isAmong } from "./text.ts";

const timeOf = ({ file }: Spot) => file.info.mtime;

/** Whether two files of equal text hold one generation. */
export function* areTwins(
  { goal }: LogFacts,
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

  // With a start in the past, nothing but times says which row was there first.
  const [first, second] = goal ? [early, late] : pair;
  if ((goal || wasCopy(first)) && hasOutlived(second, first)) return false;
  if (pair.some(({ shelf }) => shelf.hasBackups)) return "surely";
  if (yield* isParted(first, second)) return false;
  const agrees = (yield* agreeAt(first, second, -1)) || (yield* agreeAt(first, second, 1));
  if (isLate(first, second)) return agrees && "likely";
  return agrees ? "surely" : "likely";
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

/** A hook is done before the next rotation. */
function isLate(first: Spot, second: Spot): boolean {
  return around(first, LOOKALIKES, LOOKALIKES)
    .filter((spot) => timeOf(spot) > timeOf(first) && timeOf(spot) < timeOf(second)).length > 1;
}
