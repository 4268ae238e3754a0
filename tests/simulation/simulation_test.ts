// `deno task simulate` plays many more histories. SPOOR_SEED repeats a run that failed.

import * as fc from "fast-check";
import process from "node:process";
import { histories, play } from "./history.ts";
import { KINDS } from "./kinds.ts";
import { judge } from "./verdict.ts";

/** A history of several logs takes several times as long. */
const runsOf = ({ tree, list }) => Number(process.env.SPOOR_RUNS ?? (tree || list ? 400 : 1000));
const seed = Number(process.env.SPOOR_SEED ?? 1);

for (const [name, kinds] of Object.entries(KINDS)) {
  Deno.test(`simulation: ${name}`, async () => {
    let smallest;
    const property = fc.property(histories(kinds), (history) => {
      const before = smallest;
      smallest = history;
      judge(play(history));
      smallest = before;
    });
    try {
      await fc.assert(property, { seed, numRuns: runsOf(kinds) });
    } catch (error) {
      if (smallest) explain(smallest);
      throw error;
    }
  });
}

/** Plays a history that failed again, to tell what was done, planned and delivered. */
function explain(history) {
  const story = [];
  try {
    judge(play(history, (line) => story.push(line)));
  } catch (cause) {
    const message = [`SPOOR_SEED=${seed}`, JSON.stringify(history), ...story.slice(-300)];
    throw new Error(message.join("\n"), { cause });
  }
}

Deno.test("simulation: histories that once failed", () => {
  const lines = Deno.readTextFileSync(new URL("regressions.jsonl", import.meta.url)).trim();
  for (const line of lines.split("\n")) explain(historyOf(JSON.parse(line)));
});

/** In the file, a step is `after log action amount`, and what is left out is the plainest choice. */
function historyOf({ style, steps, ...rest }) {
  const plain = { rotation: "rename", compress: "never", naming: "down", folder: "", keep: 99 };
  return {
    ...{ tick: 1, earlierRotations: 0, losesEveryNthEvent: Infinity, maxOpenFiles: 128, ...rest },
    style: { ...plain, header: 0, ...style },
    steps: steps.split(", ").map((step) => {
      const [after, log, name, amount] = step.split(" ");
      return { after: Number(after), log: Number(log), action: { name, amount: Number(amount) } };
    }),
  };
}
