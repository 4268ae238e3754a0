// Lists of paths, globs, URLs and ignoreOlder.

import assert from "node:assert/strict";
import fs from "node:fs";
import { relative } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { FileTailer, follow, watchDir, watchGlob } from "../../mod.ts";
import { asText, numbered, scratch } from "../support.ts";
import { collect, consume, MODES, spyFileSystem, WATCH_ONLY } from "./consumer.ts";
import { onWindows, test } from "./test.ts";

const sorted = async (follower) => (await collect(follower.lines(assert.fail))).sort();
const named = (dir, ...names) => names.forEach((name) => dir.write(name, `${name}\n`));
const age = (dir, ...names) => names.forEach((name) => fs.utimesSync(dir.path(name), 1e9, 1e9));

test("a file URL does for any path", async () => {
  using dir = scratch();
  named(dir, "a b/ü.log");
  const url = (name) => pathToFileURL(dir.path(name));
  const options = { from: "start", live: false };
  const [{ path }] = await collect(
    follow(url("a b/ü.log"), { ...options, checkpoint: url("state") }),
  );
  assert.equal(path, dir.path("a b/ü.log"));
  assert.ok(fs.existsSync(dir.path("state")));
  for (const each of [watchDir(url("a b"), options), watchGlob(url("a b/*.log"), options)]) {
    assert.deepEqual(await sorted(each), ["a b/ü.log"]);
  }
  using tailer = FileTailer.open(url("a b/ü.log"), { from: "start" });
  assert.deepEqual(tailer.readNewLines(), ["a b/ü.log"]);
  assert.throws(() => follow(new URL("data:,x")), /path takes a path or a file URL/);
});

test("a glob or a URL in place of a path gets a warning that names the right call", async () => {
  using dir = scratch();
  for (
    const [follower, advice] of [[follow(dir.path("*.log")), /watchGlob/], [
      follow("file:///a.log"),
      /new URL/,
    ], [watchDir(dir.path("**/*.log")), /watchGlob/]]
  ) {
    assert.match((await follower.next()).value.message, advice);
    await follower.return();
  }
  await assert.rejects(collect(follow(dir.path("*.log"), { live: false })), /watchGlob/);
});

test("a list follows each path through its rotations, and waits for those that are missing", async () => {
  using dir = scratch();
  named(dir, "one/a.log", "one/other.log", "two/b.log");
  const paths = ["one/a.log", "two/b.log", "two/c.log"].map(dir.path);
  await using log = consume(follow(paths, { from: "start", ...WATCH_ONLY }));
  await log.count(2);
  dir.append("one/a.log", "unread\n");
  dir.rename("one/a.log", "one/a.log.1");
  dir.write("one/a.log", "new\n");
  dir.write("two/c.log", "c\n");
  await log.count(5);
  await log.finish();
  const of = (path) =>
    log.records.filter((each) => each.path === path).map(({ text, kind }) => text ?? kind);
  assert.deepEqual(paths.map(of), [["one/a.log", "unread", "rotation", "new"], ["two/b.log"], [
    "appeared",
    "c",
  ]]);
});

test("a file that moves between the paths of a list, or between globs, comes once", async () => {
  for (const isGlob of [false, true]) {
    for (const target of ["one/b.log", "two/b.log"]) {
      using dir = scratch();
      named(dir, "one/a.log", target, "two/other");
      const { counts, fileSystem } = spyFileSystem();
      const options = { from: "start", fileSystem, ...MODES.polling };
      await using log = consume(
        isGlob
          ? watchGlob([dir.path("one/*.log"), dir.path("two/*.log")], options)
          : follow([dir.path("one/a.log"), dir.path(target)], options),
      );
      await log.count(2);
      const { looks } = counts;
      await log.idleUntil(() => counts.looks > looks + 8);
      dir.rename("one/a.log", target);
      dir.append(target, "moved\n");
      await log.reach("moved");
      await log.finish();
      assert.deepEqual(log.lines.toSorted(), ["moved", "one/a.log", target]);
      assert.equal(log.records.findLast(({ text }) => text).path, dir.path(target));
      // On Windows the file that was overwritten was not held open.
      assert.equal(log.story.join().includes("gap"), onWindows, log.story.join());
    }
  }
});

