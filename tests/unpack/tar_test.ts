import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { formatOf } from "../../lib/unpack/format.ts";
import { assertUnpacks, flipped, log, needs, pack, unpack } from "./support.ts";

const CONTENT = log(8000);
const LONG = "a".repeat(120);

const python = (mode) =>
  `python3 -c 'import sys, tarfile
with tarfile.open(fileobj=sys.stdout.buffer, mode="w|${mode}") as t: t.add("app.log")'`;

for (
  const command of [
    "tar -c app.log",
    "tar -cz app.log",
    "tar -cj app.log",
    "tar -cJ app.log",
    "tar -c --zstd app.log",
    "tar -c app.log | pzstd -q",
    "tar -c --format=ustar app.log",
    "tar -cz --format=pax .",
    `tar -c --transform=s/app/${LONG}/ app.log`,
    python(""),
    python("gz"),
  ]
) {
  Deno.test(`reads the one file of ${command.slice(0, 150)}`, needs(command), async () => {
    for (const content of [CONTENT, CONTENT.subarray(0, 1024), log(1), log(0)]) {
      const bytes = pack(command, content);
      await assertUnpacks(bytes, formatOf(bytes), content);
    }
  });
}

for (const flags of ["-c", "-cz"]) {
  Deno.test(`tar ${flags} of two files is refused`, needs("tar"), async () => {
    const bytes = pack(`cp app.log b.log && tar ${flags} app.log b.log`, CONTENT);
    await assertUnpacks(bytes, formatOf(bytes), Buffer.alloc(0), "holds more than one file");
  });
}

Deno.test("a tar that is cut short gives what it has", needs("tar"), async () => {
  const bytes = pack("tar -c app.log", CONTENT);
  for (const length of [512, 600, 70_000, 512 + CONTENT.length]) {
    const expected = CONTENT.subarray(0, length - 512);
    await assertUnpacks(bytes.subarray(0, length), "tar", expected, "is cut short");
  }
});

Deno.test("the checksum around a tar covers its file", needs("tar"), async () => {
  const bytes = pack("tar -cz app.log", CONTENT);
  const { content, damage } = await unpack(flipped(bytes, 8 * (bytes.length - 6)), "gzip");
  assert.deepEqual([content.length, damage], [0, "fails its checksum"]);
});

Deno.test("a sparse file in a tar is refused", needs("tar"), async () => {
  const bytes = pack("tar -c app.log", CONTENT).fill("S", 156, 157);
  await assertUnpacks(
    bytes,
    "tar",
    Buffer.alloc(0),
    "holds a sparse file, which Spoor cannot read",
  );
});
