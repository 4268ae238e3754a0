// Writes generations of two numbered lines each.

import { asText, numbered } from "../support.ts";
import { nextTick } from "./scenario.ts";

export const linesOf = (serial) => numbered(2, 1 + 2 * serial);

/** Writes the generations `from` to `to`, and has `rotate` end each but the last. */
export function writeGenerations(dir, from, to, rotate) {
  for (let serial = from; serial <= to; serial++) {
    if (serial > 0) rotate(serial), nextTick();
    dir.append("app.log", asText(linesOf(serial)));
    nextTick();
  }
}

/** Follows from the fourth generation on, through pauses of one rotation and of several. */
export async function followThrough(dir, log, rotate, pauses = [[4, 4], [5, 7], [8, 8]]) {
  writeGenerations(dir, 0, 3, rotate);
  await log.reach("line 8");
  for (const [from, to] of pauses) {
    writeGenerations(dir, from, to, rotate);
    await log.reach(linesOf(to).at(-1));
  }
  await log.tells(numbered(12, 7));
}
