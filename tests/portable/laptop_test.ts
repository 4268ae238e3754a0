// What Windows and macOS do differently. Elsewhere, the file system is made to behave so.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join, sep } from "node:path";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { FileTailer, follow, watchDir, watchGlob } from "../../mod.ts";
import { asText, numbered, scratch, until } from "../support.ts";
import { collect, consume, MODES, openWriter, spyFileSystem } from "./consumer.ts";
import { onWindows, test } from "./test.ts";

const blocking = () => spyFileSystem(() => ({ isBlockedByHandles: true }));

/** Runs `script` in another process, with `fs` and in `dir`, and fails if that does. */
function writer(dir, script) {
  const source = `const fs = process.getBuiltinModule("node:fs");
    try { ${script} } catch (error) { fs.writeFileSync("../failure", String(error)); process.exit(1); }`;
  const args = ["Deno" in globalThis ? "eval" : "-e", source];
  const { status } = spawnSync(process.execPath, args, { cwd: dir.path("logs"), stdio: "ignore" });
  assert.equal(status, 0, fs.existsSync(dir.path("failure")) ? dir.read("failure") : "no writer");
}

const ROTATIONS = {
  "renames it to one name twice":
    `fs.renameSync("app.log", "app.log.1"); fs.writeFileSync("app.log", next)`,
  "renames another file over it":
    `fs.writeFileSync("../new", next); fs.renameSync("../new", "app.log")`,
  "deletes it and makes it again": `fs.unlinkSync("app.log"); fs.writeFileSync("app.log", next)`,
};

for (const [what, rotation] of Object.entries(ROTATIONS)) {
  test(`a follower that waits holds nothing, so a writer that ${what} goes on`, async () => {
    for (
      const open of [
        (dir, how) => follow(dir.path("logs/app.log"), how),
        (dir, how) => watchDir(dir.path("logs"), how),
      ]
    ) {
      using dir = scratch();
      dir.write("logs/app.log", "0\n");
      const { counts, fileSystem } = blocking();
      await using log = consume(open(dir, { from: "start", fileSystem, ...MODES.watching }));
      for (const next of ["1", "2", "3"]) {
        await log.count(Number(next));
        // The second time it waits for data, and otherwise for its consumer.
        const { looks } = counts;
        if (next === "2") await log.idleUntil(() => counts.looks > looks + 2);
        assert.equal(counts.handles, 0);
        writer(dir, `const next = "${next}\\n"; ${rotation}`);
      }
      await log.count(4);
      assert.deepEqual((await log.finish()).lines, [..."0123"]);
    }
  });
}

test("a backlog is found again by its content, also in a compressed copy that has moved", async () => {
  using dir = scratch();
  const lines = numbered(60_000);
  dir.write("logs/app.log.1.gz", gzipSync(asText(lines.slice(0, 30_000))));
  dir.write("logs/app.log", asText(lines.slice(30_000)));
  const { counts, fileSystem } = blocking();
  await using log = consume(follow(dir.path("logs/app.log"), { from: "oldest", fileSystem }));
  await log.count(10_000);
  assert.equal(counts.handles, 0);
  writer(dir, `fs.renameSync("app.log.1.gz", "app.log.2.gz")`);
  await log.count(40_000);
  writer(dir, `fs.renameSync("app.log", "app.log.1"); fs.writeFileSync("app.log", "new\\n")`);
  await log.reach("new");
  assert.deepEqual(log.story.filter((each) => each !== "<rotation renamed>"), [...lines, "new"]);
});

test('by: "descriptor" and FileTailer hold nothing either', async () => {
  using dir = scratch();
  dir.write("logs/app.log", "a\n");
  const { counts, fileSystem } = blocking();
  const options = { from: "start", fileSystem };
  await using log = consume(
    follow(dir.path("logs/app.log"), { ...options, by: "descriptor", ...MODES.polling }),
  );
  using tailer = FileTailer.open(dir.path("logs/app.log"), options);
  await log.reach("a");
  assert.deepEqual([tailer.readNewLines(), counts.handles], [["a"], 0]);
  writer(
    dir,
    `fs.renameSync("app.log", "app.log.1"); fs.appendFileSync("app.log.1", "b\\n"); fs.writeFileSync("app.log", "c\\n")`,
  );
  await log.reach("b");
  assert.deepEqual([(await log.finish()).story, tailer.readNewLines()], [["a", "b"], ["b", "c"]]);
});

