// Starts in the past, and compressed files at the path.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { follow, timestamps, watchDir } from "../../mod.ts";
import { asText, numbered, scratch } from "../support.ts";
import { collect, consume, MODES, spyFileSystem } from "./consumer.ts";
import { test } from "./test.ts";

const START = Date.UTC(2026, 0, 1);
const at = (second) => new Date(START + 1000 * second);
const timed = (count, first) =>
  Array.from({ length: count }, (_, i) => `${at(first + i).toISOString()} line ${first + i}`);
const story = async (follower) => (await consume(follower).finish()).story;
const read = async (path, from, more) =>
  (await consume(follow(path, { from, live: false, ...more })).finish()).lines;

/** Four generations of `count` lines, a second apart. The mtimes say nothing of their order. */
function rotated(dir, count, names = ["app.log.3.gz", "app.log.2.gz", "app.log.1", "app.log"]) {
  for (const [i, name] of names.entries()) {
    const text = asText(timed(count, i * count));
    dir.write(name, name.endsWith(".gz") ? gzipSync(text) : text);
    fs.utimesSync(dir.path(name), 1e9, 1e9 + [2, 0, 3, 1][i]);
  }
  return timed(names.length * count, 0);
}

test('from "oldest" reads the copies in order, and goes on with the log', async () => {
  using dir = scratch();
  const lines = rotated(dir, 3);
  for (const name of ["app.log.lock", "app-2.log", "other.log.1"]) dir.write(name, "no\n");
  await using log = consume(follow(dir.path("app.log"), { from: "oldest", ...MODES.polling }));
  await log.count(12);
  dir.append("app.log", "unread\n");
  dir.rename("app.log", "app.log.0");
  dir.write("app.log", "new\n");
  await log.reach("new");
  assert.deepEqual(log.lines, [...lines, "unread", "new"]);
  assert.deepEqual(
    log.story.filter((each) => each[0] === "<"),
    Array(4).fill("<rotation renamed>"),
  );
});

test('from "oldest" knows counters that go up, dates, other folders and `rotated`', async () => {
  for (
    const [names, options] of [
      [["app.log.1.gz", "app.log.2", "app.log.3", "app.log"]],
      [["app-2026-01-09.log.gz", "app-2026-01-10.log", "app.log"]],
      [["old/app.log.2.gz", "old/app.log.1", "app.log"]],
      [["@20260101.s", "@20260102.s", "app.log"], { rotated: "@*" }],
    ]
  ) {
    using dir = scratch();
    const lines = rotated(dir, 2, names);
    assert.deepEqual(await read(dir.path("app.log"), "oldest", options), lines);
  }
});

test('from "oldest" ends each old copy before the next, and tells of a damaged one', async () => {
  using dir = scratch();
  dir.write("app.log-20260101", "half");
  dir.write("app.log-20260102.gz", gzipSync("lost\n").subarray(0, 11));
  dir.write("app.log", "live\n");
  const told = await story(follow(dir.path("app.log"), { from: "oldest", live: false }));
  assert.deepEqual(told.filter((each) => !each.includes("rotation")), [
    "half…",
    "<gap unreadable>",
    "live",
  ]);
});

test("from a time starts at the first line at or after it, in whichever generation", async () => {
  using dir = scratch();
  const lines = rotated(dir, 4000);
  for (const second of [-5, 0, 1, 3999, 3999.5, 4000, 6543, 8000, 11_999, 12_001, 15_999, 16_000]) {
    const got = await read(dir.path("app.log"), { time: at(second) });
    const wanted = lines.slice(Math.max(0, Math.ceil(second)));
    assert.deepEqual([got[0], got.length], [wanted[0], wanted.length]);
  }
});

test("from a time passes over the rest of a stack trace, in UTF-16 too", async () => {
  using dir = scratch();
  const lines = timed(3000, 0).flatMap((line) => [line, "  at main", "x".repeat(50)]);
  lines[2] = "y".repeat(200_000);
  for (const bytes of [asText(lines), Buffer.from(`\ufeff${asText(lines)}`, "utf16le")]) {
    dir.write("app.log", bytes);
    for (const second of [0.5, 1500.5]) {
      const wanted = lines.slice(3 * Math.ceil(second));
      assert.deepEqual(await read(dir.path("app.log"), { time: at(second) }), wanted);
    }
  }
});

test("from a time reads little of a large log, and unpacks no copy that is older", async () => {
  using dir = scratch();
  rotated(dir, 100_000, ["app.log-20260101.gz", "app.log"]);
  const { counts, fileSystem } = spyFileSystem();
  const lines = await read(dir.path("app.log"), { time: at(199_998) }, { fileSystem });
  assert.deepEqual(lines, timed(2, 199_998));
  assert.ok(counts.bytes < 300_000, `${counts.bytes} bytes`);
});

