// Lines a second and peak memory while a backlog is read, each run in a fresh process.

import { beside, measure, median, onDeno, round, temporaryDirectory } from "./support.ts";

interface Run {
  ms: number;
  characters: number;
  longestPause: number;
  mib: number;
}

const LINES = 2_000_000;
const RUNS = Number(Deno.args[0] ?? 7);
const NAMES: Record<string, string> = {
  records: "follow(), for await",
  lines: "follow().lines()",
  batches: "follow().batches()",
  recordsSaved: "for await, checkpoint",
  batchesSaved: "batches(), checkpoint",
  tail: "npm tail",
  tailFile: "@logdna/tail-file + split2",
  bare: "bare read and split",
  bareAwaited: "the same, for await",
};

using dir = temporaryDirectory();

function writeLog(name: string, message: string, lines: number): string {
  const line = (i: number) =>
    `2026-12-20T10:00:00.${String(i % 1000).padStart(3, "0")}Z INFO request=${
      100_000 + i
    } ${message}\n`;
  const block = new TextEncoder().encode(
    Array.from({ length: 100_000 }, (_, i) => line(i)).join(""),
  );
  for (let done = 0; done < lines; done += 100_000) {
    Deno.writeFileSync(`${dir.path}/${name}`, block, { append: true });
  }
  return `${dir.path}/${name}`;
}

/** Runs alternate between the readers, so that a noisy moment costs them all alike. */
function race(
  title: string,
  command: [string, ...string[]],
  path: string,
  readers: string[],
  times = 1,
): void {
  const lines = times * LINES;
  const runs = new Map(readers.map((reader): [string, Run[]] => [reader, []]));
  for (let run = 0; run < (times > 1 ? 3 : RUNS); run++) {
    for (const [reader, results] of runs) {
      results.push(measure(...command, reader, path, String(lines)));
    }
  }
  const middle = (reader: string, key: keyof Run) =>
    median(runs.get(reader)!.map((run) => run[key]));
  if (new Set(readers.map((reader) => middle(reader, "characters"))).size > 1) {
    throw new Error("texts differ");
  }
  const base = readers.includes("tail") ? "tail" : readers[0];
  console.log(title);
  console.table(Object.fromEntries(readers.map((reader) => [NAMES[reader], {
    "million lines/s": round(lines / middle(reader, "ms") / 1000),
    [`x ${NAMES[base]}`]: round(middle(base, "ms") / middle(reader, "ms")),
    "peak MiB": Math.round(middle(reader, "mib")),
    "longest timer gap, ms": Math.round(middle(reader, "longestPause")),
  }])));
}

const ascii = writeLog(
  "ascii.log",
  "GET /api/v1/orders?page=2 status=200 took=12ms user=ann",
  LINES,
);
const other = writeLog("other.log", "Größe geändert für Заказ 注文を受付 😀 ok", LINES);
const deno = onDeno("subjects/read.ts");
race(
  "Deno, ASCII (targets: 2.5 and 3.5 x npm tail; checkpoints cost 10% at most)",
  deno,
  ascii,
  Object.keys(NAMES),
);
race("Deno, non-ASCII", deno, other, ["records", "batches", "tail", "tailFile", "bare"]);

const large = writeLog(
  "large.log",
  "GET /api/v1/orders?page=2 status=200 took=12ms user=ann",
  10 * LINES,
);
const peak = (reader: string, path: string, lines: number) =>
  Math.round(measure<Run>(...deno, reader, path, String(lines)).mib);
console.log("Peak MiB (target: 120 at most)");
console.table(Object.fromEntries(["records", "batches", "stalled"].map((reader) => [reader, {
  "200 MB": peak(reader, ascii, LINES),
  "2 GB": peak(reader, large, 10 * LINES),
}])));
race(
  "Deno, 2 GB: what a checkpoint costs once its first and last save are spread thin",
  deno,
  large,
  ["batches", "batchesSaved"],
  10,
);
Deno.removeSync(large);

// The tests' helpers have no types, so they stay out of the type check.
const { exec, fetched, npm, oldestNode, RUNTIMES } = await import(
  new URL("../tests/install/runtimes.ts", import.meta.url).href
);
const { imports } = JSON.parse(Deno.readTextFileSync(beside("../dev.json")));
const packages = [
  "pako",
  "unbzip2-stream",
  "xz-decompress",
  "zstddec",
  "picomatch",
  "tail",
  "@logdna/tail-file",
  "split2",
];
npm(
  dir.path,
  "install",
  "--prefix=.",
  ...packages.map((name) => imports[name].slice("npm:".length)),
);
const flags = ["--bundle", "--packages=external", "--format=esm", `--outfile=${dir.path}/read.mjs`];
exec(
  dir.path,
  oldestNode(),
  `${fetched("esbuild", "0.28.2")}/bin/esbuild`,
  ...flags,
  beside("subjects/read.ts"),
);
for (const [name, binary] of Object.entries<() => string>(RUNTIMES)) {
  race(`${name}, ASCII (target: ahead of npm tail)`, [binary(), `${dir.path}/read.mjs`], ascii, [
    "records",
    "lines",
    "batches",
    "tail",
  ]);
}
