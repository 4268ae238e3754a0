import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { follow, watchDir } from "../../mod.ts";
import { asText, lacks, numbered, until } from "../support.ts";
import { ignore, image, rename, test } from "./support.ts";

const LOG = "/var/log/syslog";

/** Follows in the background. Lines are noted by their text, other records by their kind. */
function following(start, path, disk, options = {}) {
  const records = start(path, {
    fileSystem: disk.open(),
    from: "start",
    pollInterval: 5,
    ...options,
  });
  const [lines, events] = [[], []];
  const done = (async () => {
    for await (const record of records) {
      if (record.kind === "line") lines.push(record.text);
      else events.push(record);
    }
  })();
  const state = () => JSON.stringify({ lines: lines.slice(-9), events });
  return {
    kinds: () => events.map(({ kind }) => kind),
    async gives(expected) {
      await until(() => lines.length >= expected.length, state);
      assert.deepEqual(lines, expected);
    },
    tells: (kind) => until(() => events.find((event) => event.kind === kind), state),
    async [Symbol.asyncDispose]() {
      await records.return();
      await done;
    },
  };
}

async function linesOf(disk, options) {
  const records = follow(LOG, { fileSystem: disk.open(), live: false, ...options });
  return (await Array.fromAsync(records)).map((record) => record.text);
}

for (const flags of ["-t ext2", "-t ext4", "-t ext4 -O inline_data"]) {
  test(`follow gives each line once while debugfs writes at the same time: ${flags}`, async () => {
    using disk = image({ [LOG]: asText(numbered(2)) }, flags);
    await using log = following(follow, LOG, disk, { pollInterval: 1 });
    for (const count of [3, 12, 200, 201, 900, 3000, 3001, 9000]) {
      disk.dir.write("script", disk.rewrite(LOG, asText(numbered(count))).join("\n"));
      await promisify(execFile)("debugfs", ["-w", "-f", disk.dir.path("script"), disk.path]);
    }
    await log.gives(numbered(9000));
    assert.deepEqual(log.kinds().filter((kind) => kind !== "warning"), []);
  });
}

test("follow finishes a renamed file, and the copies that came and went unseen", async () => {
  using disk = image({ [LOG]: "a\n" });
  await using log = following(follow, LOG, disk);
  await log.gives(["a"]);
  const later = (seconds) => `@${Math.floor(Date.now() / 1000) + seconds}`;
  disk.debugfs(
    disk.rewrite(LOG, "a\nb\n"),
    rename(LOG, `${LOG}.3`),
    disk.write(`${LOG}.2.gz`, gzipSync("c\n")),
    `sif ${LOG}.2.gz mtime ${later(10)}`,
    disk.write(`${LOG}.1`, "d\n"),
    `sif ${LOG}.1 mtime ${later(20)}`,
    disk.write(LOG, "e\n"),
    `sif ${LOG} mtime ${later(30)}`,
  );
  await log.gives(["a", "b", "c", "d", "e"]);
  assert.equal((await log.tells("rotation")).reason, "renamed");
});

test("follow by descriptor stays with the inode", async () => {
  using disk = image({ [LOG]: "a\n" });
  await using log = following(follow, LOG, disk, { by: "descriptor" });
  await log.gives(["a"]);
  disk.debugfs(rename(LOG, "/moved"), disk.write(LOG, "other\n"));
  disk.debugfs(disk.rewrite("/moved", "a\nb\n"));
  await log.gives(["a", "b"]);
});

test("follow reads the rest from the copy after a copy and a truncation", async () => {
  using disk = image({ [LOG]: "first\n" });
  await using log = following(follow, LOG, disk);
  await log.gives(["first"]);
  disk.debugfs(disk.write(`${LOG}.1`, "first\nsecond\n"), disk.rewrite(LOG, "third\n"));
  await log.gives(["first", "second", "third"]);
  assert.equal((await log.tells("rotation")).reason, "truncated");
});

test("follow starts a reused inode from its first byte", async () => {
  for (const [flags, mark] of [["-t ext4", `sif ${LOG} generation 1`], ["-t ext2 -I 128", ""]]) {
    using disk = image({ [LOG]: "old\n" }, flags);
    await using log = following(follow, LOG, disk);
    await log.gives(["old"]);
    disk.debugfs(`rm ${LOG}`, disk.write(LOG, "a longer line\n"), mark);
    await log.gives(["old", "a longer line"]);
    await log.tells("rotation");
  }
});

test("follow waits for a file, and for its return", async () => {
  using disk = image({}, "-t ext2 -I 128");
  await using log = following(follow, "/logs/app", disk);
  disk.debugfs("mkdir logs", disk.write("logs/app", "same\n"));
  await log.gives(["same"]);
  disk.debugfs("rm logs/app");
  await log.tells("removed");
  disk.debugfs(disk.write("logs/app", "next\n"));
  await log.gives(["same", "next"]);
});

test("follow warns of damage and goes on once it is mended, or fails if not live", async () => {
  using disk = image({ [LOG]: "a\n" });
  await using log = following(follow, LOG, disk);
  await log.gives(["a"]);
  const at = disk.inodeAt(LOG) + 4;
  const old = disk.patch(at, [99]);
  assert.match((await log.tells("warning")).message, /fails its checksum/);
  await assert.rejects(linesOf(disk, { from: "start" }), /fails its checksum/);
  disk.patch(at, old);
  disk.debugfs(disk.rewrite(LOG, "a\nb\n"));
  await log.gives(["a", "b"]);
  assert.deepEqual(log.kinds(), ["warning"]);
});

test("watchDir follows the files of a tree in an image, and new ones", async () => {
  using disk = image({ "var/log/a.log": "a1\n", "etc/outside.log": "never\n" });
  await using logs = following(watchDir, "/var/log", disk, { recursive: true });
  await logs.gives(["a1"]);
  disk.debugfs("mkdir var/log/app", disk.write("var/log/app/b.log", "b1\n"));
  await logs.gives(["a1", "b1"]);
  disk.debugfs(
    disk.rewrite("var/log/a.log", "a1\na2\n"),
    rename("var/log/a.log", "var/log/a.log.1"),
    disk.write("var/log/a.log", "a3\n"),
  );
  await logs.gives(["a1", "b1", "a2", "a3"]);
});

Deno.test(
  "follow gives the last lines that e2tail gives",
  { ignore: ignore || lacks("e2tail") },
  async () => {
    for (const flags of ["-r 0", "-t ext3", "-t ext4 -b 4096"]) {
      using disk = image({ [LOG]: asText(numbered(40_000)) }, flags, "16M");
      for (const lastLines of [1, 10, 300]) {
        const expected = execFileSync("e2tail", ["-n", `${lastLines}`, `${disk.path}:${LOG}`]);
        assert.equal(asText(await linesOf(disk, { from: { lastLines } })), `${expected}`);
      }
    }
  },
);
