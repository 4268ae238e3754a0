// Work is counted in calls to the file system, which a busy machine does not change.

import assert from "node:assert/strict";
import fs from "node:fs";
import { sep } from "node:path";
import { watchDir } from "../../mod.ts";
import { catchUp, watchLogs, withoutEvents } from "../checkpoint/support.ts";
import { consume, spyFileSystem } from "../portable/consumer.ts";
import { onWindows } from "../portable/test.ts";
import { scratch } from "../support.ts";

/** The cost of reading files with these names, and then of resuming after a line more in each. */
async function costOf(names) {
  using dir = scratch();
  let cost = 0;
  const counted = (call, weigh = () => 0) => (path) => {
    cost++;
    const result = call(path);
    cost += weigh(result);
    return result;
  };
  const { counts, fileSystem } = spyFileSystem((real) => ({
    open: counted(real.open),
    stat: counted(real.stat),
    lstat: counted(real.lstat),
    // It makes a call of its own for each folder on the way.
    realPath: counted(real.realPath, (path) => path.split(sep).length),
    readDir: counted(real.readDir, (entries) => entries.length),
  }));
  for (const run of ["first", "second"]) {
    names.forEach((name, i) => dir.append(`logs/${name}`, `${run} line of file ${i}\n`));
    const story = await catchUp(watchLogs, dir, { recursive: true, fileSystem });
    assert.equal(withoutEvents(story).length, names.length);
  }
  return cost + counts.reads;
}

const names = (length, nameOf) => Array.from({ length }, (_, i) => nameOf(i + 1));
const inLetters = (number) => String(number).replace(/\d/g, (digit) => "abcdefghij"[digit]);

for (
  const [what, odd, usual] of [
    [
      "1,000 files named job.o1 to job.o1000 cost about as much as any others",
      names(1000, (i) => `job.o${i}`),
      names(1000, (i) => `${inLetters(i)}.log`),
    ],
    [
      "600 folders within each other cost about as much as side by side",
      names(600, (i) => `${"d/".repeat(i)}app.log`),
      names(600, (i) => `${inLetters(i)}/app.log`),
    ],
  ]
) {
  // Windows has no path that long.
  Deno.test(what, { ignore: onWindows && odd.at(-1).length > 260 }, async () => {
    const [cost, usualCost] = [await costOf(odd), await costOf(usual)];
    assert.ok(cost < 3 * usualCost, `${cost} calls against ${usualCost}`);
  });
}

for (const mode of ["paused", "stopped"]) {
  Deno.test(`8,000 deleted files leave the checkpoint after the grace, ${mode}`, async () => {
    using dir = scratch();
    const files = names(8000, (i) => `logs/${inLetters(i)}.log`);
    for (const file of files) dir.write(file, `${file}\n`);
    fs.mkdirSync(dir.path("state"));
    const options = { from: "start", checkpoint: dir.path("state/file"), rotationGrace: 50 };
    const open = () => consume(watchDir(dir.path("logs"), options));

    await using first = open();
    await first.count(files.length);
    if (mode === "stopped") await first.finish();
    for (const file of files) dir.remove(file);
    await using log = mode === "stopped" ? open() : first;
    let removed = 0;
    await log.until(() => (removed += log.records.at(-1)?.kind === "removed") === files.length);
    await log.idleUntil(() => sizeOf(dir, "state") < 10_000);
    await log.finish();
    assert.ok(sizeOf(dir, "state") < 10_000, `${sizeOf(dir, "state")} bytes are left`);
  });
}

const sizeOf = (dir, folder) =>
  fs.readdirSync(dir.path(folder))
    .reduce((sum, name) => sum + fs.statSync(dir.path(`${folder}/${name}`)).size, 0);
