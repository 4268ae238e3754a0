// Only `node:` modules, so Node and Bun can use these too.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execSync } from "node:child_process";
import { NOT_YET, Unpacked, WAITING } from "../../lib/unpack/unpacked.ts";
import { lacks, scratch } from "../support.ts";

/** For each format, a command that packs `app.log` to standard output. */
export const PACKERS = {
  gzip: "gzip -c app.log",
  zstd: "zstd -c app.log",
  zip: "zip -q out app.log && cat out.zip",
  bzip2: "bzip2 -1c app.log",
  xz: "xz -1c app.log",
};

/** The options of a test that runs `command`. */
export const needs = (command) => ({ ignore: lacks(command.split(" ")[0]) });

export function pack(command, content) {
  using dir = scratch();
  dir.write("app.log", content);
  return execSync(command, { cwd: dir.root, maxBuffer: Infinity });
}

export function random(seed) {
  return (below) => {
    seed = Math.imul(seed, 1664525) + 1013904223 >>> 0;
    return Math.floor(seed / 2 ** 32 * below);
  };
}

/** Lines of about 40 bytes. */
export function log(lines, seed = 1) {
  const next = random(seed);
  const line = (_, i) =>
    `${i} GET /items/${next(1e6)} ${[200, 404][next(2)]} took ${next(900)}ms\n`;
  return Buffer.from(Array.from({ length: lines }, line).join(""));
}

/** An open file in memory that counts the bytes read. A read throws `error` while that is set. */
export function fileOf(bytes) {
  return {
    bytesRead: 0,
    closed: false,
    error: undefined,
    read(buffer, position) {
      assert.ok(!this.closed);
      if (this.error) throw this.error;
      const part = bytes.subarray(position, position + buffer.length);
      buffer.set(part);
      this.bytesRead += part.length;
      return part.length;
    },
    stat: () => ({ size: bytes.length }),
    close() {
      this.closed = true;
    },
  };
}

/** Calls `step` as the engine does, until it has an answer. */
export async function finish(step) {
  for (;;) {
    const result = step();
    if (result === WAITING) await new Promise((resolve) => setTimeout(resolve, 1));
    else if (result !== NOT_YET) return result;
  }
}

export async function readAt(unpacked, position, length) {
  const buffer = Buffer.alloc(length);
  return buffer.subarray(0, await finish(() => unpacked.read(buffer, position)));
}

/** The verdict on `bytes`, with the content that it allows. */
export async function unpack(bytes, format) {
  const unpacked = new Unpacked(fileOf(bytes), format);
  const { length, damage } = await finish(() => unpacked.verify());
  const content = await readAt(unpacked, 0, length);
  unpacked.close();
  assert.equal(content.length, length);
  return { content, damage };
}

export const begins = (whole, part) => whole.subarray(0, part.length).equals(part);

export async function assertUnpacks(bytes, format, expected, expectedDamage) {
  const { content, damage } = await unpack(bytes, format);
  assert.deepEqual([damage, content.length], [expectedDamage, expected.length]);
  assert.ok(content.equals(expected));
}

export function flipped(bytes, bit) {
  const copy = Buffer.from(bytes);
  copy[bit >> 3] ^= 1 << (bit & 7);
  return copy;
}
