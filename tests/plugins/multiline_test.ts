import assert from "node:assert/strict";
import { follow, multiline } from "../../mod.ts";
import { asText, numbered, scratch } from "../support.ts";
import { pick, take, texts, through } from "./support.ts";

const continuation = /^ /;

Deno.test("multiline() joins by a start or a continuation pattern", async () => {
  for (const options of [{ start: /^\w/ }, { continuation: "^ " }]) {
    const records = await through([multiline(options)], [" x", "a", " 1", " 2", "b"]);
    assert.deepEqual(pick(records, "text", "offset", "end", "parts"), [
      [" x", 0, 3, undefined],
      ["a\n 1\n 2", 3, 11, undefined],
      ["b", 11, 13, undefined],
    ]);
  }
});

Deno.test("multiline() bounds a group in lines and in bytes", async () => {
  for (const bound of [{ maxLines: 2 }, { maxBytes: 6 }]) {
    const records = await through([multiline({ continuation, ...bound })], [
      "ab",
      " 1",
      " 2",
      " 3",
    ]);
    assert.deepEqual(texts(records), ["ab\n 1", " 2\n 3"]);
  }
});

Deno.test("multiline() delivers the last group after flushAfter", async () => {
  using dir = scratch();
  const plugins = [multiline({ continuation, flushAfter: 20 })];
  dir.write("a", "a\n 1\n");
  await using records = follow(dir.path("a"), { from: "start", pollInterval: 600_000, plugins });
  assert.deepEqual(texts(await take(records, 1)), ["a\n 1"]);
  dir.append("a", " 2\n");
  assert.deepEqual(texts(await take(records, 1)), [" 2"]);
});

Deno.test("multiline() splits no group at the end of a read block", async () => {
  const groups = numbered(20_000).map((line) => `${line}\n a\n b`);
  const records = await through([multiline({ continuation, flushAfter: 0 })], groups);
  assert.deepEqual(texts(records), groups);
});

Deno.test("multiline() ends a group at a rotation", async () => {
  using dir = scratch();
  dir.write("a.log", asText(["a", " 1"]));
  const plugins = [multiline({ continuation, flushAfter: Infinity })];
  await using records = follow(dir.path("a.log"), { from: "start", plugins });
  dir.rename("a.log", "a.log.1");
  dir.write("a.log", asText([" 2", "b"]));
  assert.deepEqual(texts(await take(records, 3)), ["a\n 1", "rotation", " 2"]);
});

Deno.test("multiline() takes exactly one pattern", () => {
  for (const options of [{}, { start: "a", continuation }]) {
    assert.throws(() => multiline(options), /multiline takes either start or continuation/);
  }
});
