// Copies that are sorted into a folder for each month or day.

import assert from "node:assert/strict";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { follow } from "../../mod.ts";
import { collect, consume, spyFileSystem } from "../portable/consumer.ts";
import { onWindows } from "../portable/test.ts";
import { asText, numbered, scratch } from "../support.ts";
import { assertStory, nextTick, pastTick, scenario, SEEN_OR_NOT, sh } from "./scenario.ts";

const DAYS = ["2026-11-29", "2026-11-30", "2026-12-01", "2026-12-31", "2027-01-01", "2027-01-02"];
const LAYOUTS = ["Y-M/app-Y-M-D.log", "Y/M/app-Y-M-D.log", "old/Y-M/app.D.log", "Y/M/D/app.log"];
const MOVES = {
  renamed: (dir, to) => dir.rename("app.log", to),
  gzipped: (
    dir,
    to,
  ) => (dir.write(`${to}.gz`, gzipSync(dir.read("app.log"))), dir.remove("app.log")),
  copied: (dir, to) => (dir.copy("app.log", to), dir.write("app.log", "")),
};

/** With this many, they are not watched, but only searched. */
function addManyFolders(dir) {
  for (const month of numbered(40)) dir.write(`1999/${month.slice(5)}/other`, "");
}

function pathOf(layout, date) {
  const [Y, M, D] = date.split("-");
  return layout.replace(/[YMD]/g, (part) => ({ Y, M, D })[part]);
}

for (const [how, move] of Object.entries(MOVES)) {
  scenario(`what is ${how} into dated folders is found`, {
    cases: Object.fromEntries(
      LAYOUTS.flatMap((layout) =>
        Object.entries(SEEN_OR_NOT).map(([pace, step]) => [`${layout} ${pace}`, { layout, step }])
      ),
    ),
  }, async (dir, log, { layout, step }) => {
    const [first, ...days] = DAYS.map((date) => pathOf(layout, date));
    if (step === SEEN_OR_NOT["all at once"]) addManyFolders(dir);
    dir.write("app.log", "old\n");
    move(dir, first);
    nextTick();
    dir.write("app.log", "line 1\n");
    await log.reach("line 1");
    for (const [index, path] of days.entries()) {
      dir.append("app.log", `line ${2 * index + 2}\n`);
      move(dir, path);
      dir.append("app.log", `line ${2 * index + 3}\n`);
      await step(log);
    }
    await log.tells(numbered(2 * days.length + 1));
  });
}

for (const [how, move] of Object.entries(MOVES)) {
  scenario(`what an empty log has had ${how} into dated folders is found, and no other's`, {
    optionsOfTree: { select: [{ match: "app.log" }] },
    cases: { month: "Y/M/app-Y-M-D.log", day: "old/Y-M-D/app.1.log" },
  }, async (dir, log, layout) => {
    if (layout.startsWith("Y")) addManyFolders(dir);
    for (const [index, date] of DAYS.entries()) {
      dir.append("app.log", `line ${index}\n`);
      move(dir, pathOf(layout, date));
      dir.write("app.log", "");
      dir.write(pathOf(layout, date).replace("app", "app-2"), "another's\n");
      if (index > 0) continue;
      dir.write("app-2.log", "");
      await pastTick(dir, "app.log");
      await log.look();
    }
    await log.tells(numbered(DAYS.length - 1));
  });
}

scenario("a link that was at an empty file in a dated folder repeats no older one", {
  entries: ["follow", "list"],
  ignore: onWindows,
}, async (dir, log) => {
  for (const [index, date] of DAYS.entries()) {
    const path = pathOf("Y/M/D/app.log", date);
    dir.write(path, "");
    dir.link("app.log", path);
    nextTick();
    if (index === 2) await log.look();
    dir.append(path, `line ${index - 1}\n`);
    if (date === DAYS.at(-1)) break;
    dir.write(`${path}.gz`, gzipSync(dir.read(path)));
    dir.remove(path);
  }
  await log.tells(numbered(DAYS.length - 2));
});

