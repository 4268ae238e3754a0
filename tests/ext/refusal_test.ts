import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { extImage } from "../../lib/ext/mod.ts";
import { scratch } from "../support.ts";
import { contentOf, image, le32, test, writeAt } from "./support.ts";

const MIB = 2 ** 20;
const refused = (message) => ({ code: "ENOTSUP", message });

/** A whole disk with a copy of `disk` at each of `offsets`, and as yet no partition table. */
function wholeDisk(disk, ...offsets) {
  disk.dir.write("whole.img", "");
  const path = disk.dir.path("whole.img");
  for (const offset of offsets) writeAt(path, offset, fs.readFileSync(disk.path));
  return path;
}

function writeBootRecord(path, position, ...slots) {
  slots.forEach(([type, start], i) =>
    writeAt(path, position + 446 + 16 * i, [0, 0, 0, 0, type, 0, 0, 0, ...le32(start / 512)])
  );
  writeAt(path, position + 510, [0x55, 0xaa]);
}

Deno.test("extImage throws at the call for a wrong argument", () => {
  assert.throws(() => extImage(""), /^TypeError: path takes/);
  for (const offset of [-1, 1.5, "512", Infinity]) {
    assert.throws(() => extImage("disk.img", { offset }), /^TypeError: offset takes a whole/);
  }
  assert.throws(() => extImage("disk.img", { ofset: 1 }), /ofset is not an option/);
});

test("extImage does not pass off a missing image as a missing file", () => {
  using disk = image({ log: "text" });
  const fileSystem = disk.open();
  const file = fileSystem.open("log");
  disk.dir.rename("disk.img", "away.img");
  const unreadable = { code: "EIO", message: /cannot read the image .*disk\.img/ };
  assert.throws(disk.open, unreadable);
  assert.throws(() => fileSystem.stat("log"), unreadable);
  assert.throws(() => file.stat(), unreadable);
  assert.throws(() => extImage(disk.dir.root), { code: "EIO", message: /directory/ });
  disk.dir.rename("away.img", "disk.img");
  assert.equal(file.stat().size, 4);
});

Deno.test("extImage names another format, and the remedy", () => {
  using dir = scratch();
  for (
    const [content, message] of [
      [Buffer.from("QFI\xfb\0\0\0\x03", "latin1"), /qcow2.*qemu-img convert -O raw/],
      [gzipSync("anything"), /gzip.*decompress/],
      ["XFSB", /XFS.*mount it/],
      ["", /no ext2, ext3 or ext4 file system at offset 0/],
      ["some text\n".repeat(999), /no ext2, ext3 or ext4 file system at offset 0/],
    ]
  ) {
    dir.write("other", content);
    assert.throws(() => extImage(dir.path("other")), refused(message));
  }
});

test("extImage gives the offsets that work in an MBR disk, logical partitions too", () => {
  using disk = image({ log: "text" }, "-t ext2", "1M");
  const path = wholeDisk(disk, MIB, 5 * MIB, 7 * MIB);
  writeBootRecord(path, 0, [0x83, MIB], [0x82, 2 * MIB], [0x05, 4 * MIB]);
  writeBootRecord(path, 4 * MIB, [0x83, MIB], [0x05, 2 * MIB]);
  writeBootRecord(path, 6 * MIB, [0x83, MIB], [0x05, 2 * MIB]); // It links to itself.
  const advice = refused(/partition table \(MBR\).*: 1048576 or 5242880 or 7340032$/);
  assert.throws(() => extImage(path), advice);
  assert.throws(() => extImage(path, { offset: 2048 }), advice);
  assert.equal(`${contentOf(extImage(path, { offset: 7 * MIB }), "log")}`, "text");
  assert.throws(() => extImage(disk.path, { offset: 512 }), refused(/give no offset/));
});

test("extImage gives the offsets that work in a GPT disk", () => {
  using disk = image({}, "-t ext2", "1M");
  for (const sector of [512, 4096]) {
    const path = wholeDisk(disk, 2 * MIB);
    writeBootRecord(path, 0, [0xee, 512]);
    writeAt(path, sector, "EFI PART");
    writeAt(path, sector + 72, [2, 0, 2 ** 32 - 1, 128].flatMap(le32));
    for (const i of [0, 1]) {
      writeAt(path, 2 * sector + 128 * i, [
        1,
        ...Array(31).fill(0),
        ...le32((i + 1) * MIB / sector),
      ]);
    }
    assert.throws(() => extImage(path), refused(/partition table \(GPT\).*: 2097152$/));
    fs.truncateSync(path, MIB);
    assert.throws(() => extImage(path), refused(/without an ext2, ext3 or ext4 partition/));
  }
});

test("extImage names a feature that it cannot read", () => {
  using disk = image({}, "-t ext2");
  for (
    const [bits, message] of [[0x1, /compression/], [0x1000, /dirdata/], [2 ** 31, /0x80000000/]]
  ) {
    disk.patch(1024 + 0x60, le32(bits | 0x2));
    assert.throws(disk.open, refused(message));
  }
  execFileSync("mke2fs", ["-qF", "-O", "journal_dev", disk.path], { stdio: "pipe" });
  assert.throws(disk.open, refused(/external journal/));
});
