// One case of the scale benchmark, in an empty directory: `scale.ts CASE COUNT DIRECTORY`.

import { follow, type Follower, type FollowRecord, watchDir } from "../../mod.ts";
import { peakMiB, sleep } from "./usage.ts";

export interface Result {
  /** In the unit with which the case's name ends. */
  figure: number;
  mib: number;
}

type Case = (count: number) => Promise<number>;
type Log = Pick<Follower<FollowRecord>, "batches">;

const GRACE_MS = 100;
/** Ten times as deep would exceed PATH_MAX. */
const DEEPEST = 1000;
const TREE = { recursive: true, from: "start", rotationGrace: GRACE_MS } as const;
const SAVED = { checkpoint: "state/checkpoint" };

const plain = (n: number) => `${String(n).replace(/\d/g, (digit) => "abcdefghij"[+digit])}.log`;
const lineOf = (n: number) => `${`a line of file ${n} `.padEnd(99, ".")}\n`;

function write(count: number, nameOf: (n: number) => string, header = ""): void {
  for (let n = 0; n < count; n++) {
    const path = `logs/${nameOf(n)}`;
    Deno.mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true });
    Deno.writeTextFileSync(path, header + lineOf(n));
  }
}

/** Takes exactly `count` lines, and no gap. */
async function take(log: Log, count: number): Promise<void> {
  for (const batches = log.batches(); count > 0;) {
    for (const record of (await batches.next()).value!) {
      if (record.kind === "line") count--;
      if (record.kind === "gap" || count < 0) throw new Error(`stray ${JSON.stringify(record)}`);
    }
  }
}

/** Keeps a follower at work until the process ends. */
async function drain(log: Log): Promise<void> {
  for await (const _ of log.batches());
}

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const reading = (nameOf: (n: number) => string, header = ""): Case => (count) => {
  write(count, nameOf, header);
  return seconds(() => take(watchDir("logs", TREE), header ? 2 * count : count));
};

/** One file in each folder. */
const chains = reading((n) => `${Math.floor(n / DEEPEST)}/${"d/".repeat(n % DEEPEST)}app.log`);

/** A tree whose files have all been read. */
async function known(count: number): Promise<Log> {
  write(count, plain);
  const log = watchDir("logs", { ...TREE, ...SAVED });
  await take(log, count);
  return log;
}

const savedBytes = () =>
  Array.from(Deno.readDirSync("state"))
    .reduce((sum, { name }) => sum + Deno.statSync(`state/${name}`).size, 0);

const writtenBytes = () => Number(/wchar: (\d+)/.exec(Deno.readTextFileSync("/proc/self/io"))![1]);

export const CASES: Record<string, Case> = {
  "files with plain names, s": reading(plain),
  "files named job.oN, s": reading((n) => `job.o${n + 1}`),
  "files named app-N.log beside app.log, s": reading((n) => n ? `app-${n}.log` : "app.log"),
  "files with one CSV header, s": reading(plain, "time,level,host,service,message\n"),

  "old files under ignoreOlder, s"(count) {
    write(count, plain);
    for (let n = 1; n < count; n++) Deno.utimeSync(`logs/${plain(n)}`, 1e9, 1e9);
    return seconds(() => take(watchDir("logs", { ...TREE, ignoreOlder: 3_600_000 }), 1));
  },

  async "files that appear later, s"(count) {
    const taken = take(watchDir("logs", TREE), count);
    await sleep(1500); // For the watcher to start.
    write(count, plain);
    return seconds(() => taken);
  },

  async "deleted files leave the checkpoint, s"(count) {
    drain(await known(count));
    await sleep(1500); // For a save.
    const nearlyEmpty = Math.max(savedBytes() / 10, 500);
    for (let n = 0; n < count; n++) Deno.removeSync(`logs/${plain(n)}`);
    return await seconds(async () => {
      while (savedBytes() > nearlyEmpty) await sleep(10);
    }) - GRACE_MS / 1000;
  },

  async "old copies: the start and one rotation, s"(count) {
    const nameOf = (n: number) => n ? `app.log.${n}` : "app.log";
    write(count + 1, (n) => nameOf(count - n));
    let log: Log;
    const start = await seconds(() =>
      take(log = follow("logs/app.log", { from: "start", ...SAVED }), 1)
    );
    for (let n = count; n >= 0; n--) Deno.renameSync(`logs/${nameOf(n)}`, `logs/${nameOf(n + 1)}`);
    Deno.writeTextFileSync("logs/app.log", "new\n");
    return start + await seconds(() => take(log, 1));
  },

  async "unseen copies, s"(count) {
    Deno.writeTextFileSync("logs/app.log", "first\n");
    const log = follow("logs/app.log", { from: "start", ...SAVED });
    await take(log, 1);
    Deno.renameSync("logs/app.log", `logs/app.log.${count + 1}`);
    write(count + 1, (n) => n < count ? `app.log.${count - n}` : "app.log");
    return seconds(() => take(log, count + 1));
  },

  async "folders that are renamed, s"(count) {
    write(count, (n) => `${plain(n)}.d/app.log`);
    const log = watchDir("logs", TREE);
    await take(log, count);
    for (let n = 0; n < count; n++) {
      Deno.writeTextFileSync(`logs/${plain(n)}.d/app.log`, lineOf(n), { append: true });
      Deno.renameSync(`logs/${plain(n)}.d`, `logs/${plain(n)}.done`);
    }
    return seconds(() => take(log, count));
  },

  "folders in chains of 1,000, s": chains,
  "a tenth as many folders in one chain, s": (count) => chains(Math.ceil(count / 10)),

  async "checkpoint with one busy file, KB/s"(count) {
    drain(await known(count));
    await sleep(2000); // The backlog's last save is not counted.
    const [before, line, appends] = [writtenBytes(), lineOf(0), 200];
    const elapsed = await seconds(async () => {
      for (let i = 0; i < appends; i++) {
        Deno.writeTextFileSync(`logs/${plain(0)}`, line, { append: true });
        await sleep(50);
      }
    });
    return (writtenBytes() - before - appends * line.length) / 1000 / elapsed;
  },
};

if (import.meta.main) {
  const [name, count, directory] = Deno.args;
  Deno.chdir(directory);
  for (const folder of ["logs", "state"]) Deno.mkdirSync(folder);
  const result: Result = { figure: await CASES[name](Number(count)), mib: peakMiB() };
  console.log(JSON.stringify(result));
  Deno.exit();
}
