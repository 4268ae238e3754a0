import assert from "node:assert/strict";
import fs from "node:fs";
import { onWindows } from "../portable/test.ts";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { watchDir } from "../../mod.ts";
import { start } from "../cli/command.ts";
import { consume, spyFileSystem } from "../portable/consumer.ts";
import { asText, numbered, scratch, until } from "../support.ts";
import { assertStory, nextTick, scenario, SEEN_OR_NOT, sh, storyOf } from "./scenario.ts";

const only = ["watchDir"];

scenario("a writer that goes on in day.log.1 and day.log.2 is followed", {
  only,
  cases: SEEN_OR_NOT,
}, async (dir, log, step) => {
  dir.write("day.log", "line 1\n");
  await log.reach("line 1");
  dir.append("day.log", "line 2\n");
  for (const index of [1, 2]) {
    nextTick();
    for (const line of numbered(2, 2 * index + 1)) {
      dir.append(`day.log.${index}`, `${line}\n`);
      await step(log);
    }
  }
  await log.tells(numbered(6));
});

scenario("a day that is written and gzipped unseen comes before the next", {
  only,
  needs: ["gzip"],
  cases: { "wholly": 10, "in part": 11 },
}, async (dir, log, firstDay) => {
  dir.write(`app-2026-01-${firstDay}.log`, "line 1\n");
  await log.reach("line 1");
  nextTick();
  dir.append("app-2026-01-11.log", asText(numbered(10_000, 2)));
  sh(dir, "gzip app-2026-01-11.log");
  nextTick();
  dir.write("app-2026-01-12.log", "last\n");
  await log.tells([...numbered(10_001), "last"]);
});

scenario("a writer's first files are gzipped before any of them was followed", {
  only,
  needs: ["gzip"],
}, async (dir, log) => {
  await log.look();
  sh(dir, "for n in 1 2; do echo line $n | gzip > app-2026-01-11-$n.log.gz; done");
  if (log.mode === "paused") await log.look(3);
  dir.write("app-2026-01-11-3.log", "line 3\n");
  await log.tells(numbered(3));
});

scenario("a backlog in app.log, app1.log and app2.log is read oldest first", {
  only,
  cases: { "there at the start": false, "made later": true },
}, async (dir, log, later) => {
  if (later) await log.look();
  for (const [i, name] of ["app.log", "app1.log", "app2.log"].entries()) {
    dir.write(name, asText(numbered(15_000, 1 + 15_000 * i)));
    nextTick();
  }
  await log.tells(numbered(45_000));
});

scenario("a log whose files move to other selected names is read in order", {
  only,
}, async (dir, log) => {
  dir.write("current", "line 1\n");
  await log.reach("line 1");
  for (let i = 0; i < 3; i++) {
    dir.append("current", asText(numbered(15_000, 2 + 15_000 * i)));
    dir.rename("current", `@4000a${i}0f.s`);
    nextTick();
  }
  dir.write("current", "line 45002\n");
  await log.tells(numbered(45_002));
});

scenario("a file that waits for the one before is not passed by the one after", {
  needs: ["sh"],
  only,
}, async (dir, log) => {
  dir.write("app.3.log", "line 1\n");
  await log.reach("line 1");
  dir.write("app.4.log", "line 2\n");
  await log.reach("line 2");
  // The time of the last says that it need not wait.
  sh(dir, "echo line 3 > app.5.log; echo line 4 > app.6.log; touch -d '1 minute' app.6.log");
  await log.reach("line 4");
  await log.tells(numbered(4));
});

scenario("an empty app.log.new that is renamed over the log repeats nothing", {
  needs: ["sh"],
  cases: SEEN_OR_NOT,
}, async (dir, log, step) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (const run of [1, 2]) {
    if (run === 2) dir.rename("app.log.0", "app.log.1");
    dir.append("app.log", `line ${2 * run}\n`);
    for (const script of [": > app.log.new", "ln app.log app.log.0", "mv app.log.new app.log"]) {
      sh(dir, script);
      await step(log);
    }
    dir.append("app.log", `line ${2 * run + 1}\n`);
  }
  await log.tells(numbered(5));
});