test("a list may name a log and its copies, and then a rotation repeats nothing", async () => {
  using dir = scratch();
  named(dir, "app.log", "app.log.1");
  dir.write("app.log.2.gz", gzipSync("app.log.2\n"));
  const paths = ["app.log", "app.log.1", "app.log.2.gz"].map(dir.path);
  await using log = consume(follow(paths, { from: "start", ...MODES.polling }));
  await log.count(3);
  dir.rename("app.log.2.gz", "app.log.3.gz");
  dir.rename("app.log.1", "app.log.2");
  dir.rename("app.log", "app.log.1");
  dir.write("app.log", "new\n");
  await log.reach("new");
  assert.deepEqual((await log.finish()).lines.toSorted(), [
    "app.log",
    "app.log.1",
    "app.log.2",
    "new",
  ]);
  assert.ok(!log.story.join().includes("gap"), log.story.join());
});

test("a list has one checkpoint and one pool of handles", async () => {
  using dir = scratch();
  const names = numbered(30, 1, "log").map((name) => `${name}/a.log`);
  named(dir, ...names);
  const { counts, fileSystem } = spyFileSystem();
  const options = {
    from: "start",
    live: false,
    maxOpenFiles: 4,
    fileSystem,
    checkpoint: dir.path("state"),
  };
  assert.deepEqual(await sorted(follow(names.map(dir.path), options)), names.toSorted());
  dir.append(names[7], "more\n");
  assert.deepEqual(await sorted(follow(names.map(dir.path), options)), ["more"]);
  assert.ok(counts.mostHandles <= 5, `${counts.mostHandles} handles`);
  assert.throws(() => follow([]), /not empty/);
  await assert.rejects(collect(follow([dir.path(names[0]), dir.path("no")], { live: false })), {
    code: "ENOENT",
  });
});

test("watchGlob reads what its globs match, and enters no other folder", async () => {
  using dir = scratch();
  const names = ["a.log", "a.txt", "x/b.log", "x/debug.log", "x/y/c.log", "z (x86)/d.log"];
  named(dir, ...names);
  const cases = [
    [["*.log"], [0]],
    [["*/*.log"], [2, 3, 5]],
    [["**/*.log", "!x/y"], [0, 2, 3, 5]],
    [["*.{log,txt}", "x/**/*.log", "x/y/*"], [0, 1, 2, 3, 4]],
    [["**/*.log", "x/*.log", "!**/debug.log"], [0, 2, 4, 5]],
    [["z (x86)/*.log", "a.txt"], [1, 5]],
  ];
  for (const [globs, wanted] of cases) {
    for (const root of [dir.root, relative(process.cwd(), dir.root)]) {
      const spelled = globs.map((glob) =>
        glob.replace(/^!?(?!\*\*\/d)/, (sign) => `${sign}${root}/`).replace(/^.*\/!/, "!")
      );
      assert.deepEqual(
        await sorted(watchGlob(spelled, { live: false })),
        wanted.map((i) => names[i]),
      );
    }
  }
  const listed = [];
  const { fileSystem } = spyFileSystem((spy) => ({
    readDir: (path) => (listed.push(path), spy.readDir(path)),
  }));
  await sorted(watchGlob(dir.path("[x]/*.log"), { live: false, fileSystem, rotated: false }));
  assert.deepEqual([...new Set(listed)].map((path) => relative(dir.root, path)), ["", "x"]);
  assert.throws(() => watchGlob("!a"), /does not start with !/);
  assert.throws(() => watchGlob("*", { recursive: true }), /recursive is not an option/);
});

test("watchGlob tells of a pattern that names a directory", async () => {
  using dir = scratch();
  named(dir, "logs/a.log");
  const records = [];
  for await (const record of watchGlob(dir.path("logs"), { live: false })) records.push(record);
  assert.deepEqual(records.map(({ kind, code }) => [kind, code]), [["warning", "not-a-file"]]);
  for (const glob of [".", "logs/../"]) assert.throws(() => watchGlob(glob), /is a directory/);
});

