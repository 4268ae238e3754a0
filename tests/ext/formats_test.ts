import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { asText, numbered } from "../support.ts";
import { contentOf, image, link, readAt, scattered, seeded, test, writeAt } from "./support.ts";

const random = seeded(1);
const noise = (length) => Buffer.from(Array.from({ length }, () => 1 + random(255)));
const MANY = numbered(200, 1, "a name that is long enough to fill blocks");

const FILES = {
  ...Object.fromEntries(
    [0, 1, 59, 60, 61, 130, 1024, 4097, 12 * 1024 + 1, 300_000].map((n) => [`size/${n}`, noise(n)]),
  ),
  ...Object.fromEntries(MANY.map((name) => [`many/${name}`, name])),
  "var/log/syslog": asText(numbered(5000)),
  "names/żółć 日本語.log": "unicode",
  [`names/${"n".repeat(255)}`]: "longest",
  "sparse": scattered(400),
  "links/short": link("../var/log/syslog"),
  "links/medium": link(`${"./".repeat(30)}short`),
  "links/long": link(`${"./".repeat(300)}short`),
};

// Small groups with few inodes spread the files over many groups and descriptor blocks.
const SPREAD = "-b 1024 -g 256 -N 512";
const META_BG = `${SPREAD} -t ext4 -O meta_bg,^resize_inode,^has_journal`;
const VARIANTS = {
  "revision 0": "-r 0 -b 1024",
  "ext2, 1 KiB blocks": "-t ext2 -b 1024",
  "ext2, 2 KiB blocks, no file types": "-t ext2 -b 2048 -O ^filetype",
  "ext3, 4 KiB blocks, small inodes": "-t ext3 -b 4096 -I 128",
  "ext4, 1 KiB blocks": "-t ext4 -b 1024",
  "ext4, 2 KiB blocks, small inodes": "-t ext4 -b 2048 -I 128",
  "ext4, 4 KiB blocks": "-t ext4 -b 4096",
  "ext4, 64 KiB blocks": "-t ext4 -b 65536 -O ^has_journal,^metadata_csum,inline_data -N 512",
  "ext4 without 64bit and flex_bg": `${SPREAD} -t ext4 -O ^64bit,^flex_bg,^resize_inode`,
  "uninit_bg": `${SPREAD} -t ext4 -O ^metadata_csum,uninit_bg,^resize_inode`,
  "meta_bg": META_BG,
  "meta_bg, a backup in every group": `${META_BG},^sparse_super`,
  "meta_bg, one descriptor a block": `${META_BG} -E desc_size=1024`,
  "meta_bg, sparse_super2": `${META_BG},sparse_super2 -E desc_size=1024`,
  "inline_data": "-t ext4 -O inline_data",
  "inline_data, large inodes": "-t ext4 -O inline_data -I 1024",
  "bigalloc": "-t ext4 -b 1024 -O bigalloc -C 4096",
  "features that reading ignores": "-t ext4 -O metadata_csum_seed,ea_inode,large_dir,casefold",
};

function assertSameTree(fileSystem, source, path = "") {
  const expected = fs.readdirSync(source + path, { withFileTypes: true }).map((entry) => ({
    name: entry.name,
    kind: entry.isFile() ? "file" : entry.isDirectory() ? "directory" : "symlink",
  }));
  const listed = fileSystem.readDir(`${path}/`).filter(({ name }) => name !== "lost+found");
  const byName = (a, b) => a.name < b.name ? -1 : 1;
  assert.deepEqual(listed.sort(byName), expected.sort(byName));
  for (const { name, kind } of expected) {
    const child = `${path}/${name}`;
    assert.equal(fileSystem.lstat(child).kind, kind);
    if (kind === "directory") assertSameTree(fileSystem, source, child);
    else assert.ok(contentOf(fileSystem, child).equals(fs.readFileSync(source + child)), child);
  }
}

for (const [variant, flags] of Object.entries(VARIANTS)) {
  test(`extImage reads what mke2fs was given: ${variant}`, () => {
    using disk = image(FILES, flags, flags.includes("65536") ? "32M" : "16M");
    disk.age();
    assertSameTree(disk.open(), disk.dir.path("source"));
  });
}