scenario("a .tmp file that fills with gzip data is not delivered", {
  cases: {
    "app.log.1.gz.tmp": ["app.log.1", "app.log.1.gz.tmp"],
    "app.log.DATE.tmp": ["app.log.20260105-100000", "app.log.20260105-100000.tmp"],
    "app-DATE.log.gz.tmp": ["app-2026-01-05.log", "app-2026-01-05.log.gz.tmp"],
  },
}, async (dir, log, [copy, temporary]) => {
  dir.write("app.log", asText(numbered(1000)));
  await log.reach("line 1000");
  dir.rename("app.log", copy);
  dir.write("app.log", "line 1001\n");
  await log.reach("line 1001");
  const packed = gzipSync(dir.read(copy));
  for (const [from, to] of [[0, 0], [0, 10], [10, 1000], [1000]]) {
    dir.append(temporary, packed.subarray(from, to));
    await log.look();
  }
  dir.rename(temporary, `${copy}.gz`);
  dir.remove(copy);
  dir.append("app.log", "line 1002\n");
  await log.tells(numbered(1002));
});

scenario("two hard links that are there at the start are one file", {
  only,
  cases: { "with unrelated names": "other.txt", "with related names": "app.log.1767607200" },
}, async (dir, log, link) => {
  dir.write("app.log", "line 1\n");
  fs.linkSync(dir.path("app.log"), dir.path(link));
  await log.reach("line 1");
  dir.append(link, "line 2\n");
  await log.tells(numbered(2));
});

// A stopped follower cannot know that nothing was added before the deletion.
scenario("files that are made, read and deleted in quick succession leave no gap", {
  // It takes an open file to know that nothing was unread.
  ignore: onWindows,
  only: ["watchDir", "paused"],
  cases: {
    "under new names": (line) => line,
    "under the same names": (_, i) => `job ${i}`,
    "under a few names in turn": (line) => `job ${line.match(/\d+/)[0] % 30}`,
  },
}, async (dir, log, nameOf) => {
  for (let round = 0; round < 30; round++) {
    const lines = numbered(10, 1 + 10 * round);
    lines.forEach((line, i) => dir.write(`${nameOf(line, i)}.log`, `${line}\n`));
    for (const line of lines) await log.reach(line);
    lines.forEach((line, i) => dir.remove(`${nameOf(line, i)}.log`));
  }
  assert.deepEqual(storyOf(await log.finish()).sort(), numbered(300).sort());
});

scenario("a deleted file that has to be closed before its grace is over leaves a gap", {
  ignore: onWindows,
  only: ["watchDir", "paused"],
  options: { maxOpenFiles: 1, rotationGrace: 60_000 },
}, async (dir, log) => {
  dir.write("a.log", "a\n");
  await log.reach("a");
  dir.remove("a.log");
  await log.look();
  dir.write("b.log", "b\n");
  await log.reach("b");
  const gaps = (await log.finish()).filter(({ kind }) => kind === "gap");
  assert.deepEqual(gaps.map(({ path }) => path), [dir.path("a.log")]);
});

/** A login record as in `wtmp`: small numbers, and names padded with NULs. */
const LOGIN = "\x07\0\0\0\x67\x12\0\0pts/0".padEnd(44, "\0") + "root".padEnd(340, "\0");

/** Fails rather than crawl through a hole of many gigabytes. */
const { fileSystem: impatient } = spyFileSystem((real) => ({
  open(path) {
    const file = real.open(path);
    let total = 0;
    const read = (buffer, position) => {
      assert.ok((total += buffer.length) < 1 << 26, `too much of ${path} is read`);
      return file.read(buffer, position);
    };
    return { ...file, read };
  },
}));

scenario("binary files are skipped, with one warning each", {
  only,
  cases: { "lastlog begins with a record": LOGIN, "lastlog begins with its hole": "" },
  options: { fileSystem: impatient },
}, async (dir, log, head) => {
  dir.write("wtmp", LOGIN.repeat(20));
  dir.write("lastlog", head);
  fs.truncateSync(dir.path("lastlog"), 200e9);
  dir.append("lastlog", LOGIN);
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  dir.append("wtmp", LOGIN);
  dir.append("app.log", "line 2\n");
  const files = Object.groupBy(await log.finish(), ({ path }) => basename(path));
  assertStory(files["app.log"], numbered(2));
  for (const name of ["wtmp", "lastlog"]) {
    // Warnings are not saved, so the second run may give its own.
    const twice = log.mode === "stopped" && storyOf(files[name] ?? []).length === 2;
    assertStory(files[name] ?? [], Array(twice ? 2 : 1).fill("<warning binary>"));
  }
});

