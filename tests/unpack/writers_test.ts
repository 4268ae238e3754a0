// What real programs write, in each of their ways.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { PIECE } from "../../lib/unpack/decoder.ts";
import { formatOf } from "../../lib/unpack/format.ts";
import { assertUnpacks, log, needs, pack, PACKERS, unpack } from "./support.ts";

const CONTENT = log(8000);
const NOTHING = Buffer.alloc(0);

const python = (target, method, zip64 = "False") =>
  `python3 -c 'import sys, zipfile
with zipfile.ZipFile(${target}, "w", zipfile.ZIP_${method}) as z:
  z.comment = b"rotated"
  with z.open("app.log", "w", force_zip64=${zip64}) as f: f.write(open("app.log", "rb").read())'`;

const WRITERS = {
  "gzip, rsyncable and nameless": "gzip -9 --rsyncable <app.log",
  "a bare zlib stream": `python3 -c 'import sys, zlib
sys.stdout.buffer.write(zlib.compress(open("app.log", "rb").read()))'`,
  "a zlib stream at its best": `python3 -c 'import sys, zlib
sys.stdout.buffer.write(zlib.compress(open("app.log", "rb").read(), 9))'`,
  "zstd from a pipe, with no checksum": "zstd --no-check <app.log",
  "zstd with the largest window": "zstd --long=27 <app.log",
  "pzstd, with skippable frames": "pzstd -qc app.log",
  "xz in blocks": "xz -1 -T2 --block-size=50000 <app.log",
  "xz with the largest dictionary": "xz --lzma2=preset=0,dict=64MiB <app.log",
  "xz with CRC-32": "xz -1 --check=crc32 <app.log",
  "xz with no check": "xz -1 --check=none <app.log",
  "bzip2 with the largest block": "bzip2 -9 <app.log",
  "zip, stored": "zip -q0 out app.log && cat out.zip",
  "zip to a pipe": "zip -q - app.log | cat",
  "zip from and to a pipe": "zip -q - - <app.log | cat",
  "zip, stored, to a pipe": "zip -q0 - app.log | cat",
  "zip64, stored": "zip -q0 -fz out app.log && cat out.zip",
  "zip with a folder": "zip -q out app.log && mkdir d && zip -q out d && cat out.zip",
  "Java's zip": "jar cMf out.zip app.log && cat out.zip",
  "Java's zip, stored": "jar c0Mf out.zip app.log && cat out.zip",
  "Python's zip": `${python('"out"', "DEFLATED")} && cat out`,
  "Python's zip64, stored": `${python('"out"', "STORED", "True")} && cat out`,
  "Python's zip, stored, to a pipe": `${python("sys.stdout.buffer", "STORED")} | cat`,
  "Python's zip64 to a pipe": `${python("sys.stdout.buffer", "DEFLATED", "True")} | cat`,
};

for (const [name, command] of Object.entries({ ...PACKERS, ...WRITERS })) {
  Deno.test(`reads ${name}: whole, empty, joined and padded`, needs(command), async () => {
    const [bytes, empty] = [CONTENT, NOTHING].map((content) => pack(command, content));
    const format = formatOf(bytes);
    await assertUnpacks(bytes, format, CONTENT);
    await assertUnpacks(empty, format, NOTHING);
    const joined = Buffer.concat([bytes, empty, Buffer.alloc(4), bytes, Buffer.alloc(70_001)]);
    await assertUnpacks(joined, format, Buffer.concat([CONTENT, CONTENT]));
  });
}

Deno.test("an xz stream may end at any place in a read", needs("xz"), async () => {
  const content = log(5);
  const bytes = pack(PACKERS.xz, content);
  for (let shift = -14; shift <= 14; shift++) {
    const zeros = Buffer.alloc(PIECE - 2 * bytes.length + shift);
    const joined = Buffer.concat([bytes, zeros, bytes, Buffer.alloc(1), bytes]);
    await assertUnpacks(joined, "xz", Buffer.concat([content, content, content]));
  }
});

const REFUSED = [
  ["zstd --long=28 <app.log", "needs a window of more than 128 MiB"],
  ["xz --lzma2=preset=0,dict=96MiB <app.log", "needs a dictionary of more than 64 MiB"],
  ["xz -1 --check=sha256 <app.log", "uses an xz filter or check that Spoor cannot read"],
  ["xz --delta --lzma2=preset=0 <app.log", "uses an xz filter or check that Spoor cannot read"],
  ["zip -q -P secret - app.log", "is encrypted"],
  ["zip -q -Z bzip2 - app.log", "is compressed with zip method 12, which Spoor cannot read"],
  ["zip -q - app.log - <app.log", "holds more than one file"],
];

for (const [command, damage] of REFUSED) {
  Deno.test(`refuses ${command}`, needs(command), async () => {
    const bytes = pack(command, CONTENT);
    assert.deepEqual(await unpack(bytes, formatOf(bytes)), { content: NOTHING, damage });
  });
}