scenario("a link's targets are of one row though their dates are not padded", {
  entries: ["follow", "list"],
  ignore: onWindows,
}, async (dir, log) => {
  const targets = ["2026-11-30.1", "2026-11-30.2", "2026-12-1.1", "2027-1-1.1", "2027-1-10.1"];
  for (const [index, target] of targets.entries()) {
    dir.write(`app.${target}.log`, `line ${index + 1}\n`);
    dir.link("app.log", `app.${target}.log`);
    if (index === 0) await log.reach("line 1");
  }
  await log.tells(numbered(targets.length));
});

scenario("in a tree, a copy that is gzipped into a dated folder gives no warning", {
  only: ["watchDir", "paused"],
  options: { recursive: true },
}, async (dir, log) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  MOVES.gzipped(dir, "2026/12/24/app-1.log");
  dir.write("app.log", "line 2\n");
  await log.reach("line 2");
  await log.tells(numbered(2));
});

for (const isLink of [false, true]) {
  const name = `the past of a ${isLink ? "link" : "log"} is found in dated folders`;
  Deno.test(name, { ignore: isLink && onWindows }, async () => {
    using dir = scratch();
    const open = (from) => follow(dir.path("app.log"), { from, live: false });
    let cursor;
    addManyFolders(dir);
    for (const [index, date] of DAYS.entries()) {
      const path = pathOf("Y/M/D/app-1.log", date);
      if (isLink) dir.write(path, ""), dir.link("app.log", path);
      dir.append("app.log", `line ${index + 1}\n`);
      const follower = index === 2 ? open("start") : [];
      for await (const record of follower) cursor = follower.cursor(record);
      if (!isLink) dir.rename("app.log", path), dir.write("app.log", "");
    }
    assertStory(await collect(open("oldest")), numbered(6));
    assertStory(await collect(open({ cursor })), numbered(3, 4));
  });
}

Deno.test("of many dated folders, the bygone ones are not looked at again", async () => {
  using dir = scratch();
  const dayOf = (index) => new Date(Date.UTC(2026, 9, index)).toISOString().slice(0, 10);
  const pathAt = (index) => pathOf("Y/M/D/app-1.log", dayOf(index));
  for (let index = 1; index <= 90; index++) dir.write(pathAt(index), `old ${index}\n`);
  const seen = new Set();
  const { fileSystem } = spyFileSystem((real) => ({
    readDir: (path) => (seen.add(path), real.readDir(path)),
  }));
  dir.write("app.log", "line 1\n");
  await using follower = follow(dir.path("app.log"), { from: "start", fileSystem });
  const consumer = consume(follower);
  for (const line of [1, 2, 3, 4]) {
    await consumer.reach(`line ${line}`);
    if (line === 2) seen.clear();
    dir.rename("app.log", pathAt(90 + line));
    dir.write("app.log", `line ${line + 1}\n`);
  }
  assertStory((await consumer.finish()).records, numbered(5));
  assert.ok(seen.has(dir.path("2027/01/02")) && seen.size < 12, [...seen].join());
});

scenario("a link's last folder is found again when it was left just before a stop", {
  entries: ["follow", "list"],
  ignore: onWindows,
}, async (dir, log) => {
  for (const [index, date] of DAYS.entries()) {
    dir.write(pathOf("Y/M/D/app.log", date), `line ${index + 1}\n`);
    dir.link("app.log", pathOf("Y/M/D/app.log", date));
    await log.reach(`line ${index + 1}`);
    await log.look();
  }
  await log.tells(numbered(DAYS.length));
});

Deno.test("thousands of other files in dated folders hide none of a log's past", async () => {
  using dir = scratch();
  for (const [index, date] of DAYS.entries()) {
    dir.write(pathOf("Y/M/D/app-1.log", date), `line ${index + 1}\n`);
    for (let job = 0; job < 1000; job++) dir.write(pathOf(`Y/M/D/job${job}`, date), "");
  }
  dir.write("app.log", "line 7\n");
  const records = await collect(follow(dir.path("app.log"), { from: "oldest", live: false }));
  assertStory(records, numbered(7));
});

