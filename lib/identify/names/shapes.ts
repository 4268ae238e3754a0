// A shape is what the names of a log's copies have in common: `app.log.#` or `app-##.log`.

import { MONTH, withoutStamp } from "./dates.ts";
import { blank, NUMBER } from "./numbers.ts";
import { partsOf } from "./owners.ts";
import { asIfClean, bare, stemOf } from "./suffixes.ts";

/** After a time of day, a word says why the log was rotated, as in `-size` and `-time`. */
const CAUSE = /(?<=(19|20)\d\d(\D\d\d){5}(\D\d+)*Z?)[_-][a-z]+$/;

/** The name with `#` for each number that is not the log's own. */
export function shapeOf(log: string, name: string): string {
  const [start, added, end] = partsOf(log, asIfClean(name));
  return start + outline(added) + end;
}

/** Blanks a name's numbers. A date counts as one, together with any time or counter after it. */
export function outline(text: string): string {
  // Most copies add only a counter, and a look asks often.
  if (/^[._-]?\d{0,5}$/.test(text)) return text.replace(/\d+/, "#");
  const digits = text.replace(NUMBER, (number) => {
    if (/^\d+$/.test(number)) return number;
    return MONTH.test(number) ? "00" : blank(number) === "#" ? "0" : "00000000";
  });
  return blank(withoutStamp(digits.replace(CAUSE, "-*")));
}

/** Equal for the files of a writer that moves on: `app.log`, `app1.log`, `app-2026-12-20.log.2`. */
export function seriesOf(name: string): string {
  return outline(bare(asIfClean(name))).replace(/[._:T-]?#/g, "");
}

/** The shape of a link's target, whether or not it has a further counter at its end. */
export function targetShapeOf(link: string, name: string): string {
  return `~${shapeOf(link, name).replace(/\.#$/, "")}`;
}

/** Whether the link that now leads to `target` might lead to `name` some time. */
export function isTargetLike(link: string, target: string, name: string): boolean {
  return link !== target && targetShapeOf(link, name) === targetShapeOf(link, target);
}

/** Whether it has nothing but numbers before its extension, as `2026-12-20-1.log.gz` has. */
export function isAllNumbers(name: string): boolean {
  return /^[#._:T-]+$/.test(blank(stemOf(bare(name))));
}
