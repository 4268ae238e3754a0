// What it costs to read times: the plugins against a plain read, and `from: { time }` by log size.

import { follow } from "../mod.ts";
import { measure, median, onDeno, round, temporaryDirectory } from "./support.ts";

const LINES = 2_000_000;
const RUNS = 5;
const START = Date.UTC(2026, 0, 1);
const MESSAGE = "GET /api/v1/orders?page=2 status=200 took=12ms user=ann";

using dir = temporaryDirectory();

/** A line every 10 ms. */
function writeLog(lineAt: (time: string) => string, lines: number): string {
  const path = `${dir.path}/${lines}.log`;
  using file = Deno.createSync(path);
  for (let done = 0; done < lines; done += 10_000) {
    const times = Array.from({ length: 10_000 }, (_, i) => new Date(START + 10 * (done + i)));
    const text = times.map((time) => `${lineAt(time.toISOString())}\n`).join("");
    file.writeSync(new TextEncoder().encode(text));
  }
  return path;
}

const rfc3339 = (time: string) => `${time} INFO request=123456 ${MESSAGE}`;
const FORMATS: [string, "timestamps" | "container", (time: string) => string][] = [
  ["RFC 3339", "timestamps", rfc3339],
  ["syslog", "timestamps", (time) => `Jan  1 ${time.slice(11, 19)} web app[1234]: ${MESSAGE}`],
  [
    "access log",
    "timestamps",
    (time) => `10.0.0.7 - - [01/Jan/2026:${time.slice(11, 19)} +0000] ${MESSAGE}`,
  ],
  ["JSON", "timestamps", (time) => JSON.stringify({ level: "info", time, msg: MESSAGE })],
  ["CRI", "container", (time) => `${time.slice(0, -1)}123456Z stdout F ${MESSAGE}`],
  [
    "Docker",
    "container",
    (time) => JSON.stringify({ log: `${MESSAGE}\n`, stream: "stdout", time }),
  ],
];

const rows: Record<string, object> = {};
for (const [format, plugin, lineAt] of FORMATS) {
  const path = writeLog(lineAt, LINES);
  const time = (reader: string) =>
    measure<{ ms: number }>(...onDeno("subjects/read.ts"), reader, path, String(LINES)).ms;
  const runs = Array.from({ length: RUNS }, () => [time("batches"), time(plugin)]);
  const [plain, own] = [0, 1].map((i) => median(runs.map((run) => run[i])));
  rows[`${plugin}(), ${format}`] = {
    "plain, ms": round(plain, 0),
    ms: round(own, 0),
    ratio: round(own / plain, 1),
  };
}
console.log("Target: at most 3.5 times a plain read");
console.table(rows);

const sizes = { "1 MB": 10_000, "1 GB": 10_000_000 };
const logs = Object.values(sizes).map((lines) => ({
  lines,
  path: writeLog(rfc3339, lines),
  runs: [] as number[],
}));
for (let run = 0; run < 101; run++) {
  for (const { lines, path, runs } of logs) {
    const time = new Date(START + 10 * Math.floor(lines * (run + 0.5) / 101));
    const start = performance.now();
    await using follower = follow(path, { from: { time }, live: false });
    const { value } = await follower.lines().next();
    runs.push(performance.now() - start);
    if (!value?.startsWith(time.toISOString())) throw new Error(`${value} is not at ${time}`);
  }
}
const [small, large] = logs.map(({ runs }) => median(runs));
console.log("From the call to the first line at a time. Target: a ratio of at most 2");
console.table({
  "from: { time }": {
    "1 MB, ms": round(small),
    "1 GB, ms": round(large),
    ratio: round(large / small),
  },
});
