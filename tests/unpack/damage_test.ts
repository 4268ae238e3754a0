import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Unpacked } from "../../lib/unpack/unpacked.ts";
import {
  assertUnpacks,
  begins,
  fileOf,
  flipped,
  log,
  needs,
  pack,
  PACKERS,
  random,
  readAt,
  unpack,
} from "./support.ts";

const SMALL = log(8);
const LARGE = log(12_000);

async function assertSurvivesFlips(bytes, format, original, bits) {
  for (const bit of bits ?? Array(bytes.length * 8).keys()) {
    const { content, damage } = await unpack(flipped(bytes, bit), format);
    assert.ok(begins(original, content), `bit ${bit} garbles the content`);
    assert.ok(damage || content.length === original.length, `bit ${bit} loses content in silence`);
  }
}

const VARIANTS = [
  ...Object.entries(PACKERS),
  ["zip", "zip -q - - <app.log | cat"],
  ["zip", "zip -q0 - app.log | cat"],
  ["zip", "zip -q0 out app.log && cat out.zip"],
];

for (const [format, command] of VARIANTS) {
  Deno.test(`${command}: no flipped bit garbles a line`, needs(command), async () => {
    await assertSurvivesFlips(pack(command, SMALL), format, SMALL);
  });

  Deno.test(`${command}: every cut is damage`, needs(command), async () => {
    const bytes = pack(command, SMALL);
    for (let length = 0; length < bytes.length; length++) {
      const { content, damage } = await unpack(bytes.subarray(0, length), format);
      assert.match(damage ?? "", /^is cut short/, `at ${length}`);
      assert.ok(begins(SMALL, content));
    }
  });
}

for (const [format, command] of Object.entries(PACKERS)) {
  Deno.test(`${format}: what was verified before the damage is kept`, needs(command), async () => {
    const bytes = pack(command, SMALL);
    const followedBy = (tail) => Buffer.concat([bytes, tail]);
    await assertUnpacks(followedBy(bytes.subarray(0, 9)), format, SMALL, "is cut short");
    await assertUnpacks(followedBy(SMALL), format, SMALL, "is corrupt");
  });

  Deno.test(`${format}: a half-written file reads as a prefix`, needs(command), async () => {
    const bytes = pack(command, LARGE);
    const unpacked = new Unpacked(fileOf(bytes.subarray(0, bytes.length >> 1)), format);
    const content = await readAt(unpacked, 0, LARGE.length);
    unpacked.close();
    assert.ok(content.length > LARGE.length / 5 && begins(LARGE, content));
  });
}

Deno.test("gzip: no flip passes for a cut", needs("gzip"), async () => {
  // Fixed codes, dynamic codes, long matches and a stored block.
  const next = random(2);
  const noise = Buffer.from(Array.from({ length: 100 }, () => next(256)));
  for (const content of [log(1), log(60), Buffer.from("same\n".repeat(9000)), noise]) {
    const bytes = pack(PACKERS.gzip, content);
    await assertSurvivesFlips(bytes, "gzip", content);
    for (const zeros of [1, 3, 100]) {
      await assertSurvivesFlips(Buffer.concat([bytes, Buffer.alloc(zeros)]), "gzip", content);
    }
    const joined = Buffer.concat([bytes, pack(PACKERS.gzip, SMALL)]);
    await assertSurvivesFlips(joined, "gzip", Buffer.concat([content, SMALL]));
  }
});

Deno.test("gzip: a cut file gives what it has, with few exceptions", needs("gzip"), async () => {
  const original = log(300);
  const bytes = pack(PACKERS.gzip, original);
  let withheld = 0;
  for (let length = 150; length < bytes.length; length++) {
    const { content } = await unpack(bytes.subarray(0, length), "gzip");
    assert.ok(begins(original, content));
    if (content.length === 0) withheld++;
  }
  assert.ok(withheld < bytes.length / 100, `${withheld} of ${bytes.length}`);
  await assertUnpacks(bytes.subarray(0, -1), "gzip", original, "is cut short");
});

Deno.test("gzip: zeros in place of its end are not decoded as lines", needs("gzip"), async () => {
  const bytes = pack(PACKERS.gzip, LARGE).fill(0, 50_000);
  const { content, damage } = await unpack(bytes, "gzip");
  assert.ok(damage && begins(LARGE, content));
});

for (const [format, fromEnd] of [["gzip", 8], ["zstd", 1], ["bzip2", 2]]) {
  Deno.test(`${format}: a wrong checksum is called that`, needs(format), async () => {
    const bytes = pack(PACKERS[format], SMALL);
    const { damage } = await unpack(flipped(bytes, (bytes.length - fromEnd) * 8), format);
    assert.equal(damage, "fails its checksum");
  });
}