Deno.test("the command leaves out its own output, also after a restart", {
  ignore: onWindows,
}, async () => {
  using dir = scratch();
  dir.write("logs/all.log", "");
  for (const lines of [numbered(3), numbered(3, 4)]) {
    await using spoor = start(dir, ["--dir=logs", "-n+1", "-s.02", "--checkpoint=state.json"], {
      shell: 'exec "$@" >> logs/all.log',
    });
    for (const line of lines) {
      dir.append("logs/app.log", `${line}\n`);
      await until(() => dir.read("logs/all.log").includes(line), () => spoor.err);
    }
    await spoor.stop();
  }
  assert.deepEqual(dir.read("logs/all.log").split("\n").slice(0, 10), [
    ...numbered(6, 1, "logs/app.log: line"),
    "",
  ]);
});

scenario("a log that comes and goes unseen leaves a warning for each copy", {
  only,
  needs: ["gzip"],
  options: { select: (path) => path.endsWith(".log") ? "line" : "ignore" },
}, async (dir, log) => {
  dir.write("app.log", "line 1\n");
  dir.write("old.log.1", "there at the start\n");
  await log.reach("line 1");
  sh(dir, "echo a > job.log.2; gzip job.log.2; echo b > job.log.1; echo c > core.1");
  const warned = (records) =>
    records.filter(({ code }) => code === "unexplained").map(({ path }) => basename(path)).sort();
  await log.until((records) => warned(records).length === 2);
  const records = await log.finish();
  assert.deepEqual([...new Set(warned(records))], ["job.log.1", "job.log.2.gz"]);
  assertStory(records, ["line 1"]);
});

scenario("a renamed folder takes its log's unread generations along, mere headers too", {
  only,
  needs: ["gzip"],
  ignore: onWindows,
  options: { recursive: true },
  cases: { renamed: "mv app.log app.log.1", truncated: "cp app.log app.log.1" },
}, async (dir, log, rotate) => {
  sh(dir, "mkdir a; printf 'head\\nold\\n' > a/app.log.1; printf 'head\\nline 1\\n' > a/app.log");
  await log.reach("line 1");
  const next = (text) =>
    `for i in 3 2 1; do [ ! -e app.log.$i ] || mv app.log.$i app.log.$((i + 1)); done; ${rotate};` +
    `printf '${text}' > app.log;`;
  sh(dir, `echo line 2 >> a/app.log; mv a b; cd b; ${next("head\\n")} ${next("head\\nline 3\\n")}`);
  sh(dir, "gzip b/app.log.2");
  await log.tells(["head", "line 1", "line 2", "head", "head", "line 3"]);
  const later = (await log.finish()).filter(({ text }) => /line [23]/.test(text));
  assert.deepEqual(later.map(({ path }) => path), Array(2).fill(dir.path("b/app.log")));
});

scenario("a file that has moved on is read before the next under its old name, in one tick too", {
  only,
}, async (dir, log) => {
  dir.write("current", "line 1\n");
  await log.reach("line 1");
  dir.append("current", "line 2\n");
  fs.renameSync(dir.path("current"), dir.path("@1.s"));
  dir.write("@2.s", "line 3\n");
  dir.write("current", "line 4\n");
  const now = new Date();
  for (const name of ["@1.s", "@2.s", "current"]) fs.utimesSync(dir.path(name), now, now);
  await log.tells(numbered(4));
});

scenario("a writer that goes on in the next day's folder is read in order, gzipped days too", {
  only,
  needs: ["gzip"],
  options: { recursive: true },
}, async (dir, log) => {
  dir.write("2026/01/30/access.log", "line 1\n");
  await log.reach("line 1");
  for (const [i, day] of ["01/31", "02/01", "02/02"].entries()) {
    nextTick();
    dir.write(`2026/${day}/access.log`, asText(numbered(15_000, 2 + 15_000 * i)));
  }
  sh(dir, "gzip 2026/01/31/access.log");
  await log.tells(numbered(45_001));
});

