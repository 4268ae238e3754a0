// Appends a line with the time of day to one file after another: `append.ts COUNT FILE...`.

import { sleep } from "./usage.ts";

const [count, ...paths] = Deno.args;
await sleep(300);
for (let i = 0; i < Number(count); i++) {
  using file = Deno.openSync(paths[i % paths.length], { append: true });
  await sleep(25);
  file.writeSync(new TextEncoder().encode(`${Temporal.Now.instant().epochNanoseconds}\n`));
}