test("from a time takes a format, a zone or a parser, and refuses a log with no times", async () => {
  using dir = scratch();
  dir.write("app.log", "02/01/2026 01:00:00 a\n03/01/2026 01:00:00 b\n");
  const [path, time] = [dir.path("app.log"), new Date("2026-01-02T00:00:01Z")];
  await assert.rejects(
    collect(follow(path, { from: { time } })),
    /app\.log.*day or the month.*format/,
  );
  const from = { time, format: "%d/%m/%Y %T", timeZone: "Europe/Paris" };
  assert.deepEqual(await read(path, from), ["03/01/2026 01:00:00 b"]);
  const parser = (text) => new Date(text.endsWith("a") ? 1 : 2);
  assert.deepEqual(await read(path, { time: 2, parser }), ["03/01/2026 01:00:00 b"]);
  dir.write("app.log", "");
  assert.deepEqual(await read(path, { time }), []);
  assert.throws(() => follow(path, { from: { time: new Date(NaN) } }), /from takes/);
  assert.throws(() => follow(path, { from: { time, timeZone: "Mars" } }), /from\.timeZone takes/);
});

test("a start in the past works with a checkpoint and plugins", async () => {
  using dir = scratch();
  const lines = rotated(dir, 3);
  const options = { from: { time: at(1) }, live: false, checkpoint: dir.path("state") };
  const got = [];
  for (let run = 0; run < 4; run++) {
    const follower = follow(dir.path("app.log"), { ...options, plugins: [timestamps()] });
    for await (const record of follower) {
      if (record.kind !== "line") continue;
      got.push(`${record.timestamp.toISOString()} ${record.text.slice(25)}`);
      follower.commit(record);
      if (got.length % 4 === 0) break;
    }
  }
  assert.deepEqual(got, lines.slice(1));
});

test("watchDir starts each log in its past, and warns of one with no times", async () => {
  using dir = scratch();
  const lines = rotated(dir, 3);
  dir.write("days/day-2026-01-01.log.gz", gzipSync(asText(timed(2, 100))));
  dir.write("days/day-2026-01-02.log", asText(timed(2, 102)));
  dir.write("plain.txt", "no\ntime\n");
  const options = { live: false, recursive: true };
  const byPath = async (from) => {
    const records = await collect(watchDir(dir.root, { ...options, from }));
    const of = (name) =>
      records.filter(({ path }) => path.includes(name)).flatMap(({ text, code }) =>
        text ?? code ?? []
      );
    return [of("app.log"), of("day-"), of("plain")];
  };
  assert.deepEqual(await byPath("oldest"), [lines, timed(4, 100), ["no", "time"]]);
  assert.deepEqual(await byPath({ time: at(4) }), [lines.slice(4), timed(4, 100), ["no-times"]]);
  assert.deepEqual(await byPath({ time: at(101) }), [[], timed(3, 101), ["no-times"]]);
});

test("a compressed file at the path gives its lines, from any position", async () => {
  using dir = scratch();
  const lines = timed(5000, 0);
  for (const name of ["app.log.2.gz", "packed"]) dir.write(name, gzipSync(asText(lines)));
  for (const name of ["app.log.2", "app.log.3", "app.log"]) dir.write(name, "another\n");
  for (const path of [dir.path("app.log.2.gz"), dir.path("packed")]) {
    assert.deepEqual(await story(follow(path, { live: false })), lines);
    assert.deepEqual(await read(path, "oldest"), lines);
    assert.deepEqual(await read(path, { lastLines: 2 }), lines.slice(-2));
    assert.deepEqual(await read(path, { line: 4998 }), lines.slice(-3));
    assert.deepEqual(await read(path, { time: at(4996) }), lines.slice(-4));
    assert.deepEqual(await read(path, "end"), []);
  }
  const [{ bytes }] = await collect(follow(dir.path("packed"), { live: false, strategy: "bytes" }));
  assert.deepEqual([...bytes.subarray(0, 2)], [0x1f, 0x8b]);
});

test("a compressed file at the path is delivered once, also across runs", async () => {
  using dir = scratch();
  dir.write("a.gz", gzipSync(asText(numbered(3))));
  const options = { from: "start", checkpoint: dir.path("state"), ...MODES.polling };
  const log = consume(follow(dir.path("a.gz"), options));
  await log.count(3);
  fs.utimesSync(dir.path("a.gz"), 5, 5);
  assert.deepEqual((await log.finish()).story, numbered(3));
  assert.deepEqual(await story(follow(dir.path("a.gz"), options)), []);
});

test("live: false reads the whole file, unless a checkpoint or `from` says otherwise", async () => {
  using dir = scratch();
  dir.write("logs/app.log", "a\nb");
  assert.deepEqual(await story(follow(dir.path("logs/app.log"), { live: false })), ["a", "b…"]);
  assert.deepEqual(await story(watchDir(dir.path("logs"), { live: false })), ["a", "b…"]);
  const options = { live: false, checkpoint: dir.path("state") };
  assert.deepEqual(await story(follow(dir.path("logs/app.log"), options)), ["b…"]);
});
