import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { ChunkFramer } from "../lib/frame/framer.ts";
import { LineFramer } from "../lib/frame/lines.ts";
import { startOf } from "../lib/frame/position.ts";
import { settle } from "../lib/options.ts";

const RUNS = { seed: 1, numRuns: 1500 };
const unicode = [..."aZ 1\r\r\n\n\n|é€😀\ufeff\ufffd\u010a\u0a0d\u0d00"];
const utf16 = (text) => Buffer.from(text, "utf16le");
const byTable = (table) => ({
  alphabet: Object.keys(table),
  encode: (text) => Buffer.from([...text].flatMap((character) => table[character])),
});
const ascii = { "a": [97], "\r": [13], "\n": [10], "|": [124] };

const ENCODINGS = {
  "utf-8": { alphabet: unicode, encode: (text) => Buffer.from(text), bom: true },
  "utf-16le": { alphabet: unicode, encode: utf16, bom: true },
  "utf-16be": { alphabet: unicode, encode: (text) => utf16(text).swap16(), bom: true },
  "windows-1252": byTable({ ...ascii, "é": [0xe9], "€": [0x80] }),
  "shift_jis": byTable({ ...ascii, "あ": [0x82, 0xa0], "ポ": [0x83, 0x7c], "ｱ": [0xb1] }),
  "gb18030": byTable({ ...ascii, "中": [0xd6, 0xd0], "😀": [0x94, 0x39, 0xfc, 0x36] }),
};

/** A text, the bytes that it is saved as, and the options that should read it back. */
const files = fc.constantFrom(...Object.keys(ENCODINGS)).chain((label) => {
  const { alphabet, encode, bom } = ENCODINGS[label];
  const delimiters = bom
    ? ["\0", "\n", "|", "\r\n", "é😀"]
    : label === "windows-1252"
    ? ["€|"]
    : ["\r"];
  return fc.record({
    text: fc.array(fc.constantFrom(...alphabet), { maxLength: 60, size: "max" }).map((all) =>
      all.join("")
    ),
    marked: bom ? fc.boolean() : fc.constant(false),
    delimiter: fc.constantFrom(undefined, undefined, ...delimiters),
  }).map(({ text, marked, delimiter }) => {
    text = text.replace(/^\ufeff+/, "");
    const mark = encode(marked ? "\ufeff" : "");
    const options = { encoding: marked ? "auto" : label, delimiter };
    return {
      text,
      start: mark.length,
      bytes: Buffer.concat([mark, encode(text)]),
      encode,
      options,
    };
  });
});
const writes = fc.array(fc.integer({ min: 1, max: 12 }), { maxLength: 80 });

function frame(Framer, bytes, sizes, options) {
  const framer = new Framer({ path: "p", settings: settle(options), warned: new Set() }, {
    id: "g",
  });
  const records = [];
  let offset = 0;
  for (const size of [...sizes, Infinity]) {
    // The engine reuses its buffer, so a framer must not keep a view of it.
    const block = Uint8Array.from(bytes.subarray(offset, offset + size));
    if (block.length > 0) framer.push(block, offset, records);
    block.fill(0x55);
    offset += block.length;
  }
  framer.flush(true, records);
  return records;
}

const data = (records) => records.filter(({ kind }) => kind !== "warning");
const brief = (records) =>
  data(records).map(({ text, offset, end, partial }) => ({ text, offset, end, partial }));

function linesOf({ text, start, encode, options: { delimiter } }) {
  const pieces = text.split(delimiter ?? "\n");
  let end = start;
  return pieces.flatMap((piece, i) => {
    const [offset, partial] = [end, i === pieces.length - 1 || undefined];
    end += encode(partial ? piece : piece + (delimiter ?? "\n")).length;
    const text = partial || delimiter ? piece : piece.replace(/\r$/, "");
    return end > offset ? [{ text, offset, end, partial }] : [];
  });
}

