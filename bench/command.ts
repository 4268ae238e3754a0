// Times the command against its peers: `deno run -A bench/command.ts`. Needs GNU tail, `cat` and 1 GB
// of temporary space. Peak memory is read from /proc, so it shows on Linux only.

const CLI = new URL("../cli.ts", import.meta.url).href;
const CONFIG = ["--config", new URL("../deno.json", import.meta.url).pathname];
const MB = 1_000_000;

const dir = Deno.makeTempDirSync({ prefix: "spoor-bench-" });
const deno = [Deno.execPath(), "run", "-R", ...CONFIG];
const spoor = [...deno, CLI];

function writeLog(name: string, megabytes: number): void {
  const lines = Array.from({ length: MB / 100 }, (_, i) => `${`request ${i} `.padEnd(99, ".")}\n`);
  lines[0] = `${"a timeout ".padEnd(99, ".")}\n`;
  const block = new TextEncoder().encode(lines.join(""));
  for (let i = 0; i < megabytes; i++) Deno.writeFileSync(`${dir}/${name}`, block, { append: true });
}

/** The median milliseconds of each program as the `"$@"` of a shell line. Runs alternate. */
function race(runs: number, ...entries: [line: string, program: string[]][]): number[] {
  const times = entries.map((): number[] => []);
  for (let run = 0; run <= runs; run++) {
    entries.forEach(([line, program], index) => {
      const args = ["-c", line, "sh", ...program];
      const start = performance.now();
      const { success } = new Deno.Command("sh", { args, cwd: dir, stderr: "inherit" })
        .outputSync();
      if (!success) throw new Error(`${line} failed with ${program.join(" ")}`);
      // The first run warms the caches.
      if (run > 0) times[index].push(performance.now() - start);
    });
  }
  return times.map((each) => each.sort((a, b) => a - b)[runs >> 1]);
}

/** The peak resident MiB of a program that has been piped a whole file, short of its end. */
async function peakMemory([program, ...args]: string[], name: string): Promise<string> {
  const child = new Deno.Command(program, { args, stdin: "piped", stdout: "null" }).spawn();
  await Deno.openSync(`${dir}/${name}`).readable.pipeTo(child.stdin, { preventClose: true });
  const status = await Deno.readTextFile(`/proc/${child.pid}/status`).catch(() => "");
  await child.stdin.close();
  await child.status;
  return (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) / 1024).toFixed(0);
}

function row(name: string, ours: number, peer: string, theirs: number, target = "") {
  const [spoorMs, peerMs] = [ours, theirs].map(Math.round);
  return { case: name, spoorMs, peer, peerMs, ratio: Number((ours / theirs).toFixed(2)), target };
}

try {
  writeLog("small.log", 1);
  writeLog("medium.log", 250);
  writeLog("big.log", 1000);
  Deno.writeTextFileSync(`${dir}/empty.ts`, "");

  const [empty, small, big] = race(
    41,
    ['exec "$@"', [...deno, "empty.ts"]],
    ['exec "$@" small.log', spoor],
    ['exec "$@" big.log', spoor],
  );
  const rows = [
    row("last 10 lines of 1 MB", small, "empty script", empty, "<= 2"),
    row("last 10 lines of 1 GB", big, "empty script", empty, "<= 2"),
  ];
  for (
    const [name, line, target] of [
      ["-n +1 of 1 GB into a pipe", '"$@" -n +1 big.log | cat >/dev/null', "<= 1"],
      ["-n 1000000 of 1 GB into a pipe", '"$@" -n 1000000 big.log | cat >/dev/null'],
      ["-n 1000000 of 1 GB from a pipe", 'cat big.log | "$@" -n 1000000 >/dev/null'],
      ["-n 10 of 1 GB from a pipe", 'cat big.log | "$@" -n 10 >/dev/null'],
    ]
  ) {
    const [ours, gnu] = race(5, [line, spoor], [line, ["tail"]]);
    rows.push(row(name, ours - small, "GNU tail", gnu, target));
  }
  const [grep, piped, json, copy] = race(
    3,
    ['"$@" -n +1 --grep timeout big.log | cat >/dev/null', spoor],
    ['"$@" -n +1 big.log | grep timeout | cat >/dev/null', ["tail"]],
    ['"$@" -n +1 --json big.log | cat >/dev/null', spoor],
    ['"$@" -n +1 big.log | cat >/dev/null', ["tail"]],
  );
  rows.push(row("--grep for a rare word in 1 GB", grep - small, "tail | grep", piped, "<= 2"));
  rows.push(row("--json of 1 GB", json - small, "GNU tail's copy", copy, "<= 12"));
  console.table(rows);
  console.log(`Against GNU tail, spoor's start-up (${small.toFixed(0)} ms) is left out.`);

  const memory = [];
  for (const count of ["+1", "10", "1000000"]) {
    memory.push({
      "peak MiB, from a pipe": `-n ${count}`,
      "250 MB": await peakMemory([...spoor, "-n", count], "medium.log"),
      "1 GB": await peakMemory([...spoor, "-n", count], "big.log"),
      "GNU tail, 1 GB": await peakMemory(["tail", "-n", count], "big.log"),
    });
  }
  console.table(memory);
} finally {
  Deno.removeSync(dir, { recursive: true });
}
