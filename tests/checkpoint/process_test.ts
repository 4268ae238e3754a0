import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { notLinux, printed, recordsOf, run, SPOOR, start } from "../cli/command.ts";
import { lacks, scratch, until } from "../support.ts";
import { busyLog } from "./busy_log.ts";
import { catchUp, followLog, watchLogs } from "./support.ts";

const LOG = "logs/app.log";
const KEEP = ["--checkpoint=state.json", "-n+1"];

const HISTORIES = [
  [["create"], "-F", LOG],
  [["copytruncate"], "-F", LOG],
  [["create", "compress"], "-F", LOG],
  [["create", "compress", "delaycompress"], "--dir=logs"],
  [["copytruncate", "compress"], "--dir=logs"],
];

for (const [seed, [directives, ...args]] of HISTORIES.entries()) {
  const name = `SIGKILL to ${args[0]} under logrotate (${directives.join(", ")}) loses nothing`;
  Deno.test(name, { ignore: lacks("logrotate") }, async () => {
    using dir = scratch();
    await using log = busyLog(dir, LOG, directives);
    // The first position, from before the first rotation.
    await (args[0] === "-F" ? followLog : watchLogs)(dir).return();
    const records = [];
    const launch = () => start(dir, [...KEEP, "--json", ...args]);
    const moments = await fc.sample(fc.noBias(fc.nat(400)), { seed, numRuns: 3 });
    // The long life reaches a timed save.
    for (const moment of moments.toSpliced(2, 0, 1100)) {
      await using spoor = launch();
      await spoor.shows("\n");
      await sleep(moment);
      assert.equal(await spoor.stop("SIGKILL"), "SIGKILL");
      records.push(...recordsOf(spoor.out));
    }
    await log.stop();
    dir.append(LOG, "the end\n");
    await using last = launch();
    await last.shows('"the end"');
    await last.stop();
    records.push(...recordsOf(last.out));

    assert.deepEqual(records.filter(({ kind }) => kind === "gap" || kind === "warning"), []);
    const lines = records.filter(({ kind }) => kind === "line");
    const once = new Map(lines.map((line) => [`${line.generation}:${line.offset}`, line.text]));
    assert.deepEqual([...once.values()], [...log.lines, "the end"]);
    assert.ok(!last.out.includes('"line 1"'), "the last run started from the beginning");
  });
}

Deno.test("a second process is refused, but a killed one blocks nobody", async () => {
  using dir = scratch();
  dir.write(LOG, "one\n");
  dir.write("other.log", "two\n");
  await using first = start(dir, [...KEEP, "-F", LOG]);
  await first.shows("one");
  const { status, out, err } = await run(dir, [...KEEP, "other.log"]);
  assert.deepEqual([status, out], [1, ""]);
  assert.match(err, new RegExp(`checkpoint state.json: process ${first.child.pid} is using it`));
  await first.stop("SIGKILL");
  assert.deepEqual(await run(dir, [...KEEP, "other.log"]), printed("two\n"));
  assert.deepEqual(fs.readdirSync(dir.root).sort(), ["logs", "other.log", "state.json"]);
});

Deno.test("followers of one process share a checkpoint, but not a file in it", async () => {
  using dir = scratch();
  dir.write(LOG, "one\n");
  {
    await using _ = followLog(dir);
    await assert.rejects(followLog(dir).next(), { code: "EBUSY" });
    await assert.rejects(watchLogs(dir).next(), { code: "EBUSY" });
  }
  assert.deepEqual(await catchUp(followLog, dir), ["one"]);
});

const MOUNT_SMALL = 'mount -t tmpfs -o size=64k tmpfs small && exec "$@"';
const cannotMount = notLinux ||
  spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "tmpfs", "/tmp"]).status !== 0;

Deno.test(
  "a full disk is reported, and the last good state kept",
  { ignore: cannotMount },
  async () => {
    using dir = scratch();
    dir.write(LOG, "one\n");
    fs.mkdirSync(dir.path("small"));
    // The mount is private to the command, so the test reaches it through /proc.
    await using spoor = start(dir, ["--checkpoint=small/state.json", "-F", LOG], {
      program: ["unshare", "-rm", "sh", "-c", MOUNT_SMALL, "sh", ...SPOOR],
    });
    await spoor.shows("one\n");
    const small = `/proc/${spoor.child.pid}/cwd/small`;
    const state = () => fs.readFileSync(`${small}/state.json`, "utf8");
    await until(() => state().includes('"offset":4'));
    const good = state();
    assert.throws(() => fs.writeFileSync(`${small}/filler`, new Uint8Array(1 << 20)));
    dir.append(LOG, "two\n");
    await spoor.shows("cannot save checkpoint", "err");
    assert.equal(state(), good);

    fs.rmSync(`${small}/filler`);
    await until(() => state().includes('"offset":8'));
    assert.equal(spoor.out, "one\ntwo\n");
    assert.match(spoor.err, /^spoor: .*state\.json.*no space left.*\n$/i);
  },
);