scenario("gzipped files whose names have no order are read by their mtimes", {
  only,
  needs: ["gzip"],
}, async (dir, log) => {
  dir.write("run-c0ffee12.log", "line 1\n");
  await log.reach("line 1");
  for (const [i, id] of ["f00dface", "beef0001", "0ddba115"].entries()) {
    nextTick();
    dir.write(`run-${id}.log`, `line ${i + 2}\n`);
  }
  sh(dir, "gzip run-f00dface.log run-beef0001.log");
  await log.tells(numbered(4));
});

scenario("a log's copy is known among many files with its header, under any name", {
  only: ["watchDir"],
}, async (dir, log) => {
  for (const name of numbered(20, 1, "idle")) dir.write(name.replace(" ", "-"), "time,text\n");
  dir.write("zebra.csv", "time,text\n");
  await log.until((records) => records.filter(({ text }) => text).length === 21);
  dir.append("zebra.csv", "line 1\n");
  await log.reach("line 1");
  dir.copy("zebra.csv", "saved.csv");
  dir.append("saved.csv", "line 2\n");
  dir.write("zebra.csv", "");
  await log.reach("line 2");
  await log.tells([...Array(21).fill("time,text"), ...numbered(2)]);
});

scenario("one rotated glob gives each log of a folder its own past", {
  only: ["watchDir"],
  options: { from: "oldest", rotated: "old/*" },
}, async (dir, log) => {
  for (const name of ["db.log", "app.log", "app-err.log"]) {
    dir.write(`old/${name}.1`, `${name} 1\n`);
    dir.write(name, `${name} 2\n`);
  }
  const lines = (await log.finish()).filter(({ kind }) => kind === "line");
  assert.equal(lines.length, 6);
  for (const { path, text } of lines) assert.equal(path, dir.path(text.split(" ")[0]));
});

scenario("a resting file with a copy's name gets a line, and is compressed", {
  only: ["watchDir", "stopped"],
  options: { ignoreOlder: 60_000 },
}, async (dir, log) => {
  dir.write("app.log.2026-12-01", "old\n");
  sh(dir, "touch -d 2020-01-01 app.log.2026-12-01");
  await log.look();
  sh(dir, "echo new >> app.log.2026-12-01; gzip app.log.2026-12-01");
  await log.tells(["new"]);
});

scenario("a log that moves and is rotated to a folder keeps that folder once it is back", {
  only: ["watchDir"],
  options: { recursive: true, select: [{ match: "**/*.log" }] },
}, async (dir, log) => {
  dir.write("a/app.log", "line 1\n");
  await log.reach("line 1");
  sh(dir, "mv a b; echo line 2 >>b/app.log; mkdir b/old; mv b/app.log b/old/app.log.1");
  await log.reach("line 2");
  dir.write("b/app.log", "line 3\n");
  await log.reach("line 3");
  sh(dir, "cd b; mv old/app.log.1 old/app.log.3; mv app.log old/app.log.2");
  dir.write("b/old/app.log.1", "line 4\n");
  dir.write("b/app.log", "line 5\n");
  await log.reach("line 5");
  const records = await log.finish();
  assertStory(records, numbered(5));
  assert.equal(records.find(({ text }) => text === "line 4").path, dir.path("b/app.log"));
});

scenario("a deleted log does not claim the copies of a log with a longer name and its header", {
  only: ["watchDir"],
  needs: ["gzip"],
  options: { select: [{ match: ["app.log", "app-2.log"] }] },
}, async (dir, log) => {
  dir.write("app-2.log", "time,text\nline 1\n");
  dir.write("app.log", "time,text\nanother's line\n");
  await log.until((records) => records.filter(({ text }) => text).length === 4);
  nextTick();
  sh(dir, "mkdir old; rm app.log; gzip <app-2.log >old/app-2.3.log.gz");
  sh(dir, "echo time,text | gzip >old/app-2.2.log.gz");
  dir.write("old/app-2.1.log", "time,text\nline 2\n");
  dir.write("app-2.log", "time,text\nline 3\n");
  await log.reach("line 3");
  const own = (await log.finish()).filter(({ path }) => basename(path) === "app-2.log");
  const header = "time,text";
  assertStory(own, [header, "line 1", header, header, "line 2", header, "line 3"]);
});

