// A shape is what the names of a log's copies have in common: `app.log.#` or `app-##.log`.

import { dateIn } from "./dates.ts";
import { blank } from "./numbers.ts";
import { partsOf } from "./owners.ts";
import { asIfClean, bare, stemOf } from "./suffixes.ts";

/** After a time of day, a word says why the log was rotated, as in `-size` and `-time`. */
const CAUSE = /(?<=(19|20)\d\d(\D\d\d){5}(\D\d+)*Z?)[_-][a-z]+$/;
/** After a date or time, a word may say why that has a further file, as in `.restart-0001`. */
const COUNTED_WORD = /(?<=##|#\D#\D#)\.(?!log-)[a-z]+(?=-#[^#]*$)/;
/** A day without a leading zero that runs into its time has seven digits, or eight. */
const DAY_AND_TIME = /(?<=#[^#]#[^#])##/;
const LAST_COUNTER = /(?<=\dZ?)([._-]\d{1,3}|\.[a-z]+-\d+)(?=\D*$)/;

/** The name with `#` for each number that is not the log's own. */
export function shapeOf(log: string, name: string): string {
  const [start, added, end] = partsOf(log, asIfClean(name));
  return start + blank(added.replace(CAUSE, "-*")).replace(DAY_AND_TIME, "#") + end;
}

/** The shape without the counter after its date, if it has one. The first file of a day may not. */
export function bareShapeOf(log: string, name: string): string | undefined {
  const [start, added, end] = partsOf(log, name);
  const [date, rest] = [dateIn(added), added.replace(LAST_COUNTER, "")];
  // `app-2-2026-12-20.log` has a number more too, but before the date.
  if (date && rest !== added && dateIn(rest) === date) return shapeOf(log, start + rest + end);
}

/** Whether a file has this shape, or differs from it only by a counter after its date. */
export function fitsShape(log: string, name: string, shape: string): boolean {
  const own = shapeOf(log, name);
  if (own === shape) return true;
  if (own.length > shape.length) return bareShapeOf(log, name) === shape;
  return shape.replace(COUNTED_WORD, "").replace(/(?<=#Z?)[._-]#(?=[^#]*$)/, "") === own &&
    dateIn(partsOf(log, name)[1]) !== undefined;
}

/** Equal for the files of a writer that moves on: `app.log`, `app1.log`, `app-2026-12-20.log.2`. */
export function seriesOf(name: string): string {
  return blank(bare(asIfClean(name))).replace(COUNTED_WORD, "").replace(/[._:T-]?#/g, "");
}

/** Whether a link may lead to the one and then to the other. Either may have a further counter. */
export function areLikeTargets(link: string, a: string, b: string): boolean {
  const shapesOf = (name: string) => [shapeOf(link, name), bareShapeOf(link, name)];
  const [[one, bareOne], [other, bareOther]] = [a, b].map(shapesOf);
  return one!.replace(/\.#$/, "") === other!.replace(/\.#$/, "") || bareOne === other ||
    one === bareOther;
}

/** Whether the link that now leads to `target` might lead to `name` some time. */
export function isTargetLike(link: string, target: string, name: string): boolean {
  return link !== target && areLikeTargets(link, target, name);
}

/** Whether it has nothing but numbers before its extension, as `2026-12-20-1.log.gz` has. */
export function isAllNumbers(name: string): boolean {
  return /^[#._:T-]+$/.test(blank(stemOf(bare(name))));
}
