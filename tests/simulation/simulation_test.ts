// `deno task simulate` plays many more histories. SPOOR_SEED repeats a run that failed.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import process from "node:process";
import { check } from "./check.ts";
import { histories, play } from "./history.ts";
import { HISTORIES, KINDS, playAndJudge } from "./kinds.ts";
import { historyOf, lineOf } from "./regressions.ts";

const seed = Number(process.env.SPOOR_SEED ?? 1);

for (const [name, { stories, runs }] of Object.entries(KINDS)) {
  Deno.test(`simulation: ${name}`, async () => {
    const numRuns = Number(process.env.SPOOR_RUNS ?? runs);
    const { smallest, error } = await check(stories(), { seed, numRuns });
    if (!smallest) return;
    explain(smallest);
    throw error;
  });
}

/** Plays a history that failed again, to tell what was done, planned and delivered. */
function explain(history) {
  const story = [];
  try {
    playAndJudge(history, (line) => story.push(line));
  } catch (cause) {
    const message = [`SPOOR_SEED=${seed}`, lineOf(history), ...story.slice(-300)];
    throw new Error(message.join("\n"), { cause });
  }
}

Deno.test("simulation: histories that once failed", () => {
  const lines = Deno.readTextFileSync(new URL("regressions.jsonl", import.meta.url)).trim();
  for (const line of lines.split("\n")) explain(historyOf(line));
});

Deno.test("simulation: a history is printed as a line that plays the same", async () => {
  for (const kind of Object.values(HISTORIES)) {
    for (const history of await fc.sample(histories(kind), { seed, numRuns: 3 })) {
      const [written, read] = [history, historyOf(lineOf(history))]
        .map((each) => play(each).records.map(({ kind, text }) => text ?? kind));
      assert.deepEqual(read, written);
    }
  }
});
