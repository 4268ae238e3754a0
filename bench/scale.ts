// How time and memory grow with the number of files, copies and folders, whatever their names:
// `scale.ts [SMALL LARGE [SECONDS [CASE]]]`. A run gets SECONDS, making its files included, and CASE
// is a part of a case's name.

import { CASES, type Result } from "./subjects/scale.ts";
import { onDeno, round, temporaryDirectory } from "./support.ts";

const [small = 1000, large = 10_000, seconds = 60] = Deno.args.slice(0, 3).map(Number);
const names = Object.keys(CASES).filter((name) => name.includes(Deno.args[3] ?? ""));

/** The result, or what to print in its place. */
async function run(name: string, count: number): Promise<Result | string> {
  using dir = temporaryDirectory();
  const [deno, ...args] = [...onDeno("subjects/scale.ts"), name, String(count), dir.path];
  const signal = AbortSignal.timeout(seconds * 1000);
  const child = new Deno.Command(deno, { args, signal, stdout: "piped" }).spawn();
  const { success, stdout } = await child.output();
  if (success) return JSON.parse(new TextDecoder().decode(stdout));
  return signal.aborted ? `over ${seconds} s` : "failed";
}

const rows: Record<string, object> = {};
for (const name of names) {
  const results = [await run(name, small), await run(name, large)];
  const columns = (key: keyof Result, unit: string, digits: number) => {
    const [a, b] = results.map((each) => typeof each === "string" ? each : each[key]);
    const shown = (value: number | string) =>
      typeof value === "string" ? value : round(value, digits);
    return {
      [`${small}${unit}`]: shown(a),
      [`${large}${unit}`]: shown(b),
      [key === "mib" ? "MiB ratio" : "ratio"]: typeof a === "string" || typeof b === "string"
        ? ""
        : round(b / a, 1),
    };
  };
  rows[name] = { ...columns("figure", " in all", 2), ...columns("mib", ", MiB", 0) };
  if (results.includes("failed")) Deno.exitCode = 1;
}
console.log("Targets for 10,000: 3 s, 200 MiB, 50 KB/s, and ratios of about 10 at most");
console.table(rows);
