// The delay from an append to its delivery, and the cost of waiting for one.

import { createInterface } from "node:readline";
import { spawn } from "node:child_process";
import { follow } from "../mod.ts";
import { medianDelay } from "./subjects/delay.ts";
import { cpuPercent } from "./subjects/usage.ts";
import { measure, onDeno, round, temporaryDirectory } from "./support.ts";

using dir = temporaryDirectory();
const path = `${dir.path}/app.log`;
Deno.writeTextFileSync(path, "");

const tail = spawn("tail", ["-F", path]);
const tailLines = createInterface(tail.stdout)[Symbol.asyncIterator]();
const gnu = await medianDelay([path], async () => (await tailLines.next()).value!);
tail.kill();

await using follower = follow(path);
const ours = await medianDelay([path], async () => {
  const { value } = await follower.next();
  return value?.kind === "line" ? value.text : "";
});
follower.next();
console.table({
  "median delay, ms": { value: round(ours), target: "< 1, or" },
  "GNU tail -F through a pipe, ms": { value: round(gnu), target: "" },
  "ratio": { value: round(ours / gnu), target: "<= 4" },
  "idle, % of a core": { value: round(await cpuPercent(20_000)), target: "< 0.5" },
});

const silent = measure<{ delay: number; idle: number }>(
  ...onDeno("subjects/silent.ts"),
  Deno.makeTempFileSync({ dir: dir.path }),
);
console.log("With a watcher that stays silent (targets: 50 ms, and 0.5% of a core when idle)");
console.table({
  silent: { "median delay, ms": round(silent.delay), "idle, %": round(silent.idle) },
});
