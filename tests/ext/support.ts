// Images for tests: made by mke2fs from a real directory, and changed by debugfs.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { extImage } from "../../lib/ext/mod.ts";
import { lacks, scratch } from "../support.ts";

export const ignore = lacks("mke2fs", "debugfs");

/** `Deno.test`, for a test that needs e2fsprogs. */
export const test = (name, fn) => Deno.test(name, { ignore }, fn);

const FIXED = "-U 5b0c7a52-86d1-4a0e-9d55-3f2a1c64e7b9";

/**
 * An image in a scratch directory. `files` maps names to content, or to a function that makes the
 * file at the path it is given. The originals stay under `source/`.
 */
export function image(files = {}, flags = "-t ext4", size = "8M") {
  const dir = scratch();
  const path = dir.path("disk.img");
  fs.mkdirSync(dir.path("source"));
  for (const [name, content] of Object.entries(files)) {
    dir.write(`source/${name}`, typeof content === "function" ? "" : content);
    if (typeof content === "function") content(dir.path(`source/${name}`));
  }
  const args = [...`-q -F ${FIXED} ${flags}`.split(" "), "-d", dir.path("source"), path, size];
  execFileSync("mke2fs", args, { stdio: "pipe" });
  let staged = 0;

  return {
    dir,
    path,
    open: () => extImage(path),
    /** Runs commands in one `debugfs -w`, and returns what they print. */
    debugfs(...commands) {
      const { stdout, stderr } = spawnSync("debugfs", ["-w", "-f", "-", path], {
        input: commands.flat().join("\n"),
        encoding: "utf8",
      });
      assert.equal(stderr.replace(/^debugfs \d.*\n/, ""), "");
      return stdout;
    },
    /** The command that creates `name`. */
    write(name, content) {
      dir.write(`staged/${++staged}`, content);
      return `write ${dir.path(`staged/${staged}`)} ${name}`;
    },
    /**
     * The commands that give `name` new content and keep its identity. debugfs cannot write to a
     * file that exists, so a new file lends it its blocks.
     */
    rewrite(name, content) {
      const birth = /crtime: (0x\w+)/.exec(this.debugfs(`stat ${name}`))?.[1];
      return [
        this.write("/spare", content),
        ...birth ? [`sif /spare crtime @${Number(birth)}`] : [],
        `copy_inode /spare ${name}`,
        "clri /spare",
        "freei /spare",
        "unlink /spare",
      ];
    },
    /** The byte position of the inode of `name`. */
    inodeAt(name, blockSize = 1024) {
      const [, block, offset] = /block (\d+), offset (\w+)/.exec(this.debugfs(`imap ${name}`));
      return block * blockSize + Number(offset);
    },
    /** The blocks that `name` uses, for data and for finding it. */
    blocksOf(name) {
      return this.debugfs(`blocks ${name}`).split("\n")[1].match(/\d+/g)?.map(Number) ?? [];
    },
    /** Overwrites bytes, and dates the image back so that no reader waits for a writer. */
    patch(position, bytes) {
      const old = writeAt(path, position, bytes);
      this.age();
      return old;
    },
    age: () => fs.utimesSync(path, 1e9, 1e9),
    [Symbol.dispose]: dir[Symbol.dispose],
  };
}

/** Writes into the middle of a file, and returns what was there. */
export function writeAt(path, position, data) {
  const [bytes, old] = [Buffer.from(data), Buffer.alloc(Buffer.from(data).length)];
  const fd = fs.openSync(path, "r+");
  fs.readSync(fd, old, 0, old.length, position);
  fs.writeSync(fd, bytes, 0, bytes.length, position);
  fs.closeSync(fd);
  return old;
}

export const link = (target) => (path) => (fs.rmSync(path), fs.symlinkSync(target, path));

/** A file of `count` short pieces with holes between them, so that each is an extent. */
export const scattered = (count, gap = 8192) => (path) => {
  for (let i = 0; i < count; i++) writeAt(path, i * gap, `piece ${i}\n`);
};

export const rename = (from, to) => [`ln ${from} ${to}`, `unlink ${from}`];

export const le32 = (value) => [value, value >>> 8, value >>> 16, value >>> 24];

/** What an open file holds from `position`, read into a buffer that does not start out as zeros. */
export function readAt(file, position, length) {
  const buffer = Buffer.alloc(length, 0xaa);
  return buffer.subarray(0, file.read(buffer, position));
}

export function contentOf(fileSystem, path) {
  const file = fileSystem.open(path);
  const content = readAt(file, 0, file.stat().size + 1);
  file.close();
  return content;
}

/** A seeded source of whole numbers below the bound that it is given. */
export function seeded(seed) {
  return (bound) => {
    seed = Math.imul(seed, 1664525) + 1013904223 >>> 0;
    return Math.floor(seed / 2 ** 32 * bound);
  };
}