Deno.test("LineFramer: any text, encoding and split gives the same lines and exact offsets", async () => {
  await fc.assert(
    fc.property(files, writes, (file, sizes) => {
      const records = frame(LineFramer, file.bytes, sizes, file.options);
      assert.deepEqual([brief(records), records.length], [linesOf(file), linesOf(file).length]);
    }),
    RUNS,
  );
});

Deno.test("LineFramer: a long line comes in pieces that fit, whatever the split", async () => {
  await fc.assert(
    fc.property(files, writes, fc.integer({ min: 4, max: 9 }), (file, sizes, maxLineBytes) => {
      const options = { ...file.options, maxLineBytes };
      const records = frame(LineFramer, file.bytes, sizes, options);
      assert.deepEqual(records, frame(LineFramer, file.bytes, [], options));
      assert.ok(data(records).every(({ text }) => file.encode(text).length <= maxLineBytes));
      const joined = data(records).map(({ text, partial }) => partial ? text : `${text}¶`).join("");
      assert.equal(
        joined,
        linesOf(file).map(({ text, partial }) => partial ? text : `${text}¶`).join(""),
      );
      const isLong = linesOf(file).some(({ text }) => file.encode(text).length > maxLineBytes);
      assert.equal(records.length - data(records).length, Number(isLong));
    }),
    RUNS,
  );
});

Deno.test("ChunkFramer: chunks are whole characters, and their offsets exact", async () => {
  await fc.assert(
    fc.property(files, writes, (file, sizes) => {
      let position = file.start;
      for (const { text, offset, end } of frame(ChunkFramer, file.bytes, sizes, file.options)) {
        assert.deepEqual([offset, file.encode(text)], [
          position,
          file.bytes.subarray(offset, position = end),
        ]);
      }
      assert.equal(position, file.bytes.length);
    }),
    RUNS,
  );
});

Deno.test("LineFramer: invalid bytes keep offsets exact, and give one warning", async () => {
  const bytes = fc.array(
    fc.constantFrom(10, 10, 97, 0x80, 0xc3, 0xa9, 0xe2, 0x82, 0xf0, 0x9f, 0xff),
    { maxLength: 40 },
  );
  await fc.assert(
    fc.property(bytes.map((all) => Buffer.from([...all, 10])), writes, (bytes, sizes) => {
      const records = frame(LineFramer, bytes, sizes, { encoding: "utf-8" });
      let position = 0;
      for (const { text, offset, end } of data(records)) {
        assert.deepEqual([offset, end], [position, position = bytes.indexOf(10, position) + 1]);
        assert.equal(text, bytes.toString("utf8", offset, end - 1));
      }
      assert.equal(position, bytes.length);
      const invalidAt = Buffer.from(bytes.toString()).indexOf("\ufffd");
      const warnings = records.flatMap(({ message }) => /offset (\d+)/.exec(message)?.[1] ?? []);
      assert.deepEqual(warnings, invalidAt < 0 ? [] : [String(invalidAt)]);
    }),
    RUNS,
  );
});

Deno.test("startOf: lastLines and line name the same bytes as reading from the start", async () => {
  await fc.assert(
    fc.property(files, fc.integer({ min: 1, max: 6 }), fc.nat(3), (small, count, blocks) => {
      // Padding moves the text across the boundaries of the windows that are searched.
      const padding = "a".repeat(blocks * 21_840);
      const text = small.text + padding + small.text;
      const file = {
        ...small,
        text,
        bytes: Buffer.concat([small.bytes, small.encode(padding + small.text)]),
      };
      const handle = {
        read: (buffer, position) =>
          file.bytes.copy(buffer, 0, Math.min(position, file.bytes.length)),
      };
      const lines = linesOf(file);
      const start = (from) =>
        Math.max(
          file.start,
          startOf(handle, file.bytes.length, settle(file.options, { from })).offset,
        );
      assert.equal(start({ lastLines: count }), lines.at(-count)?.offset ?? file.start);
      const end = lines.at(-1)?.partial ? lines.at(-1).offset : file.bytes.length;
      assert.equal(start({ line: count }), lines[count - 1]?.offset ?? end);
      assert.equal(start("end"), end);
    }),
    { ...RUNS, numRuns: 300 },
  );
});
