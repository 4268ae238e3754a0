import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { formatOf, RECORD } from "../../lib/unpack/format.ts";
import { assertUnpacks, log, needs, pack, PACKERS } from "./support.ts";

const NOTHING = Buffer.alloc(0);

for (const [format, command] of Object.entries(PACKERS)) {
  Deno.test(`${format} is known by its first bytes, also when empty`, needs(command), () => {
    for (const content of [log(3), NOTHING]) {
      assert.equal(formatOf(pack(command, content).subarray(0, RECORD)), format);
    }
  });
}

for (const [format, command] of [["lz4", "lz4 -c app.log"], ["lzma", "xz -Flzma -c app.log"]]) {
  Deno.test(`${format} is named, and not read`, needs(command), async () => {
    const bytes = pack(command, log(3));
    const damage = `is compressed with ${format}, which Spoor cannot read`;
    await assertUnpacks(bytes, formatOf(bytes), NOTHING, damage);
  });
}

Deno.test("text is no container", () => {
  const lines = [
    "",
    "BZh",
    "BZh9 is up\n",
    "PK",
    "PKCS#11 ready\n",
    "LZIP ok\n",
    "7z a\n",
    "Rar!\n",
    "x^2\n",
    `${" ".repeat(257)}ustar is a format\n`,
  ];
  for (const line of lines) {
    for (const encoding of ["utf8", "utf16le"]) {
      assert.equal(formatOf(Buffer.from(line, encoding)), undefined, line);
    }
  }
});
