// Runs the benchmarks that are named, or all: `deno task bench [throughput latency ...]`.
// They need Linux, GNU tail, mke2fs, debugfs and 3 GB in the temporary directory.

import { onDeno } from "./support.ts";

for (
  const name of Deno.args.length > 0
    ? Deno.args
    : ["throughput", "times", "latency", "tree", "scale", "command", "image"]
) {
  console.log(`\n== ${name}`);
  const [deno, ...args] = onDeno(`${name}.ts`);
  const { code } = await new Deno.Command(deno, { args }).spawn().status;
  if (code !== 0) Deno.exit(code);
}