scenario("a header hides no first copy in a dated folder", {
  cases: { few: () => {}, many: addManyFolders },
}, async (dir, log, addFolders) => {
  addFolders(dir);
  dir.write("old/2026/12/app-2026-12-23.log", "time,text\nold\n");
  dir.write("app.log", "time,text\n");
  // Both are of one tick that is over. A whole second would pass for a coarse clock's.
  const time = Math.floor(Date.now() / 1000) - 9.5;
  for (const name of ["app.log", "old/2026/12/app-2026-12-23.log"]) {
    fs.utimesSync(dir.path(name), time, time);
  }
  await log.reach("time,text");
  dir.append("app.log", "line 1\n");
  MOVES.copied(dir, "old/2026/12/app-2026-12-24.log");
  dir.append("app.log", "time,text\nline 2\n");
  await log.tells(["time,text", "line 1", "time,text", "line 2"]);
});

scenario("copies are found in one of many folders", {
  optionsOfTree: { recursive: true, select: [{ match: "**/*.log" }] },
}, async (dir, log) => {
  for (const name of numbered(40)) dir.write(`${name}/other`, "");
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (const line of [2, 3]) {
    MOVES.gzipped(dir, `old/app.log-2026010${line}`);
    dir.write("app.log", `line ${line}\n`);
  }
  await log.tells(numbered(3));
});

scenario("a log without lines is copied to dated folders under its very name", {
  cases: { empty: [], header: ["time,text"] },
}, async (dir, log, header) => {
  dir.write("2026-12-19/app.log", "old\n");
  dir.write("app.log", asText(header));
  await pastTick(dir, "app.log");
  await log.look();
  for (const [index, line] of numbered(2).entries()) {
    dir.append("app.log", `${line}\n`);
    MOVES.copied(dir, `2026-12-2${index}/app.log`);
    dir.append("app.log", asText(header));
    nextTick();
  }
  await log.tells([...header, "line 1", ...header, "line 2", ...header]);
});

scenario("such a file is reported if it may as well be another run's log", async (dir, log) => {
  dir.write("app.log", "");
  await pastTick(dir, "app.log");
  await log.look();
  dir.write("2026-12-20/app.log", "anyone's\n");
  dir.append("app.log", "line 1\n");
  await log.reach("line 1");
  dir.append("app.log", "line 2\n");
  await log.tells(["<gap missing>", "line 1", "line 2"]);
});

/** Three rotations over the end of a year, to names that spell the month out. */
async function overNewYear(dir, log, [december, january]) {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  const paths = [`2026-12/app-31-${december}-2026`, `2027-01/app-01-${january}-2027`];
  for (const [index, path] of [...paths, paths[1].replace("app-01", "app-02")].entries()) {
    MOVES.gzipped(dir, `${path}.log`);
    nextTick();
    dir.write("app.log", `line ${index + 2}\n`);
  }
}

scenario("copies are named after the month", async (dir, log) => {
  await overNewYear(dir, log, ["December", "January"]);
  await log.tells(numbered(4));
});

scenario("copies that are named after it in another language are reported", async (dir, log) => {
  await overNewYear(dir, log, ["Dezember", "Januar"]);
  await log.reach("line 4");
  const told = (await log.finish()).map(({ message = "" }) => message).join();
  assert.match(told, /app-0\d-Januar-2027/);
});

const FILED = { dates: (n) => `app.log-2026121${n}`, counters: (n) => `app.log.${n}` };

scenario("a cron job files all but the newest copies in a dated folder", {
  entries: ["follow"],
  cases: FILED,
}, async (dir, log, nameOf) => {
  dir.write("app.log", "line 1\n");
  for (const n of [1, 2, 3, 4]) {
    if (n < 3) await log.reach(`line ${n}`);
    if (n > 1) sh(dir, `mkdir -p old/2026-12; mv ${nameOf(n - 1)} old/2026-12`);
    dir.rename("app.log", nameOf(n));
    nextTick();
    dir.write("app.log", `line ${n + 1}\n`);
  }
  await log.tells(numbered(5));
});

Deno.test("the past has the filed copies before those beside the log", async () => {
  for (const nameOf of Object.values(FILED)) {
    using dir = scratch();
    const names = [`2026-11/${nameOf(1)}`, `2026-12/${nameOf(2)}`, nameOf(3), "app.log"];
    for (const [index, name] of names.entries()) dir.write(name, `line ${index + 1}\n`), nextTick();
    const follower = follow(dir.path("app.log"), { from: "oldest", live: false });
    assertStory(await Array.fromAsync(follower), numbered(4));
  }
});
