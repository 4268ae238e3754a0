import assert from "node:assert/strict";
import { asText, numbered, scratch } from "../support.ts";
import { printed, run, start } from "./command.ts";

const pretty = async (lines, ...args) => {
  using dir = scratch();
  return (await run(dir, ["--pretty", ...args], { input: asText(lines), env: { TZ: "UTC" } })).out;
};

Deno.test("--pretty shows time, level, message and the other fields", async () => {
  const cases = [
    [
      '{"level":30,"time":1772600767123,"pid":7,"msg":"up","tags":["a"]}',
      '2026-03-04 05:06:07.123 INFO  up pid=7 tags=["a"]',
    ],
    [
      'user=ann ts=2026-03-04T05:06:07Z level=warning msg="it is slow" q="a b"',
      '2026-03-04T05:06:07Z WARN  it is slow user=ann q="a b"',
    ],
    [
      '{"msg":"failed","level":"error","err":{"code":5,"stack":"E\\n at f"}}',
      "ERROR failed err.code=5\n    err.stack: E\n     at f",
    ],
    [
      '{"id":12345678901234567891,"time":12,"level":"odd"}',
      "id=12345678901234567891 time=12 level=odd",
    ],
    ...["{}", "{broken", "a=1 a=2", "x=1 and some prose", "plain"].map((line) => [line, line]),
  ];
  assert.equal(await pretty(cases.map(([line]) => line)), asText(cases.map(([, line]) => line)));
});

Deno.test("--pretty colours levels, times and matches", async () => {
  const line = "2026-03-04 05:06:07 ERROR a cat";
  assert.equal(
    await pretty([line], "--color=always", "--grep=c.t"),
    "\x1b[2m2026-03-04 05:06:07\x1b[0m \x1b[31mERROR\x1b[0m a \x1b[7mcat\x1b[0m\n",
  );
  assert.equal(await pretty([line], "--color=never"), `${line}\n`);
});

Deno.test("under --pretty, text from a log cannot move the cursor", async () => {
  const lines = [
    "a\rb\x1b[2J\x1b]0;t\x07\u009b1A\tc",
    '{"msg":"\\u001b[1A\\b","k\\r":"\\u009b"}',
    "\x1b[31mred",
  ];
  const safe = ["a\\rb\\033[2J\\033]0;t\\a\\302\\2331A\tc", "\\033[1A\\b k\\r=\\302\\233"];
  assert.equal(await pretty(lines), asText([...safe, "red"]));
  assert.equal(await pretty(lines, "--color"), asText([...safe, "\x1b[31mred\x1b[0m"]));
});

Deno.test("--pretty shows a pipe's lines as they come", async () => {
  using dir = scratch();
  await using spoor = start(dir, ["--pretty"]);
  spoor.child.stdin.write(asText(numbered(12)));
  await spoor.shows(asText(numbered(12)));
});

Deno.test("--prefix names the file on each line", async () => {
  using dir = scratch();
  dir.write("a", "1\n2\n");
  dir.write("b", "");
  assert.deepEqual(
    await run(dir, ["--prefix", "a", "b", "-"], { input: "3\n" }),
    printed("a: 1\na: 2\nstandard input: 3\n"),
  );
  assert.deepEqual(await run(dir, ["--prefix", "-n1", "a"]), printed("a: 2\n"));
});