test("watchGlob finds later folders and rotations, and resumes", async () => {
  using dir = scratch();
  named(dir, "pods/a/0.log");
  const globs = [dir.path("pods/*/*.log"), dir.path("later/*.log")];
  const options = { from: "start", checkpoint: dir.path("state"), ...MODES.watching };
  const log = consume(watchGlob(globs, options));
  await log.count(1);
  named(dir, "pods/b/0.log", "later/c.log");
  await log.count(3);
  await log.finish();
  dir.append("pods/a/0.log", "unread\n");
  dir.rename("pods/a/0.log", "pods/a/0.log.20260101-000000");
  dir.write("pods/a/0.log", "new\n");
  assert.deepEqual((await consume(watchGlob(globs, options)).finish()).lines, ["unread", "new"]);
});

test("! subtracts in match and exclude, and both take absolute globs", async () => {
  using dir = scratch();
  named(dir, "x (1)/a.log", "x (1)/debug.log", "x (1)/c.txt");
  const read = async (options) =>
    (await sorted(watchDir(dir.path("x (1)"), { live: false, ...options }))).map((line) =>
      line.slice(6)
    );
  assert.deepEqual(await read({ select: [{ match: ["*.log", "!debug.log"] }] }), ["a.log"]);
  assert.deepEqual(await read({ select: [{ match: "!debug.log" }] }), ["a.log", "c.txt"]);
  assert.deepEqual(await read({ exclude: ["*.log", "!debug.log"] }), ["c.txt", "debug.log"]);
  assert.deepEqual(await read({ select: [{ match: dir.path("x (1)/*.txt") }] }), ["c.txt"]);
  assert.deepEqual(await read({ exclude: dir.path("x (1)/*.log") }), ["c.txt"]);
});

test("an absolute `rotated` may have brackets", async () => {
  using dir = scratch();
  named(dir, "Program Files (x86)/old/app.log.1", "logs/app.log");
  const options = { from: "oldest", live: false, rotated: dir.path("Program Files (x86)/old/*") };
  const { lines } = await consume(follow(dir.path("logs/app.log"), options)).finish();
  assert.deepEqual(lines, ["Program Files (x86)/old/app.log.1", "logs/app.log"]);
});

const CHANGES = {
  "is added to": (dir) => (dir.append("logs/app.log", "1\n2\n"), ["1", "2"]),
  "is rewritten longer": (
    dir,
  ) => (dir.write("logs/app.log", asText(numbered(9))), ["<gap missing>", ...numbered(9)]),
  "is deleted": (dir) => (dir.remove("logs/app.log"), []),
  "is moved": (
    dir,
  ) => (dir.append("logs/app.log", "1\n"), dir.rename("logs/app.log", "logs/b.log"), ["1"]),
  "is renamed": (dir) => {
    dir.append("logs/app.log", "1\n");
    dir.rename("logs/app.log.1", "logs/app.log.2");
    dir.rename("logs/app.log", "logs/app.log.1");
    dir.write("logs/app.log", "2\n");
    return ["1", "2"];
  },
  "is copied and truncated": (dir) => {
    dir.rename("logs/app.log.1", "logs/app.log.2");
    dir.write("logs/app.log.1.gz", gzipSync("logs/app.log\n1\n"));
    dir.write("logs/app.log", "2, which is longer than before\n");
    return ["1", "2, which is longer than before"];
  },
};

for (const [what, change] of Object.entries(CHANGES)) {
  test(`ignoreOlder: an old file that ${what} gives only what is new`, async () => {
    for (const isStopped of [false, true]) {
      using dir = scratch();
      named(dir, "logs/app.log", "logs/app.log.1", "logs/fresh.log");
      age(dir, "logs/app.log", "logs/app.log.1");
      const options = {
        from: "start",
        ignoreOlder: 60_000,
        checkpoint: dir.path("state"),
        ...MODES.polling,
      };
      let follower = watchDir(dir.path("logs"), options);
      let log = consume(follower);
      await log.reach("logs/fresh.log");
      assert.deepEqual([follower.stats().files, follower.stats().openFiles], [
        1,
        onWindows ? 0 : 1,
      ]);
      if (isStopped) await log.finish();
      const wanted = change(dir);
      if (isStopped) log = consume(follower = watchDir(dir.path("logs"), options));
      log.forget();
      if (wanted.length > 0) await log.reach(wanted.at(-1));
      const { story } = await log.finish();
      assert.deepEqual(story.filter((each) => !/^<(rotation|appeared|removed)/.test(each)), wanted);
    }
  });
}
