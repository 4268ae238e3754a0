import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { hostFileSystem as host } from "../../lib/host/host.ts";
import { scratch, until } from "../support.ts";
import { onWindows, test } from "./test.ts";

const posix = { ignore: onWindows };

test("FileSystem.open reads at any position, and stays with the file", () => {
  using dir = scratch();
  dir.write("a", "0123456789");
  const file = host.open(dir.path("a"));
  const { id } = host.stat(dir.path("a"));
  dir.rename("a", "b");
  dir.write("a", "other");
  const buffer = new Uint8Array(6);
  assert.deepEqual([file.read(buffer.subarray(2), 8), file.read(buffer.subarray(0, 2), 1)], [2, 2]);
  assert.equal(new TextDecoder().decode(buffer), "1289\0\0");
  assert.deepEqual([file.read(buffer, 10), file.read(buffer, 2 ** 40)], [0, 0]);
  assert.deepEqual([file.stat().id, host.stat(dir.path("b")).id], [id, id]);
  assert.notEqual(host.stat(dir.path("a")).id, id);
  file.close();
});

test("FileSystem tells kinds, sizes and times, with and without following links", posix, () => {
  using dir = scratch();
  dir.write("folder/file", "abc");
  dir.link("link", "folder/file");
  execFileSync("mkfifo", [dir.path("fifo")]);
  fs.utimesSync(dir.path("folder/file"), 1000, 1234.5);
  const { kind, size, mtime, ctime } = host.stat(dir.path("link"));
  assert.deepEqual([kind, size, mtime, ctime > mtime], ["file", 3, 1_234_500, true]);
  const entries = host.readDir(dir.root).sort((a, b) => a.name.localeCompare(b.name));
  assert.deepEqual(entries, [
    { name: "fifo", kind: "other" },
    { name: "folder", kind: "directory" },
    { name: "link", kind: "symlink" },
  ]);
  for (const { name, kind } of entries) assert.equal(host.lstat(dir.path(name)).kind, kind);
  assert.equal(host.realPath(dir.path("link")), dir.path("folder/file"));
  assert.equal(host.readLink(dir.path("link")), fs.readlinkSync(dir.path("link")));
});

test("FileSystem errors carry POSIX codes", posix, () => {
  using dir = scratch();
  dir.write("file", "");
  dir.link("loop", "loop");
  for (const method of ["open", "stat", "lstat", "readDir", "realPath", "readLink"]) {
    assert.throws(() => host[method](dir.path("missing")), { code: "ENOENT" }, method);
    assert.throws(() => host[method](dir.path("file/below")), { code: "ENOTDIR" }, method);
  }
  assert.throws(() => host.stat(dir.path("loop")), { code: "ELOOP" });
});

/** Waits until a watcher has reported a write to `name`, which is repeated until then. */
function watching(dir, folder, root) {
  const names = new Set();
  const stop = host.watch(dir.path(folder), {
    changed: (name) => names.add(name),
    failed: assert.fail,
  }, root);
  const hears = (name) =>
    until(() => (dir.append(`${folder}/${name}`, "x"), names.has(name)), () => name);
  return { hears, stop, [Symbol.dispose]: stop };
}

test("FileSystem.watch goes on when a watcher that overlaps it stops", posix, async () => {
  using dir = scratch();
  dir.write("top/sub/file", "");
  dir.link("link", "top/sub");
  const others = [["top", dir.path("top")], ["top/sub", dir.path("top")], ["top/sub"], ["link"], [
    "top",
  ]];
  for (const ours of others) {
    using survivor = watching(dir, ...ours);
    for (const [i, theirs] of others.entries()) {
      const other = watching(dir, ...theirs);
      await other.hears(`theirs${i}`);
      other.stop();
      await survivor.hears(`ours${i}`);
    }
  }
});

test(
  "FileSystem.watch hears a directory that was made again, beside a watcher of the old one",
  posix,
  async () => {
    using dir = scratch();
    dir.write("logs/file", "");
    using old = watching(dir, "logs");
    await old.hears("before");
    dir.remove("logs");
    dir.write("logs/file", "");
    using fresh = watching(dir, "logs");
    await fresh.hears("after");
  },
);

test("FileSystem.watch on Deno gathers the events that come while the thread is busy", {
  ignore: onWindows,
}, async () => {
  using dir = scratch();
  dir.write("logs/first", "");
  const names = [];
  const stop = host.watch(dir.path("logs"), {
    changed: (name) => names.push(name),
    failed: assert.fail,
  });
  try {
    await until(() => (dir.append("logs/first", "x"), names.includes("first")));
    // The system would join equal events that follow each other.
    for (let i = 0; i < 2000; i++) dir.append(`logs/${"ab"[i % 2]}`, "x");
    dir.write("logs/last", "");
    await until(() => names.includes("last"));
  } finally {
    stop();
  }
  const heard = names.filter((name) => name === "a" || name === "b");
  assert.deepEqual(new Set(heard), new Set("ab"));
  if ("Deno" in globalThis) assert.ok(heard.length < 2000, `${heard.length} reports`);
});
