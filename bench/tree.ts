// Trees of small files, twenty to a folder, under `ulimit -n 256`: `tree.ts [FILES...]`.

import { measure, median, onDeno, round, temporaryDirectory } from "./support.ts";

type Run = Record<"ms" | "mib" | "idle" | "delay" | "lines", number>;

const rows: Record<string, object> = {};
for (const files of Deno.args.length > 0 ? Deno.args.map(Number) : [1000, 10_000, 100_000]) {
  using dir = temporaryDirectory();
  const root = `${dir.path}/logs`;
  for (let n = 0; n < files; n++) {
    const folder = `${root}/${Math.floor(n / 20)}`;
    if (n % 20 === 0) Deno.mkdirSync(folder, { recursive: true });
    Deno.writeTextFileSync(
      `${folder}/${n}.log`,
      `${`a line of file ${n} `.padEnd(99, ".")}\n`.repeat(10),
    );
  }
  const run = (how: string, earlierRuns = 0) =>
    measure<Run>(
      "sh",
      "-c",
      'ulimit -n 256; exec "$@"',
      "sh",
      ...onDeno("subjects/tree.ts"),
      how,
      root,
      String(files),
      String(earlierRuns),
    );

  run("checkpoint");
  const resumed = run("checkpoint");
  if (resumed.lines > 0) throw new Error("the checkpoint repeated lines");
  const runs = Array.from({ length: files > 10_000 ? 1 : 3 }, (_, i) => run("read", i));
  const middle = (key: keyof Run) => median(runs.map((each) => each[key]));
  rows[files] = {
    "all read, s": round(middle("ms") / 1000),
    "MiB": Math.round(middle("mib")),
    "idle, %": round(middle("idle")),
    "delay, ms": round(middle("delay")),
    "resumed, s": round(resumed.ms / 1000),
  };
  // It watches each file, and takes many minutes over the largest tree.
  if (files > 10_000) continue;
  const peer = run("chokidar");
  Object.assign(rows[files], {
    "chokidar ready, s": round(peer.ms / 1000),
    "chokidar MiB": Math.round(peer.mib),
  });
}
console.log("Targets for 10,000 files: 3 s, 200 MiB, 2% idle, 2 ms delay, resumed in 3 s");
console.table(rows);
