import assert from "node:assert/strict";
import fs from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { asText, lacks, numbered, scratch, until } from "../support.ts";
import {
  abortAt,
  catchUp,
  consume,
  followLog,
  saved,
  testBoth,
  watchLogs,
  withoutEvents,
} from "./support.ts";

const LOG = "logs/app.log";

/** A folder whose log has been read to its end. */
async function afterFirstRun(open) {
  const dir = scratch();
  dir.write(LOG, "one\ntwo\n");
  assert.deepEqual(await catchUp(open, dir), ["one", "two"]);
  return dir;
}

testBoth("the checkpoint overrides `from`", async (open) => {
  using dir = await afterFirstRun(open);
  for (const from of ["start", "end", { lastLines: 3 }]) {
    dir.append(LOG, "new\n");
    assert.deepEqual(await catchUp(open, dir, { from }), ["new"]);
  }
});

const ROTATIONS = {
  renamed: (dir) => dir.rename(LOG, `${LOG}.1`),
  "renamed to a date": (dir) => dir.rename(LOG, "logs/app-2026-01-31.log"),
  copied: (dir) => dir.copy(LOG, `${LOG}.1`),
  gzipped(dir) {
    dir.write(`${LOG}.1.gz`, gzipSync(dir.read(LOG)));
    dir.remove(LOG);
  },
};

for (const [how, rotate] of Object.entries(ROTATIONS)) {
  testBoth(`a log that was ${how} meanwhile is finished first`, async (open) => {
    using dir = await afterFirstRun(open);
    dir.append(LOG, "three\n");
    rotate(dir);
    dir.write(LOG, "four, which is longer than all before it\n");
    const [old, event, ...rest] = await catchUp(open, dir);
    assert.deepEqual([old, rest], ["three", ["four, which is longer than all before it"]]);
    assert.match(event, /^<rotation/);
    assert.deepEqual(await catchUp(open, dir), []);
  });
}

const needsLogrotate = { ignore: lacks("logrotate") };

for (const mode of ["create", "copytruncate", "create compress", "copytruncate compress"]) {
  testBoth(`three runs of logrotate (${mode}) are read in order`, needsLogrotate, async (open) => {
    using dir = await afterFirstRun(open);
    const lines = numbered(4);
    for (const line of lines) {
      dir.append(LOG, `${line}\n`);
      if (line !== lines.at(-1)) dir.logrotate(LOG, ...mode.split(" "));
    }
    // Each run takes one record, so the generations in between are resumed too.
    const seen = [];
    for (let run; (run = await abortAt(1, open, dir, { live: false })).length > 0;) {
      assert.ok(seen.push(...run) < 20, `${seen}`);
    }
    assert.deepEqual(
      seen.map((each) => each.replace(/^<rotation.*/, "|")),
      lines.flatMap((line) => ["|", line]).slice(1),
    );
  });
}

testBoth("a deleted generation gives a gap, then what is left", needsLogrotate, async (open) => {
  using dir = await afterFirstRun(open);
  for (const line of numbered(4)) {
    dir.append(LOG, `${line}\n`);
    dir.logrotate(LOG, "create", "compress", "rotate 2");
  }
  const seen = await catchUp(open, dir);
  assert.match(seen[0], /^<gap/);
  assert.deepEqual(withoutEvents(seen), ["line 3", "line 4"]);
  assert.deepEqual(await catchUp(open, dir), []);
});

testBoth("a renamed file that was still draining is resumed", async (open) => {
  using dir = await afterFirstRun(open);
  const options = { rotationGrace: 60_000 };
  dir.rename(LOG, `${LOG}.1`);
  dir.write(LOG, "new\n");
  assert.deepEqual(await catchUp(open, dir, options), ["<rotation renamed>", "new"]);
  dir.append(`${LOG}.1`, "late\n");
  dir.append(LOG, "newer\n");
  assert.deepEqual(await catchUp(open, dir, options), ["late", "newer"]);
});

testBoth("a restored copy of the folder repeats nothing", async (open) => {
  using dir = await afterFirstRun(open);
  dir.rename(LOG, `${LOG}.1`);
  dir.write(LOG, "three\n");
  await catchUp(open, dir);
  dir.rename("logs", "backup");
  fs.cpSync(dir.path("backup"), dir.path("logs"), { recursive: true });
  dir.append(LOG, "four\n");
  assert.deepEqual(await catchUp(open, dir), ["four"]);
});

testBoth("a log that appeared meanwhile is read from byte 0", async (open) => {
  using dir = scratch();
  const options = { from: "end", mustExist: false };
  fs.mkdirSync(dir.path("logs"));
  assert.deepEqual(await catchUp(open, dir, options), []);
  dir.write(LOG, "one\n");
  assert.deepEqual(await catchUp(open, dir, options), ["<appeared>", "one"]);
});

testBoth("an unfinished line is delivered whole by the next run", async (open) => {
  using dir = scratch();
  dir.write(LOG, "one\ntw");
  assert.deepEqual(await abortAt(1, open, dir), ["one"]);
  dir.append(LOG, "o\n");
  assert.deepEqual(await catchUp(open, dir), ["two"]);
});