test("extImage reads any range of a file", () => {
  for (const flags of ["-t ext2", "-t ext4", "-t ext4 -O inline_data"]) {
    const files = { dense: noise(300_000), sparse: scattered(400), tiny: noise(130) };
    using disk = image(files, flags);
    disk.age();
    for (const name of Object.keys(files)) {
      const [file, whole] = [
        disk.open().open(name),
        fs.readFileSync(disk.dir.path(`source/${name}`)),
      ];
      for (let i = 0; i < 100; i++) {
        const [at, length] = [random(whole.length + 20), random(i % 2 ? 100 : 70_000)];
        assert.ok(
          readAt(file, at, length).equals(whole.subarray(at, at + length)),
          `${name} ${at}`,
        );
      }
    }
  }
});

test("extImage reads an extent tree with two levels below the inode", () => {
  using disk = image({ sparse: scattered(400) });
  assert.match(disk.debugfs("ex sparse"), /^ 2\/ 2 /m);
  disk.age();
  assertSameTree(disk.open(), disk.dir.path("source"));
});

test("extImage reads beyond 4 GiB, through extents and through three levels of pointers", () => {
  const places = [0, 20_000, 400_000, 70e6, 5 * 2 ** 30];
  const huge = (path) => places.forEach((at) => writeAt(path, at, `at ${at}`));
  for (const flags of ["-t ext2 -b 1024", "-t ext4"]) {
    using disk = image({ huge }, flags);
    disk.age();
    const file = disk.open().open("huge");
    assert.equal(file.stat().size, fs.statSync(disk.dir.path("source/huge")).size);
    for (const at of places) assert.equal(`${readAt(file, at, `at ${at}`.length)}`, `at ${at}`);
    assert.deepEqual(readAt(file, 2 ** 32, 5000), Buffer.alloc(5000));
  }
});

test("extImage reads unwritten extents and a final hole as zeros", () => {
  using disk = image({ log: noise(1024) });
  disk.debugfs("fallocate log 1 8", "sif log size 20000");
  assert.match(disk.debugfs("ex log"), /Uninit/);
  for (const block of disk.blocksOf("log").slice(1)) disk.patch(block * 1024, "left over");
  const expected = Buffer.concat([fs.readFileSync(disk.dir.path("source/log"))], 20000);
  assert.ok(contentOf(disk.open(), "log").equals(expected));
});

test("extImage reads an indexed directory with two levels", () => {
  const names = numbered(600, 1, "x".repeat(200));
  using disk = image(Object.fromEntries(names.map((n) => [`big/${n}`, n])), "-t ext4 -N 1000");
  const fileSystem = disk.open();
  assertSameTree(fileSystem, disk.dir.path("source"));
  // Indexing moves every name to another block, under the same reader.
  spawnSync("e2fsck", ["-fyD", disk.path]);
  assert.match(disk.debugfs("htree big"), /Indirect levels: 1/);
  for (const name of names.slice(0, 50)) {
    assert.equal(`${contentOf(fileSystem, `big/${name}`)}`, name);
  }
  assertSameTree(fileSystem, disk.dir.path("source"));
});

test("extImage reads an inline directory that goes on in its attribute", () => {
  using disk = image({ "small/a": "first" }, "-t ext4 -O inline_data");
  const inode = Number(/Inode: (\d+)/.exec(disk.debugfs("stat small/a"))[1]);
  disk.dir.write("entry", Buffer.from([inode, 0, 0, 0, 12, 0, 1, 1, "b".charCodeAt(0), 0, 0, 0]));
  disk.debugfs(`ea_set -f ${disk.dir.path("entry")} small system.data`, "sif small size 72");
  assert.deepEqual(disk.open().readDir("small").map(({ name }) => name), ["a", "b"]);
  assert.equal(`${contentOf(disk.open(), "small/b")}`, "first");
});

test("extImage reads a file system that is mounted, and so needs recovery", () => {
  using disk = image({ log: "flushed\n" });
  disk.debugfs("feature needs_recovery");
  assert.equal(`${contentOf(disk.open(), "log")}`, "flushed\n");
});

test("extImage gives times in milliseconds, beyond 2038 too", () => {
  using disk = image({ log: "" });
  disk.debugfs(
    "sif log mtime 20400102030405",
    `sif log mtime_extra ${678e6 * 4 + 1}`,
    "sif log ctime @1000",
  );
  const { mtime, ctime } = disk.open().stat("log");
  assert.deepEqual([mtime, ctime], [Date.UTC(2040, 0, 2, 3, 4, 5, 678), 1e6]);
});
