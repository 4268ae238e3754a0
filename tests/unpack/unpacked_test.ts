import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { NOT_YET, Unpacked } from "../../lib/unpack/unpacked.ts";
import { fileOf, finish, log, needs, pack, PACKERS, random, readAt } from "./support.ts";

const CONTENT = log(30_000);
const SOUND = { length: CONTENT.length };

async function assertReads(unpacked, position, length) {
  const read = await readAt(unpacked, position, length);
  assert.ok(read.equals(CONTENT.subarray(position, position + length)), `${length} at ${position}`);
}

for (const [format, command] of Object.entries(PACKERS)) {
  const test = (name, fn) => Deno.test(`${format}: ${name}`, needs(command), fn);
  let bytes;
  const open = () => {
    const file = fileOf(bytes ??= pack(command, CONTENT));
    return { file, unpacked: new Unpacked(file, format) };
  };

  test("reading on, stepping back 1 KiB and verifying are one pass", async () => {
    const { file, unpacked } = open();
    await assertReads(unpacked, 0, 1024);
    for (let position = 2 ** 18; position < 2 ** 20; position += 2 ** 17) {
      await assertReads(unpacked, position, 2 ** 16);
      await assertReads(unpacked, position - 1024, 1024);
    }
    assert.deepEqual(await finish(() => unpacked.verify()), SOUND);
    await assertReads(unpacked, CONTENT.length - 1024, 2048);
    assert.ok(file.bytesRead < bytes.length + 100);

    await assertReads(unpacked, 0, 10);
    assert.deepEqual(unpacked.verify(), SOUND);
    unpacked.close();
  });

  test("several files are read at once, each at any position", async () => {
    const next = random(3);
    const all = [open(), open(), open()];
    for (let turn = 0; turn < 15; turn++) {
      await assertReads(all[next(3)].unpacked, next(CONTENT.length * 1.1), next(200_000));
    }
    for (const { unpacked } of all) unpacked.close();
  });

  test("an error of the file is thrown, and is no damage", async () => {
    const { file, unpacked } = open();
    await assertReads(unpacked, 0, 10);
    file.error = Object.assign(new Error("i/o error"), { code: "EIO" });
    await assert.rejects(finish(() => unpacked.verify()), { code: "EIO" });
    await assert.rejects(readAt(unpacked, 2 ** 20, 10), { code: "EIO" });
    file.error = undefined;
    await assertReads(unpacked, 2 ** 20, 10);
    assert.deepEqual(await finish(() => unpacked.verify()), SOUND);
    unpacked.close();
  });

  test("a closed file is left alone", async () => {
    const { file, unpacked } = open();
    await assertReads(unpacked, 0, 10);
    unpacked.close();
    assert.ok(file.closed);
    assert.throws(() => unpacked.verify(), { code: "EBADF" });
  });

  test("much content from few bytes takes many calls, and never waits again", async () => {
    const length = 2 ** 24;
    const unpacked = new Unpacked(fileOf(pack(command, Buffer.alloc(length, "x"))), format);
    await readAt(unpacked, 0, 1);
    let calls = 0;
    while (unpacked.verify() === NOT_YET) calls++;
    assert.deepEqual(unpacked.verify(), { length });
    assert.ok(calls >= 30);
    unpacked.close();
  });
}
