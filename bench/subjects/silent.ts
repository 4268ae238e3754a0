// Follows a file whose watcher says nothing, as on macOS: `silent.ts FILE`.

import { hostFileSystem } from "../../lib/host/host.ts";
import { follow } from "../../mod.ts";
import { APPENDS, medianDelay } from "./delay.ts";
import { cpuPercent, sleep } from "./usage.ts";

const [path] = Deno.args;
const lines = follow(path, { fileSystem: { ...hostFileSystem, watch: () => () => {} } }).lines();
let pending = lines.next();
await sleep(1500);
const delay = await medianDelay(Array(APPENDS).fill(path), async () => {
  const { value } = await pending;
  pending = lines.next();
  return value ?? "";
});
await sleep(4000);
console.log(JSON.stringify({ delay, idle: await cpuPercent(20_000) }));
Deno.exit();
