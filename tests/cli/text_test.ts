// --json, --encoding, --grep and --multiline, each on a file and on a pipe.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { scratch } from "../support.ts";
import { onWindows, printed, recordsOf, run, start } from "./command.ts";

const TRACE = "1 fine\n2 ERROR\n  at a\n  at b\n3 fine\n";
const UTF16 = Buffer.from("\ufeffone\r\n\u0a0a\u0a00\u0100\r\nthree 🦊\r\n", "utf16le");

for (
  const [flags, input, expected] of [
    ["--encoding=auto -n2", UTF16, "\u0a0a\u0a00\u0100\r\nthree 🦊\r\n"],
    ["--encoding=auto -n+3", UTF16, "three 🦊\r\n"],
    ["--encoding=utf-16 -n+1", UTF16, UTF16.toString("utf16le").slice(1)],
    ["--encoding=utf-16le -c7", UTF16, "\r\n"],
    ["--encoding=latin1", Buffer.from("caf\xe9", "latin1"), "café"],
    ["--grep=fine -n4", TRACE, "3 fine\n"],
    ["--grep=at.b --multiline=^\\d", TRACE, "2 ERROR\n  at a\n  at b\n"],
    ["--grep=b -z", "a\0b\nc\0d\0", "b\nc\0"],
  ]
) {
  Deno.test(`${flags} reads a file and a pipe alike`, async () => {
    using dir = scratch();
    dir.write("a", input);
    const results = [[...flags.split(" "), "a"], flags.split(" ")].map((args) =>
      run(dir, args, { input })
    );
    assert.deepEqual(await Promise.all(results), [printed(expected), printed(expected)]);
  });
}

Deno.test("--json gives each line with its offsets, and a warning for invalid bytes", async () => {
  using dir = scratch();
  const input = Buffer.concat([Buffer.from('skipped\n"é"\x1b\r\n'), Buffer.of(0xff)]);
  dir.write("a", input);
  const { out, err } = await run(dir, ["--json", "-n2", "a", "-"], { input });
  const records = recordsOf(out).map(({ generation: _, message: __, ...rest }) => rest);
  assert.equal(err, "");
  assert.deepEqual(
    records,
    ["a", "-"].flatMap((path) => [
      { kind: "line", path, text: '"é"\x1b', offset: 8, end: 15 },
      { kind: "warning", path, code: "invalid-bytes" },
      { kind: "line", path, text: "\ufffd", offset: 15, end: 16, partial: true },
    ]),
  );
});

Deno.test("--json -F includes events, and holds a line until it is finished", {
  ignore: onWindows,
}, async () => {
  using dir = scratch();
  dir.write("a", "one\ntw");
  dir.write("b", "other\n");
  await using spoor = start(dir, ["--json", "-F", "a", "b"]);
  await spoor.shows("other");
  dir.append("a", "o\n");
  dir.write("new", "three\n");
  dir.rename("new", "a");
  await spoor.shows('three"');
  const seen = recordsOf(spoor.out).map(({ kind, text }) => text ?? kind);
  assert.deepEqual([seen, spoor.err], [["one", "other", "two", "rotation", "three"], ""]);
});

Deno.test("--multiline lets go of a group when a pipe falls silent", async () => {
  using dir = scratch();
  await using spoor = start(dir, ["-n+1", "--json", "--multiline=^\\d"]);
  spoor.child.stdin.write("1 ERROR\n  at a\n");
  await spoor.shows("\n");
  assert.deepEqual(recordsOf(spoor.out).map(({ text }) => text), ["1 ERROR\n  at a"]);
});

Deno.test("--grep -f names a file only when it has a match", async () => {
  using dir = scratch();
  dir.write("a", "fine\n");
  dir.write("b", "ERROR 1\nfine\n");
  await using spoor = start(dir, ["-f", "--grep=ERROR", "a", "b"]);
  await spoor.shows("ERROR 1\n");
  dir.append("a", "ERROR 2\n");
  await spoor.shows("ERROR 2\n");
  assert.equal(spoor.out, "==> b <==\nERROR 1\n\n==> a <==\nERROR 2\n");
});