test("a log that grows while its watcher is silent is polled often, until it is idle", async () => {
  for (
    const open of [
      (dir, how) => follow(dir.path("app.log"), how),
      (dir, how) => watchDir(dir.root, how),
    ]
  ) {
    using dir = scratch();
    const listeners = [];
    const { counts, fileSystem } = spyFileSystem(() => ({
      watch: (_, listener) => (listeners.push(listener), () => {}),
    }));
    using file = openWriter(dir.path("app.log"));
    await using log = consume(open(dir, { fileSystem, pollInterval: 1500 }));
    await log.idleUntil(() => listeners.length > 0 && counts.looks > 4);
    file.write("0\n");
    await log.count(1);
    file.write("1\n");
    await log.count(2);
    // By the usual poll alone, these would take longer than a test may.
    for (let i = 2; i < 40; i++) {
      const { looks } = counts;
      await log.idleUntil(() => counts.looks > looks + 1);
      file.write(`${i}\n`);
      await log.count(i + 1);
      assert.ok(performance.now() < (log.deadline ??= performance.now() + 30_000));
    }
    // Only on close does this watcher report.
    listeners.forEach((listener) => listener.changed("app.log"));
    let [looks, since] = [counts.looks, Date.now()];
    await log.idleUntil(() => {
      if (counts.looks !== looks) [looks, since] = [counts.looks, Date.now()];
      return Date.now() > since + 1000;
    });
  }
});

test("the paths of a tree have one separator", async () => {
  using dir = scratch();
  dir.write("a/b/c.log", "1\n");
  for (
    const each of [
      watchDir(dir.root, { live: false, recursive: true }),
      watchGlob(join(dir.root, "**", "*.log"), { live: false }),
    ]
  ) {
    assert.deepEqual((await collect(each)).map(({ path }) => path), [dir.path("a/b/c.log")]);
  }
  const [{ path }] = await collect(
    watchDir(dir.root.replaceAll(sep, "/"), { live: false, recursive: true }),
  );
  assert.equal(path, dir.path("a/b/c.log").replaceAll(sep, "/"));
});

test("a checkpoint is saved although another program has it open", async () => {
  using dir = scratch();
  const news = (text) => {
    dir.append("app.log", `${text}\n`);
    return collect(
      follow(dir.path("app.log"), { from: "start", live: false, checkpoint: dir.path("c.json") })
        .lines(),
    );
  };
  assert.deepEqual(await news("a"), ["a"]);
  {
    using _scanner = openWriter(dir.path("c.json"), "r");
    assert.deepEqual([await news("b"), await news("c")], [["b"], ["c"]]);
  }
  assert.deepEqual([await news("d"), await news("e")], [["d"], ["e"]]);
});

test("paths that differ in case are one to a checkpoint if they are to the system", async () => {
  using dir = scratch();
  if (!onWindows) {
    const options = { from: "start", live: false, checkpoint: dir.path("c.json") };
    dir.write("a.log", "1\n");
    await collect(follow(dir.path("a.log"), options));
    dir.append("A.log", "2\n");
    return assert.deepEqual(await collect(follow(dir.path("A.log"), options).lines()), ["2"]);
  }
  const [lower, upper] = [dir.root.toLowerCase(), dir.root.toUpperCase()];
  for (const [open, name] of [[watchDir, "logs"], [follow, "logs\\App.log"]]) {
    dir.write("logs/App.log", "a\n");
    const news = (root) =>
      collect(
        open(join(root, name), {
          from: "start",
          live: false,
          checkpoint: join(root, `${open.name}.json`),
        }).lines(),
      );
    assert.deepEqual(await news(lower), ["a"]);
    dir.append("logs/App.log", "b\n");
    assert.deepEqual([await news(upper), await news(dir.root)], [["b"], []]);
  }
  dir.write(`c.json.lock-${process.pid}-0-abcdef`, "");
  await assert.rejects(
    collect(follow(dir.path("logs/App.log"), { checkpoint: dir.path("C.JSON") })),
    { code: "EBUSY" },
  );
  await until(() => fs.readdirSync(dir.root).filter((name) => name.includes("lock")).length === 1);
});
