import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { formatOf } from "../../lib/unpack/format.ts";
import { NOT_YET, Unpacked } from "../../lib/unpack/unpacked.ts";
import {
  assertUnpacks,
  begins,
  fileOf,
  flipped,
  log,
  needs,
  pack,
  PACKERS,
  unpack,
} from "../unpack/support.ts";
import { test } from "./test.ts";

const CONTENT = log(20_000);

test("gzip is read without a turn of the event loop", () => {
  const unpacked = new Unpacked(fileOf(gzipSync(CONTENT)), "gzip");
  while (unpacked.verify() === NOT_YET);
  assert.deepEqual(unpacked.verify(), { length: CONTENT.length });
});

for (const [format, command] of Object.entries(PACKERS)) {
  test(`${format} is read, and its damage is found`, needs(command), async () => {
    const bytes = pack(command, CONTENT);
    assert.equal(formatOf(bytes), format);
    const joined = Buffer.concat([bytes, bytes, Buffer.alloc(512)]);
    await assertUnpacks(joined, format, Buffer.concat([CONTENT, CONTENT]));
    for (
      const damaged of [bytes.subarray(0, bytes.length >> 1), flipped(bytes, bytes.length * 4)]
    ) {
      const { content, damage } = await unpack(damaged, format);
      assert.ok(damage && begins(CONTENT, content));
    }
  });
}
