import assert from "node:assert/strict";
import fs from "node:fs";
import { hostFileSystem } from "../../lib/host/host.ts";
import { contentOf, image, readAt, rename, test, writeAt } from "./support.ts";

const textOf = (file) => `${readAt(file, 0, 5000)}`;

/**
 * Plays a writer at an exact moment: calls `act` after each read of the image at `position`, with
 * the number of such reads so far. Meanwhile the image looks as if it were written all the time.
 */
function afterReadsAt(position, act) {
  const { open } = hostFileSystem;
  let reads = 0;
  hostFileSystem.open = (path) => {
    const file = open(path);
    return {
      read(buffer, at) {
        const count = file.read(buffer, at);
        if (at === position) act(++reads);
        return count;
      },
      stat: () => ({ ...file.stat(), mtime: Date.now() }),
      close: file.close,
    };
  };
  return { [Symbol.dispose]: () => hostFileSystem.open = open };
}

const once = (position, act) => afterReadsAt(position, (reads) => reads === 1 && act());

test("an open file shows growth, and stays itself through a rename", () => {
  using disk = image({ log: "one\n" });
  const fileSystem = disk.open();
  const file = fileSystem.open("log");
  const { id } = file.stat();
  disk.debugfs(disk.rewrite("log", "one\ntwo\n"), rename("log", "log.1"), disk.write("log", "new"));
  assert.equal(textOf(file), "one\ntwo\n");
  assert.deepEqual(file.stat(), fileSystem.stat("log.1"));
  assert.equal(file.stat().id, id);
  assert.notEqual(fileSystem.stat("log").id, id);
});

for (
  const [sign, flags, mark] of [
    ["generation number", "-t ext2 -I 128", "sif log generation 77"],
    ["creation time", "-t ext4", "sif log crtime @1000"],
  ]
) {
  test(`a reused inode is told by its ${sign}, and the old file is empty`, () => {
    using disk = image({ log: "old\n" }, flags);
    const fileSystem = disk.open();
    const file = fileSystem.open("log");
    const before = file.stat();
    assert.match(disk.debugfs("rm log", disk.write("log", "another\n"), mark), /inode: 12\b/);
    assert.notEqual(fileSystem.stat("log").id, before.id);
    assert.equal(textOf(file), "");
    assert.deepEqual(file.stat(), { ...before, size: 0 });
  });
}

test("a reused inode without a sign is told by having been seen free", () => {
  using disk = image({ log: "old\n" }, "-t ext2 -I 128");
  const fileSystem = disk.open();
  const file = fileSystem.open("log");
  disk.debugfs("rm log");
  assert.equal(textOf(file), "");
  assert.match(disk.debugfs(disk.write("log", "another\n")), /inode: 12\b/);
  const successor = fileSystem.open("log");
  assert.equal(textOf(file), "");
  assert.notEqual(fileSystem.stat("log").id, file.stat().id);
  assert.equal(textOf(successor), "another\n");
});

test("a file that is unlinked but open in the writer stays readable", () => {
  using disk = image({ log: "orphan\n" });
  const file = disk.open().open("log");
  disk.debugfs("sif log links_count 0", "sif log dtime @13", "unlink log");
  assert.equal(textOf(file), "orphan\n");
});

test("a name whose inode is free is missing", () => {
  using disk = image({ log: "text\n" });
  disk.debugfs("kill_file log");
  assert.throws(() => disk.open().open("log"), { code: "ENOENT", message: /not in use/ });
});

test("an image may be replaced by a newer copy, or by another file system", () => {
  using disk = image({ log: "one\n" }, "-t ext2");
  const file = disk.open().open("log");
  disk.dir.copy("disk.img", "copy.img");
  disk.dir.rename("copy.img", "disk.img");
  disk.debugfs(disk.rewrite("log", "one\ntwo\n"));
  assert.equal(textOf(file), "one\ntwo\n");
  disk.debugfs("ssv uuid random");
  assert.equal(textOf(file), "");
});

test("a torn inode is read again", () => {
  using disk = image({ log: "text\n" });
  const at = disk.inodeAt("log");
  const old = disk.patch(at + 4, [99]);
  using _ = once(at, () => writeAt(disk.path, at + 4, old));
  assert.equal(`${contentOf(disk.open(), "log")}`, "text\n");
});

test("blocks that pass to another file during a read are not returned", () => {
  using disk = image({ log: "mine\n" });
  const [file, blocks] = [disk.open().open("log"), disk.blocksOf("log")];
  using _ = once(
    disk.inodeAt("log"),
    () => disk.debugfs("rm log", disk.write("other", "not mine\n"), "sif other generation 1"),
  );
  assert.equal(textOf(file), "");
  assert.deepEqual(disk.blocksOf("other"), blocks);
});

for (
  const [what, early, generation] of [["zeros", "\0\0\0\0\0", 1], ["stale bytes", "stale", 0]]
) {
  test(`data that arrives after its inode is waited for, over ${what}`, () => {
    using disk = image({ log: "text\n" });
    disk.debugfs(`sif log generation ${generation}`);
    const file = disk.open().open("log");
    const at = disk.blocksOf("log")[0] * 1024;
    disk.debugfs("sif log size 10");
    disk.patch(at + 5, early);
    using _ = once(at, () => writeAt(disk.path, at + 5, "more\n"));
    assert.equal(textOf(file), "text\nmore\n");
  });
}

test("zeros that stay are delivered, and waited for only once", () => {
  using disk = image({ log: "text\0\0" });
  let reads = 0;
  using _ = afterReadsAt(disk.blocksOf("log")[0] * 1024, (count) => reads = count);
  const file = disk.open().open("log");
  assert.equal(textOf(file), "text\0\0");
  const before = reads;
  assert.equal(textOf(file), "text\0\0");
  assert.equal(reads, before + 1);
});

test("a file that grows during every read is still read", () => {
  using disk = image({ log: "one\ntwo\nthree\n" }, "-t ext2");
  disk.debugfs("sif log size 4");
  const [file, size] = [disk.open().open("log"), disk.inodeAt("log") + 4];
  using _ = afterReadsAt(
    disk.blocksOf("log")[0] * 1024,
    (reads) => writeAt(disk.path, size, [4 + reads]),
  );
  assert.equal(textOf(file), "one\n");
});

test("damage in an image that is written all the time is reported all the same", () => {
  using disk = image({ log: "text\n" });
  const at = disk.inodeAt("log");
  disk.patch(at + 4, [99]);
  let attempts = 0;
  using _ = afterReadsAt(at, (reads) => attempts = reads);
  assert.throws(() => disk.open().stat("log"), { code: "EIO", message: /e2fsck/ });
  assert.equal(attempts, 6);
});

test("extImage never writes the image", () => {
  using disk = image({ log: "text\n" });
  const before = fs.readFileSync(disk.path);
  assert.equal(`${contentOf(disk.open(), "log")}`, "text\n");
  assert.ok(fs.readFileSync(disk.path).equals(before));
});