testBoth("UTF-16 is resumed as UTF-16", async (open) => {
  using dir = scratch();
  const append = (text) => fs.appendFileSync(dir.path(LOG), text, "utf16le");
  dir.write(LOG, "");
  append("\ufeffone\r\n");
  assert.deepEqual(await catchUp(open, dir), ["one"]);
  append("日本語\r\n");
  assert.deepEqual(await catchUp(open, dir), ["日本語"]);
});

testBoth("replace delivers only what changed since it was handled", async (open) => {
  using dir = scratch();
  const options = { strategy: "replace" };
  dir.write(LOG, "first");
  for await (const _ of open(dir, { ...options, live: false })) break;
  assert.deepEqual(await catchUp(open, dir, options), ["first"]);
  dir.write(LOG, "first");
  assert.deepEqual(await catchUp(open, dir, options), []);
  dir.write(LOG, "second");
  assert.deepEqual(await catchUp(open, dir, options), ["second"]);
});

Deno.test("follow: a generation keeps its id across runs and rotations", async () => {
  using dir = scratch();
  dir.write(LOG, "one\n");
  const uncommitted = () => Array.fromAsync(followLog(dir, { live: false, commit: "manual" }));
  const [before] = await uncommitted();
  ROTATIONS.gzipped(dir);
  dir.write(LOG, "two\n");
  const after = await uncommitted();
  assert.deepEqual(after[0], before);
  assert.notEqual(after.at(-1).generation, before.generation);
  assert.deepEqual(await uncommitted(), after);
});

Deno.test("watchDir: a file that moved inside the tree keeps its position", async () => {
  using dir = scratch();
  const options = { recursive: true };
  dir.write(LOG, asText(numbered(3)));
  await catchUp(watchLogs, dir, options);
  dir.rename(LOG, "logs/old/moved.txt");
  dir.append("logs/old/moved.txt", "line 4\n");
  const seen = await catchUp(watchLogs, dir, options);
  assert.deepEqual(seen.sort(), ["<appeared>", "<removed>", "line 4"]);
});

Deno.test("watchDir: a checkpoint inside the folder is not followed", async () => {
  using dir = scratch();
  const options = { checkpoint: dir.path("logs/state.json") };
  dir.write(LOG, "one\n");
  assert.deepEqual(await catchUp(watchLogs, dir, options), ["one"]);
  await using consumer = consume(watchLogs(dir, options));
  // A new file makes the follower save while it watches.
  dir.write("logs/other.log", "two\n");
  await consumer.sees("two");
  dir.append(LOG, "three\n");
  await consumer.sees("three");
  assert.deepEqual(consumer.seen, ["<appeared>", "two", "three"]);
});

testBoth(
  "a copy that was long idle when it was read may be deleted before the next run",
  async (open) => {
    using dir = await afterFirstRun(open);
    const options = { rotationGrace: 200 };
    dir.append(LOG, "three\n");
    dir.rename(LOG, `${LOG}.1`);
    dir.write(LOG, "four\n");
    const renamedAt = Date.now();
    // Deno gives the time of a rename in whole seconds.
    await until(() => Date.now() > renamedAt + 1000 + options.rotationGrace);
    assert.deepEqual(await catchUp(open, dir, options), ["three", "<rotation renamed>", "four"]);
    dir.remove(`${LOG}.1`);
    dir.append(LOG, "five\n");
    assert.deepEqual(await catchUp(open, dir, options), ["five"]);
  },
);

Deno.test("watchDir: runs that are shorter than the grace drop a deleted log after a week", async () => {
  using dir = scratch();
  const known = () => Object.keys(saved(dir).files).map((path) => basename(path)).sort();
  for (const name of ["gone.log", "just gone.log", "kept.log"]) {
    dir.write(`logs/${name}`, `${name}\n`);
  }
  await catchUp(watchLogs, dir);
  dir.remove("logs/gone.log"), dir.remove("logs/just gone.log");
  await catchUp(watchLogs, dir);
  await catchUp(watchLogs, dir);
  assert.deepEqual(known(), ["gone.log", "just gone.log", "kept.log"]);
  const state = saved(dir);
  state.files[dir.path("logs/gone.log")].log.goneAt -= 8 * 24 * 3600 * 1000;
  dir.write("state.json", JSON.stringify(state));
  assert.deepEqual(await catchUp(watchLogs, dir), []);
  assert.deepEqual(known(), ["just gone.log", "kept.log"]);
});

Deno.test("watchDir: a file that a search finds in a short run follows all of the one before", async () => {
  using dir = scratch();
  const day = (number) => `logs/app-2026-01-0${number}.log`;
  dir.write(day(1), "line 1\n");
  dir.write("logs/other.log", asText(numbered(80_000, 1, "other")));
  const seen = [];
  for await (const { text } of watchLogs(dir, { live: false })) {
    seen.push(text);
    if (text !== "line 1") continue;
    dir.append(day(1), "line 2\n");
    dir.write(day(2), "line 3\n");
    // The search for what this had finds the new day.
    dir.write("logs/other.log", "");
  }
  seen.push(...await catchUp(watchLogs, dir));
  assert.deepEqual(seen.filter((text) => text?.startsWith("line")), numbered(3));
});
