import assert from "node:assert/strict";
import fs from "node:fs";
import { asText, numbered } from "../support.ts";
import { contentOf, image, le32, link, readAt, scattered, seeded, test } from "./support.ts";

const FILES = {
  "var/log/syslog": asText(numbered(3000)),
  "var/log/sparse": scattered(12),
  "var/tiny": "t".repeat(100),
  "var/link": link(`${"./".repeat(100)}tiny`),
};
const PATHS = ["/", "/var", "/var/log", ...Object.keys(FILES)];
const PLAIN = "-t ext4 -O ^metadata_csum";
const damaged = (message) => ({ code: "EIO", message });

/** Everything that can be reached from `path`, with both ends of each file. */
function survey(fileSystem, path = "") {
  return fileSystem.readDir(`${path}/`).map(({ name }) => {
    const child = `${path}/${name}`;
    if (fileSystem.lstat(child).kind === "directory") return [name, survey(fileSystem, child)];
    const file = fileSystem.open(child);
    const ends = [0, Math.max(0, file.stat().size - 512)];
    return [name, ...ends.map((at) => readAt(file, at, 100_000).toString("latin1"))];
  });
}

/** The stretches of the image that say where things are, as position and length. */
function metadataOf(disk) {
  const tables = [
    ...disk.debugfs(PATHS.map((p) => `stat ${p}`)).matchAll(/(?:IND|ETB\d)\):(\d+)/g),
  ];
  const blocks = [
    ...tables.map((match) => match[1]),
    ...PATHS.slice(0, 3).flatMap(disk.blocksOf, disk),
  ];
  return [
    [1024, 0x68],
    [2048, 32],
    ...PATHS.flatMap((path) => [[disk.inodeAt(path), 0x70], [disk.inodeAt(path), 256]]),
    ...blocks.map((block) => [block * 1024, 64]),
  ];
}

for (const flags of ["-t ext2", PLAIN, `${PLAIN},inline_data`, "-t ext4"]) {
  test(`extImage meets seeded damage with data or a clear error: ${flags}`, () => {
    using disk = image(FILES, flags);
    const places = metadataOf(disk);
    disk.age();
    const intact = survey(disk.open());
    const random = seeded(6);
    let noticed = 0;
    for (let round = 0; round < 200; round++) {
      const undo = Array.from({ length: 1 + random(4) }, () => {
        const [start, length] = places[random(places.length)];
        const at = start + random(length);
        return [at, disk.patch(at, [[0, 0xff, random(256)][random(3)]])];
      });
      let found = intact;
      try {
        found = survey(disk.open());
      } catch (error) {
        assert.match(error.code ?? "", /^E(IO|NOENT|NOTDIR|NOTSUP|ISDIR|LOOP|NXIO)$/, error.stack);
        noticed++;
      }
      // With checksums, no damage to metadata gets through as wrong data.
      if (flags === "-t ext4") assert.deepEqual(found, intact, `round ${round}`);
      for (const [at, old] of undo.reverse()) disk.patch(at, old);
    }
    assert.ok(noticed > 20, `${noticed} noticed`);
  });
}

test("extImage says which checksum fails", () => {
  using disk = image(FILES);
  const extentBlock = /ETB0\):(\d+)/.exec(disk.debugfs("stat var/log/sparse"))[1];
  for (
    const [at, message] of [
      [1024 + 0x78, /superblock fails its checksum/],
      [2048 + 0xc, /group 0 fails its checksum/],
      [disk.inodeAt("var/log/sparse") + 4, /inode \d+ fails its checksum/],
      [disk.blocksOf("var")[0] * 1024 + 500, /directory block that fails its checksum/],
      [extentBlock * 1024 + 500, /extent block that fails its checksum/],
    ]
  ) {
    const old = disk.patch(at, "?!");
    assert.throws(() => contentOf(disk.open(), "var/log/sparse"), damaged(message));
    disk.patch(at, old);
  }
});

test("extImage ends an extent tree that points at itself", () => {
  using disk = image(FILES, PLAIN);
  const block = Number(/ETB0\):(\d+)/.exec(disk.debugfs("stat var/log/sparse"))[1]);
  disk.patch(block * 1024, [0x1f30a, 0x10054, 0, 0, block, 0].flatMap(le32));
  assert.throws(() => contentOf(disk.open(), "var/log/sparse"), damaged(/broken extent tree/));
});

test("extImage refuses what would make a reader loop or allocate without end", () => {
  for (
    const [commands, message] of [
      [["ln var var/log/up"], /directory inside itself/],
      [["ln var again"], /one directory under two names/],
      [["ln var/log elsewhere"], /names another as its parent/],
      [["sif var/tiny size 0x100000000"], /claims 4294967296 bytes/],
      [["sif var/tiny size 0xffffffffffffffff"], /impossible size/],
      [["sif var/link size 0x7fffffff"], /link of impossible length/],
      [["sif var/tiny block[0] 99999999"], /block 99999999 leads out of the file system/],
      [["zap_block -f var -o 4 -l 2 0"], /entry of impossible length/],
      [["zap_block -f var -o 32 -l 1 -p 47 0"], /impossible name/],
      [["sif var size 0xfffffc00", "sif var block[0] 0"], /without its first block/],
      [["clri <2>"], /should be the root directory/],
    ]
  ) {
    using disk = image(FILES, "-t ext2");
    disk.debugfs(commands);
    disk.age();
    assert.throws(() => survey(disk.open()), damaged(message));
  }
});

test("extImage bounds the work of a path through a maze of links", () => {
  const maze = Object.fromEntries(
    numbered(30, 0, "hop").map((name, i) => [name, link(`${"d/../".repeat(800)}hop ${i + 1}`)]),
  );
  using disk = image({ "d/file": "", ...maze }, "-t ext2 -b 4096");
  assert.throws(() => disk.open().stat("hop 0"), damaged(/more than 64 MiB of directories/));
});

test("extImage says that an image is cut short", () => {
  using disk = image(FILES);
  fs.truncateSync(disk.path, disk.blocksOf("var/log/syslog").at(-1) * 1024);
  disk.age();
  assert.throws(() => contentOf(disk.open(), "var/log/syslog"), damaged(/cut short/));
});
