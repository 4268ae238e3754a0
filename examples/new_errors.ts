// Prints the errors, with their stack traces, that were logged since the last run. Made for cron.
//
//   deno run -RW examples/new_errors.ts app.log state.json

import process from "node:process";
import { follow, grep, multiline } from "@spoor/spoor";

const [log, checkpoint] = process.argv.slice(2);
const plugins = [multiline({ continuation: /^\s/ }), grep(/\bERROR\b/)];

for await (const record of follow(log, { from: "start", live: false, checkpoint, plugins })) {
  if (record.kind === "line") console.log(record.text);
  if (record.kind === "gap") console.error(record.message);
}
