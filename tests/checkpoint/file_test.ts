import assert from "node:assert/strict";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { Store } from "../../lib/checkpoint/store.ts";
import { hostDisk } from "../../lib/host/disk.ts";
import { container, follow, watchDir } from "../../mod.ts";
import { onWindows } from "../cli/command.ts";
import { scratch, until } from "../support.ts";
import {
  brief,
  catchUp,
  consume,
  followLog,
  saved,
  savedOffset,
  stampOfCheckpoint,
  testBoth,
  watchLogs,
} from "./support.ts";

const LOG = "logs/app.log";

testBoth("the checkpoint is private, and holds no log content", async (open) => {
  using dir = scratch();
  dir.write(LOG, "swordfish\n");
  await catchUp(open, dir);
  assert.equal(saved(dir).version, 2);
  assert.doesNotMatch(dir.read("state.json"), /swordfish/);
  assert.deepEqual(fs.readdirSync(dir.root).sort(), ["logs", "state.json"]);
  if (!onWindows) assert.equal(fs.statSync(dir.path("state.json")).mode & 0o777, 0o600);
});

for (const [name, content] of [["a log", "one\n"], ["an empty log", ""]]) {
  for (const strategy of ["line", "replace"]) {
    testBoth(`runs that find nothing new in ${name} (${strategy}) write nothing`, async (open) => {
      using dir = scratch();
      dir.write(`${LOG}.1`, "old\n");
      dir.write(LOG, content);
      await catchUp(open, dir, { strategy });
      const stamp = stampOfCheckpoint(dir);
      for (let run = 0; run < 3; run++) await catchUp(open, dir, { strategy });
      assert.equal(stampOfCheckpoint(dir), stamp);
    });
  }
}

testBoth("an idle follower writes nothing", async (open) => {
  using dir = scratch();
  dir.write(LOG, "one\n");
  await catchUp(open, dir);
  const stamp = stampOfCheckpoint(dir);
  // Once another follower has made a timed save, this one has had its chance too.
  using other = scratch();
  other.write(LOG, "one\n");
  {
    await using _idle = consume(open(dir, { pollInterval: 5 }));
    await using _busy = consume(open(other));
    await until(() => savedOffset(other) === 4);
  }
  assert.equal(stampOfCheckpoint(dir), stamp);
});

Deno.test("a save syncs the new file, renames it, and syncs the folder", () => {
  using dir = scratch();
  const calls = [];
  const originals = { fsyncSync: fs.fsyncSync, renameSync: fs.renameSync };
  const store = Store.open(hostDisk(), dir.path("state.json"));
  try {
    fs.fsyncSync = (fd) => calls.push(fs.fstatSync(fd).isFile() ? "sync file" : "sync folder");
    fs.renameSync = (...paths) => (calls.push("rename"), originals.renameSync(...paths));
    store.set("directories", "/logs", '{"since":0}');
    store.save();
  } finally {
    Object.assign(fs, originals);
    store.close();
  }
  assert.deepEqual(calls, ["sync file", "rename", ...onWindows ? [] : ["sync folder"]]);
});

Deno.test("what a crash left of a save is no obstacle", async () => {
  using dir = scratch();
  dir.write(LOG, "one\n");
  dir.write("state.json.tmp", '{"spoor":');
  assert.deepEqual(await catchUp(followLog, dir), ["one"]);
  assert.equal(savedOffset(dir), 4);
});

Deno.test("the entry of a file that nobody follows is dropped once it is long gone", async () => {
  using dir = scratch();
  const names = ["long gone", "just gone", "long idle"];
  for (const name of names) {
    dir.write(name, `${name}\n`);
    await Array.fromAsync(
      follow(dir.path(name), { live: false, checkpoint: dir.path("state.json") }),
    );
    if (name.endsWith("gone")) dir.remove(name);
  }
  const state = saved(dir);
  for (const name of ["long gone", "long idle"]) {
    state.files[dir.path(name)].log.generations[0].activeAt -= 8 * 24 * 3600 * 1000;
  }
  dir.write("state.json", JSON.stringify(state));
  dir.write(LOG, "");
  await catchUp(followLog, dir);
  assert.deepEqual(Object.keys(saved(dir).files), [...names.slice(1), LOG].map(dir.path));
});

Deno.test("watchDir drops the entry of a deleted file", async () => {
  using dir = scratch();
  dir.write(LOG, "one\n");
  dir.write("logs/job.log", "done\n");
  await catchUp(watchLogs, dir);
  dir.remove("logs/job.log");
  await using _ = consume(watchLogs(dir, { rotationGrace: 0, pollInterval: 20 }));
  await until(() => Object.keys(saved(dir).files).join() === dir.path(LOG));
});

const RESTORE = /damaged.*restore it from a backup, or delete it/;
const DAMAGE = {
  "is full of NULs": [(good) => "\0".repeat(good.length), RESTORE],
  "is cut short": [(good) => good.slice(0, -20), RESTORE],
  "is empty": [() => "", RESTORE],
  "has a wrong field": [(good) => good.replace('"offset":4', '"offset":-4'), RESTORE],
  "has no id": [(good) => good.replace('"id":', '"di":'), RESTORE],
  "is newer": [(good) => good.replace('"version":2', '"version":3'), /version 3.*upgrade Spoor/],
  "is other JSON": [() => '{"name":"app"}', /no Spoor checkpoint; name another file/],
};

for (const [what, [damage, remedy]] of Object.entries(DAMAGE)) {
  testBoth(`a checkpoint that ${what} is refused and left as it is`, async (open) => {
    using dir = scratch();
    dir.write(LOG, "one\n");
    await catchUp(open, dir);
    const damaged = damage(dir.read("state.json"));
    dir.write("state.json", damaged);
    await assert.rejects(open(dir).next(), ({ message }) => {
      assert.match(message, remedy);
      return message.includes(dir.path("state.json"));
    });
    assert.equal(dir.read("state.json"), damaged);
    assert.deepEqual(fs.readdirSync(dir.root).sort(), ["logs", "state.json"]);
  });
}

Deno.test("a version 1 checkpoint is resumed", { ignore: onWindows }, async () => {
  using dir = scratch();
  const fixture = new URL("fixtures/version_1.json", import.meta.url);
  dir.write("state.json", fs.readFileSync(fixture, "utf8").replaceAll("/srv", dir.root));
  const at = "2026-01-31T12:00:00Z";
  dir.write("logs/app.log.1.gz", gzipSync("one\ntwo\nthree\n"));
  dir.write("logs/app.log", "four\n");
  dir.write("logs/pod.cri", `${at} stdout P a\n${at} stderr F x\n${at} stdout F b\n`);
  dir.write("logs/status.json", "{}");
  const records = await Array.fromAsync(watchDir(dir.path("logs"), {
    live: false,
    checkpoint: dir.path("state.json"),
    select: [
      { match: "*.log" },
      { match: "*.cri", plugins: [container()] },
      { match: "*.json", strategy: "replace" },
    ],
  }));
  const texts = records.filter(({ text }) => text).map(brief);
  assert.deepEqual(texts.sort(), ["ab", "four", "three"]);
  assert.ok(records.every(({ kind }) => kind !== "gap"));
  const { generation } = records.find(({ text }) => text === "three");
  assert.ok(fs.readFileSync(fixture, "utf8").includes(generation));
});