scenario("a log among hundreds of relatives is rotated, and each is read once", {
  only,
}, async (dir, log) => {
  const others = numbered(300, 1, "other");
  for (const [index, line] of others.entries()) dir.write(`app-${index + 1}.log`, `${line}\n`);
  dir.write("app.log", "line 1\n");
  await log.until((records) => storyOf(records).length === 301);
  dir.append("app.log", "line 2\n");
  dir.rename("app.log", "app.log.1");
  dir.write("app.log", "line 3\n");
  const story = storyOf(await log.finish());
  assert.deepEqual(story.filter((text) => !others.includes(text)), numbered(3));
  assert.deepEqual(story.filter((text) => others.includes(text)).sort(), others.sort());
});

Deno.test("a numbered log that is made between the first scan and the first look is read", async () => {
  using dir = scratch();
  dir.write("app-1.log", "one\n");
  fs.utimesSync(dir.path("app-1.log"), 1e9, 1e9);
  dir.write("app.log", "main\n");
  function select(path) {
    if (!fs.existsSync(dir.path("app-2.log")) && path === "app-1.log") {
      dir.write("app-2.log", "two\n");
    }
    return "line";
  }
  await using follower = watchDir(dir.root, { from: "start", select });
  const { records } = await consume(follower).finish();
  assert.deepEqual(storyOf(records).sort(), ["main", "one", "two"]);
});

scenario("what is added to a file that was too old comes, whatever is done to it next", {
  only,
  needs: ["gzip"],
  options: { ignoreOlder: 86_400_000, recursive: true },
  cases: {
    "gzipped": "gzip a/job-20261220.log",
    "rotated": "mv a/job-20261220.log a/job-20261220.log.1",
    "moved with its folder, and old again": "touch -d '3 days ago' a/*; mv a b",
  },
}, async (dir, log, then) => {
  sh(dir, "mkdir a; seq 3 > a/job-20261220.log; touch -d '9 days ago' a/*");
  await log.look();
  sh(dir, `echo new >> a/job-20261220.log; ${then}`);
  await log.tells(["new"]);
});

Deno.test("a directory is moved to another disk, and a link is left in its place", async () => {
  using dir = scratch();
  const options = { from: "start", live: false, rotationGrace: 0, checkpoint: dir.path("state") };
  const run = () => Array.fromAsync(watchDir(dir.path("logs"), options));
  sh(dir, "mkdir logs; echo old >logs/app.log.1; echo line 1 >logs/app.log");
  assertStory(await run(), ["line 1"]);
  sh(dir, "cp -a logs disk; rm -r logs; ln -s disk logs; echo line 2 >>logs/app.log");
  assertStory([...await run(), ...await run()], ["line 2"]);
});

Deno.test("a file that rested keeps its place through a run that may not read it", async () => {
  using dir = scratch();
  const options = { from: "start", live: false, ignoreOlder: 1e6, checkpoint: dir.path("state") };
  const run = (more) => Array.fromAsync(watchDir(dir.path("logs"), { ...options, ...more }));
  sh(dir, "mkdir logs; echo old >logs/app.log; touch -t 202001010000 logs/app.log");
  assertStory(await run(), []);
  dir.append("logs/app.log", "line 1\n");
  const { fileSystem } = spyFileSystem(() => ({
    open() {
      throw Object.assign(new Error("permission denied"), { code: "EACCES" });
    },
  }));
  assertStory(await run({ fileSystem }), ["<warning unreadable>"]);
  assertStory(await run(), ["line 1"]);
});

scenario("a start in the past reads the copies of a log that is not there yet", {
  only,
  options: { from: "oldest", select: [{ match: "*.log" }] },
}, async (dir, log) => {
  dir.write("0.log.20260101-000000", "line 1\n");
  await log.look();
  dir.write("0.log", "line 2\n");
  await log.tells(numbered(2));
});
