// Looks for faults faster than `simulate.ts` does: `hunt.ts [MINUTES [KIND]]`. The histories are short,
// and each batch has a mix of its own. A failure is printed as a line for regressions.jsonl.

import * as fc from "fast-check";
import { check } from "./check.ts";
import { AFTERS } from "./history.ts";
import { KINDS } from "./kinds.ts";
import { lineOf } from "./regressions.ts";

const [minutes = 10, part = ""] = Deno.args;
const kinds = Object.keys(KINDS).filter((name) => name.includes(part));
const pick = (list) => list[Math.floor(Math.random() * list.length)];
const WEIGHTS = { rotate: [4, 8, 16], write: [1, 4, 8] };

let [passed, failed] = [0, 0];
for (const end = Date.now() + minutes * 60_000; Date.now() < end;) {
  const mix = {
    weigh: (_, name) => pick(WEIGHTS[name] ?? [0, 0, 1, 2, 4]),
    afters: [0, ...Array.from({ length: pick([2, 4, 7]) }, () => pick(AFTERS))],
    logs: fc.constantFrom(...pick([[0], [0], [1], [2], [0, 1], [0, 0, 1, 2]])),
    maxLength: 30,
  };
  const batch = await check(KINDS[pick(kinds)].stories(mix), { numRuns: 20 });
  passed += batch.passed;
  if (batch.smallest) failed++, console.log(lineOf(batch.smallest));
}
console.log(`${passed} passed, ${failed} failed`);
Deno.exit(failed > 0 ? 1 : 0);
