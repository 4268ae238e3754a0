import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { container, follow, json, multiline, timestamps } from "../../mod.ts";
import { asText, scratch } from "../support.ts";
import { pick, take, texts, through } from "./support.ts";

const time = "2026-01-31T12:00:00.669794202Z";
const FORMATS = {
  CRI: (stream, tag, text) => `${time} ${stream} ${tag} ${text}`,
  Docker: (stream, tag, text) =>
    JSON.stringify({ log: tag === "F" ? `${text}\n` : text, stream, attrs: { a: "b" }, time }),
};

for (const [format, wrap] of Object.entries(FORMATS)) {
  const out = (tag, text) => wrap("stdout", tag, text);
  const err = (tag, text) => wrap("stderr", tag, text);

  Deno.test(`container() unwraps ${format} lines`, async () => {
    const records = await through([container()], [out("F", ' a "b" '), err("F", "")]);
    assert.deepEqual(pick(records, "text", "stream", "timestamp"), [
      [' a "b" ', "stdout", new Date("2026-01-31T12:00:00.669Z")],
      ["", "stderr", new Date("2026-01-31T12:00:00.669Z")],
    ]);
  });

  Deno.test(`container() joins ${format} fragments for each stream`, async () => {
    const lines = [out("P", "a"), err("P", "x"), out("P", "b"), err("F", "y"), out("F", "c")];
    const records = await through([container()], lines);
    assert.deepEqual(pick(records, "text", "partial"), [["xy", undefined], ["abc", undefined]]);
    const { parts } = records[1];
    const bytes = parts.map(({ offset, end }) => asText(lines).slice(offset, end));
    assert.deepEqual(bytes, [0, 2, 4].map((index) => `${lines[index]}\n`));
  });

  Deno.test(`container() joins ${format} fragments across a rotation`, async () => {
    using dir = scratch();
    const first = asText([out("P", "a")]);
    dir.write("0.log", first);
    await using records = follow(dir.path("0.log"), { from: "start", plugins: [container()] });
    dir.rename("0.log", "0.log.20260131-120000");
    dir.write("0.log", asText([out("F", "b")]));
    const [rotation, line] = await take(records, 2);
    assert.deepEqual([rotation.kind, line.text, line.end], ["rotation", "ab", first.length]);
  });
}

const cri = (...lines) => lines.map((line) => `${time} ${line}`);

Deno.test("container() passes over further CRI tags", async () => {
  const records = await through([container()], cri("stdout P:x a", "stdout F:x:y b", "stdout F"));
  assert.deepEqual(texts(records), ["ab", ""]);
});

Deno.test("container() gives up on a line beyond maxBytes, and at the end", async () => {
  const lines = cri("stdout P a", "stdout P b", "stdout F c", "stdout P d");
  const records = await through([container({ maxBytes: 50 })], lines);
  assert.deepEqual(pick(records, "text", "partial"), [["ab", true], ["c", undefined], ["d", true]]);
});

Deno.test("container() gives up on a line after flushAfter", async () => {
  using dir = scratch();
  dir.write("a", asText(cri("stdout P a")));
  const plugins = [container({ flushAfter: 20 })];
  await using records = follow(dir.path("a"), { from: "start", plugins });
  assert.deepEqual(pick(await take(records, 1), "text", "partial"), [["a", true]]);
});

Deno.test("container() joins nothing across a gap", async () => {
  using dir = scratch();
  dir.write("a", asText(cri("stdout P a", "stderr F x")));
  await using records = follow(dir.path("a"), { from: "start", plugins: [container()] });
  await take(records, 1);
  dir.write("a", asText(cri("stdout F b")));
  assert.deepEqual(texts(await take(records, 4)), ["a", "gap", "rotation", "b"]);
});

Deno.test("container() passes other lines on, with one warning", async () => {
  const lines = ["plain", "{", '{"log":1}'];
  assert.deepEqual(texts(await through([container()], lines)), ["not-container", ...lines]);
});

Deno.test("the plugins after container() see the container's text", async () => {
  const lines = cri("stdout P [1,", "stdout F 2", "stdout F  ]", "stderr F  3");
  const records = await through([container(), multiline({ continuation: /^ / }), json()], lines);
  assert.deepEqual(pick(records, "stream", "value"), [["stdout", [1, 2]], ["stderr", 3]]);
});

Deno.test("container() mends a character that CRI has cut, and warns of one that is broken", async () => {
  using dir = scratch();
  const bytes = Buffer.from("日本語");
  const line = (tag, ...parts) =>
    Buffer.concat(
      [`2026-01-31T12:00:00Z stdout ${tag} `, ...parts, "\n"].map((each) => Buffer.from(each)),
    );
  dir.write(
    "0.log",
    Buffer.concat([
      line("P", bytes.subarray(0, 4)),
      line("P", bytes.subarray(4, 5)),
      line("F", bytes.subarray(5)),
      line("F", [0xff]),
    ]),
  );
  const records = await Array.fromAsync(
    follow(dir.path("0.log"), { live: false, plugins: [container()] }),
  );
  assert.deepEqual(records.map(({ text, code }) => text ?? code), [
    "日本語",
    "invalid-bytes",
    "\ufffd",
  ]);
});

Deno.test("container() keeps Docker's attrs, and timestamps() the runtime's time", async () => {
  const [attrs, time] = [{ tag: "web" }, "2026-01-31T12:00:00.000Z"];
  const lines = [{ log: "a\n", stream: "stderr", attrs, time }, {
    log: "b\n",
    stream: "stdout",
    time,
  }].map((each) => JSON.stringify(each));
  const records = await through([container(), timestamps()], lines);
  assert.deepEqual(
    records.map((each) => [each.text, each.stream, each.attrs, each.timestamp.toISOString()]),
    [["a", "stderr", attrs, time], ["b", "stdout", undefined, time]],
  );
});
