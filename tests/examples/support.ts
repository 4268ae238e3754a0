import { join } from "node:path";
import { onDeno } from "../cli/command.ts";
import { ROOT } from "../support.ts";

/** The options of `start` and `run` for an example. */
export function example(name, ...flags) {
  const deno = onDeno(`--config=${join(ROOT, "dev.json")}`, ...flags).slice(0, -1);
  return { program: [...deno, join(ROOT, "examples", name)] };
}
