import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { decodeCursor, encodeCursor, nameNumber } from "../../lib/cursor/format.ts";
import { container, follow, multiline, watchDir } from "../../mod.ts";
import { asText, numbered, scratch } from "../support.ts";
import { consume, MODES, openWriter } from "./consumer.ts";
import { test } from "./test.ts";

/** What a follower delivers now: its story without rotations, and the cursor after each line. */
async function read(path, from, more) {
  const follower = follow(path, { from, live: false, ...more });
  const { records, story } = await consume(follower).finish();
  const lines = records.filter(({ kind }) => kind === "line");
  const cursors = lines.map((record) => follower.cursor(record));
  return { story: story.filter((each) => !each.startsWith("<rotation")), cursors, lines };
}

/** A cursor after any record gives just the records after it. */
async function assertResumes(path, options) {
  const { story, cursors } = await read(path, "oldest", options);
  for (const [i, cursor] of cursors.entries()) {
    assert.deepEqual((await read(path, { cursor }, options)).story, story.slice(i + 1));
  }
  return story;
}

test("a cursor is short and URL-safe, and keeps the generation through rotations", async () => {
  using dir = scratch();
  dir.write("app.log.1", "old\n");
  dir.write("app.log", asText(numbered(3)));
  const path = dir.path("app.log");
  const { cursors: [cursor], lines } = await read(path, "start");
  assert.match(cursor, /^[\w-]{20,160}$/);
  assert.doesNotMatch(Buffer.from(cursor, "base64url").toString("latin1"), /app|line/);
  dir.rename("app.log.1", "app.log.3");
  dir.write("app.log.2.gz", gzipSync(asText(numbered(4))));
  dir.write("app.log.1", "line 5\n");
  dir.write("app.log", "line 6\n");
  const resumed = await read(path, { cursor });
  assert.deepEqual(resumed.story, numbered(5, 2));
  assert.deepEqual(resumed.lines[0], lines[1]);
});

test("a cursor finds its place among generations with one header", async () => {
  using dir = scratch();
  const header = "#".repeat(700);
  dir.write("app.log-20260101", asText([header, "a"]));
  dir.write("app.log", asText([header]));
  const { cursors: [cursor] } = await read(dir.path("app.log"), "start");
  dir.write("app.log-20260102", asText([header, "b"]));
  dir.write("app.log", asText([header, "c"]));
  assert.deepEqual((await read(dir.path("app.log"), { cursor })).story, ["b", header, "c"]);
  assert.equal((await assertResumes(dir.path("app.log"))).length, 6);
});

test("a cursor whose generation is gone gives a gap, and what came after", async () => {
  using dir = scratch();
  dir.write("app.log.1", "old\n");
  dir.write("app.log", "a\nb\n");
  const { cursors: [cursor] } = await read(dir.path("app.log"), "start");
  dir.rename("app.log.1", "app.log.2");
  dir.write("app.log.1", "c\n");
  dir.write("app.log", "d\n");
  assert.deepEqual((await read(dir.path("app.log"), { cursor })).story, [
    "<gap missing>",
    "c",
    "d",
  ]);
});

test("a cursor neither loses nor repeats a late writer's lines", async () => {
  using dir = scratch();
  using writer = openWriter(dir.path("app.log"));
  const follower = follow(dir.path("app.log"), { from: "start", ...MODES.polling });
  await using log = consume(follower);
  writer.write("a\n");
  await log.reach("a");
  dir.rename("app.log", "app.log.1");
  dir.write("app.log", "b\n");
  await log.reach("b");
  writer.write("late\n");
  await log.reach("late");
  dir.append("app.log", "c\n");
  const [, afterB, afterLate] = log.records.filter(({ text }) => text).map((each) =>
    follower.cursor(each)
  );
  assert.deepEqual((await read(dir.path("app.log"), { cursor: afterB })).story, ["late", "c"]);
  assert.deepEqual((await read(dir.path("app.log"), { cursor: afterLate })).story, ["c"]);
});

test("a cursor goes back to the lines that a plugin still held", async () => {
  using dir = scratch();
  const cri = (lines) => asText(lines.map((line) => `2026-01-01T00:00:00Z std${line}`));
  dir.write(
    "app.log.1",
    cri(["out F a", "err P b1", "out F c", "out F  d", "out P e1", "err F b2"]),
  );
  dir.write("app.log", cri(["err F f", "out F e2", "out F g"]));
  const path = dir.path("app.log");
  assert.deepEqual(await assertResumes(path, { plugins: [container()] }), [
    "a",
    "c",
    " d",
    "b1b2",
    "f",
    "e1e2",
    "g",
  ]);
  await assertResumes(path, { plugins: [container(), multiline({ continuation: /^ / })] });
});

test("a cursor of a tree's record resumes that log, in UTF-16 too", async () => {
  using dir = scratch();
  dir.write("a.log", Buffer.from("\ufeff日本\n語\n", "utf16le"));
  const follower = watchDir(dir.root, { live: false });
  const { records: [first] } = await consume(follower).finish();
  assert.deepEqual((await read(first.path, { cursor: follower.cursor(first) })).story, ["語"]);
  assert.throws(() => watchDir(dir.root, { from: { cursor: follower.cursor(first) } }), /one path/);
  assert.throws(() => follower.cursor({ kind: "appeared", path: first.path }), /cursor takes/);
});

test("a bad cursor is refused, and none reaches another file", async () => {
  using dir = scratch();
  dir.write("app.log", "ours\n");
  const path = dir.path("app.log");
  const { cursors: [good] } = await read(path, "start");
  const changed = [...good].map((each, i) =>
    good.slice(0, i) + (each === "A" ? "B" : "A") + good.slice(i + 1)
  );
  for (
    const cursor of [
      "",
      "x",
      "../secret",
      good.slice(0, -1),
      `${good}A`,
      "A".repeat(1e6),
      7,
      ...changed,
    ]
  ) {
    assert.throws(() => follow(path, { from: { cursor } }), /from\.cursor is damaged/);
  }
  for (const name of ["secret.log", "app-secret.log", "app.log.key", "private/key.1"]) {
    dir.write(name, "known\nsecret\n");
    const { cursors: [cursor] } = await read(dir.path(name), "start");
    assert.throws(() => follow(path, { from: { cursor } }), /another name/);
    const forged = encodeCursor({ ...decodeCursor(cursor), name: nameNumber("app.log") });
    assert.deepEqual((await read(path, { cursor: forged })).story, ["<gap missing>", "ours"]);
  }
});
