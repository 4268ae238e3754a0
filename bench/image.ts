// Reading inside an ext4 image: the last lines of a large file against those of a small one, and
// a full read against debugfs. Needs mke2fs and debugfs, and 1.2 GB in the temporary directory.
//
//   deno run -A bench/image.ts [megabytes]

import { extImage } from "../lib/ext/mod.ts";
import { follow } from "../mod.ts";

const MEGABYTES = Number(Deno.args[0] ?? 500);
const LINE_BYTES = 100;
const env = { PATH: `${Deno.env.get("PATH")}:/usr/sbin:/sbin` };

function run(program: string, ...args: string[]): void {
  const result = new Deno.Command(program, { args, env, stdout: "null" }).outputSync();
  if (!result.success) throw new Error(new TextDecoder().decode(result.stderr));
}

function makeImage(directory: string): string {
  const lines = (count: number) => `${"x".repeat(LINE_BYTES - 1)}\n`.repeat(count);
  Deno.mkdirSync(`${directory}/files`);
  Deno.writeTextFileSync(`${directory}/files/small.log`, lines(1000));
  const megabyte = lines(1e6 / LINE_BYTES);
  for (let i = 0; i < MEGABYTES; i++) {
    Deno.writeTextFileSync(`${directory}/files/large.log`, megabyte, { append: true });
  }
  const [image, size] = [`${directory}/disk.img`, `${Math.ceil(MEGABYTES * 1.2) + 64}M`];
  run("mke2fs", "-q", "-t", "ext4", "-b", "4096", "-d", `${directory}/files`, image, size);
  return image;
}

async function lastLines(image: string, path: string): Promise<void> {
  const options = { fileSystem: extImage(image), live: false, from: { lastLines: 10 } };
  expect((await Array.fromAsync(follow(path, options))).length, 10);
}

async function readAll(image: string, strategy: "bytes" | "line"): Promise<void> {
  const options = { fileSystem: extImage(image), live: false, from: "start", strategy } as const;
  let end = 0;
  for await (const batch of follow("/large.log", options).batches()) {
    const last = batch.at(-1);
    if (last && "end" in last) end = last.end;
  }
  expect(end, MEGABYTES * 1e6);
}

function expect(actual: number, expected: number): void {
  if (actual !== expected) throw new Error(`read ${actual}, expected ${expected}`);
}

/** Prints median times, and ratios to the first. The cases take turns, so noise hits all alike. */
async function compare(rounds: number, cases: Record<string, () => unknown>): Promise<void> {
  const times = Object.values(cases).map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, act] of Object.values(cases).entries()) {
      const start = performance.now();
      await act();
      times[i].push(performance.now() - start);
    }
  }
  const medians = times.map((each) => each.sort((a, b) => a - b)[rounds >> 1]);
  Object.keys(cases).forEach((name, i) =>
    console.log(`| ${name} | ${medians[i].toFixed(2)} | ${(medians[i] / medians[0]).toFixed(2)} |`)
  );
}

const directory = Deno.makeTempDirSync({ prefix: "spoor-bench-" });
try {
  const image = makeImage(directory);
  console.log("| case | median ms | ratio |\n| --- | --: | --: |");
  await compare(201, {
    "last 10 lines of 0.1 MB": () => lastLines(image, "/small.log"),
    [`last 10 lines of ${MEGABYTES} MB`]: () => lastLines(image, "/large.log"),
  });
  await compare(5, {
    [`all ${MEGABYTES} MB, debugfs cat`]: () => run("debugfs", "-R", "cat /large.log", image),
    [`all ${MEGABYTES} MB, Spoor as bytes`]: () => readAll(image, "bytes"),
    [`all ${MEGABYTES} MB, Spoor as lines`]: () => readAll(image, "line"),
  });
} finally {
  Deno.removeSync(directory, { recursive: true });
}
