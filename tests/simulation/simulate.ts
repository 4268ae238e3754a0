// Runs each kind of history in a process of its own, one for each core. SPOOR_SEED repeats a run.

import { fileURLToPath } from "node:url";
import { KINDS } from "./kinds.ts";

const env = {
  SPOOR_SEED: Deno.env.get("SPOOR_SEED") ?? String(Date.now() % 2 ** 31),
  SPOOR_RUNS: Deno.env.get("SPOOR_RUNS") ?? "20000",
};
const cwd = fileURLToPath(new URL("../..", import.meta.url));
const command = "test --config dev.json -A --no-check tests/simulation/";
const waiting = Object.keys(KINDS);
let [passed, failed] = [0, 0];

async function work() {
  for (let name; (name = waiting.pop());) {
    const args = [...command.split(" "), "--filter", `/: ${name}$/`];
    const startedAt = Date.now();
    const result = await new Deno.Command(Deno.execPath(), { args, cwd, env }).output();
    const output = await new Blob([result.stdout, result.stderr]).text();
    // A filter that matches no test would succeed too.
    const isPass = result.success && output.includes(" 1 passed");
    console.log(`${isPass ? "ok" : "FAILED"} ${name} (${(Date.now() - startedAt) / 1000} s)`);
    if (isPass) passed++;
    else failed++, console.log(output);
  }
}

console.log(`SPOOR_SEED=${env.SPOOR_SEED}, ${env.SPOOR_RUNS} histories of each kind`);
await Promise.all(Array.from({ length: navigator.hardwareConcurrency }, work));
console.log(`${passed} passed, ${failed} failed`);
Deno.exit(failed > 0 ? 1 : 0);
