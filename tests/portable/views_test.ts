// lines(), stream(), stats() and caughtUp.

import assert from "node:assert/strict";
import fs from "node:fs";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { follow, multiline, watchDir } from "../../mod.ts";
import { asText, numbered, scratch, until } from "../support.ts";
import { collect, consume, MODES, spyFileSystem } from "./consumer.ts";
import { onWindows, test } from "./test.ts";

test("lines() gives the texts, and events to its handler or to console.warn", async () => {
  const [warned, events, warn] = [[], [], console.warn];
  console.warn = (_, message) => warned.push(message);
  try {
    for (const onEvent of [undefined, ({ kind }) => events.push(kind)]) {
      using dir = scratch();
      dir.write("app.log", "a\nb\n");
      const lines = follow(dir.path("app.log"), { from: "start", ...MODES.polling }).lines(onEvent);
      const [a, b] = await Promise.all([lines.next(), lines.next()]);
      dir.write("app.log", "c\nd\ne\n");
      const rest = await Promise.all([lines.next(), lines.next(), lines.next()]);
      assert.deepEqual([a, b, ...rest].map(({ value }) => value), [..."abcde"]);
      await lines.return();
    }
  } finally {
    console.warn = warn;
  }
  assert.deepEqual(events, ["gap", "rotation"]);
  assert.match(warned.join("\n"), /^spoor: gap in .*app\.log: the file was truncated.*$/);
});

test("lines() keeps a checkpoint to the line, and ends if its handler throws", async () => {
  using dir = scratch();
  dir.write("app.log", asText(numbered(5)));
  const options = { from: "start", live: false, checkpoint: dir.path("state") };
  for await (const line of follow(dir.path("app.log"), options).lines()) {
    if (line === "line 3") break;
  }
  assert.deepEqual(await collect(follow(dir.path("app.log"), options).lines()), numbered(3, 3));
  dir.write("app.log", "new\n");
  const refuse = ({ kind }) => assert.fail(kind);
  await assert.rejects(collect(follow(dir.path("app.log"), options).lines(refuse)), /gap/);
  await assert.rejects(collect(follow(dir.path("app.log"), options).lines(refuse)), /gap/);
  const bytes = follow(dir.path("app.log"), { live: false, strategy: "bytes" });
  await assert.rejects(collect(bytes.lines()), /bytes/);
});

test("stream() gives the data, and cancelling it ends the follower", async () => {
  using dir = scratch();
  dir.write("app.log", "é\r\nhalf");
  for (
    const [strategy, text] of [["line", "é\nhalf\n"], ["bytes", "é\r\nhalf"], [
      "chunk",
      "é\r\nhalf",
    ]]
  ) {
    const stream = follow(dir.path("app.log"), { live: false, strategy }).stream();
    assert.equal(await new Response(stream).text(), text);
  }
  const { counts, fileSystem } = spyFileSystem();
  const reader = follow(dir.path("app.log"), { fileSystem }).stream().getReader();
  const waiting = reader.read();
  await until(() => counts.watchers > 0);
  await reader.cancel();
  assert.deepEqual([(await waiting).done, counts.handles, counts.watchers], [true, 0, 0]);
  await assert.rejects(new Response(follow(dir.path("no"), { live: false }).stream()).text());
});

test("an aborted pipeline of Node's ends the follower", async () => {
  using dir = scratch();
  dir.write("app.log", "a\n");
  for (
    const sourceOf of [
      (each) => Readable.from(each),
      (each) => Readable.from(each.lines()),
      (each) => Readable.fromWeb(each.stream()),
    ]
  ) {
    const { counts, fileSystem } = spyFileSystem();
    const stop = new AbortController();
    const source = sourceOf(
      follow(dir.path("app.log"), { from: "start", fileSystem, signal: stop.signal }),
    );
    const out = new Writable({ objectMode: true, write: (_, __, done) => done() });
    const piped = pipeline(source, out, { signal: stop.signal }).catch(({ name }) => name);
    await until(() => counts.watchers > 0);
    stop.abort();
    await piped;
    await until(() => counts.handles + counts.watchers === 0);
  }
});

test("stats() counts what has been delivered, and what has not", async () => {
  using dir = scratch();
  dir.write("a.log", "1\n2\n");
  const follower = follow([dir.path("a.log"), dir.path("b.log")], {
    from: "start",
    ...MODES.polling,
  });
  await using log = consume(follower);
  const stats = {
    files: 1,
    openFiles: onWindows ? 0 : 1,
    bytesBehind: 4,
    records: 0,
    rotations: 0,
    gaps: 0,
  };
  assert.deepEqual(follower.stats(), stats);
  await log.count(1);
  dir.append("a.log", "three\n");
  assert.deepEqual(follower.stats(), { ...stats, bytesBehind: 8, records: 1 });
  await log.count(3);
  dir.write("a.log", "x\n");
  dir.write("b.log", "y\n");
  await log.count(5);
  assert.deepEqual(follower.stats(), {
    files: 2,
    openFiles: onWindows ? 0 : 2,
    bytesBehind: 0,
    records: 5,
    rotations: 1,
    gaps: 1,
  });
  await follower.return();
  assert.equal(follower.stats().openFiles, 0);
});

test("a gap says how many bytes were seen and lost", async () => {
  using dir = scratch();
  dir.write("app.log", "0123456789\n");
  await using log = consume(follow(dir.path("app.log"), { from: "start" }));
  fs.truncateSync(dir.path("app.log"));
  await log.reach("<gap truncated>");
  assert.equal(log.records[0].bytes, 11);
});

test("caught-up comes once, after the whole backlog", async () => {
  using dir = scratch();
  dir.write("logs/a.log.1", "a 0\n");
  dir.write("logs/a.log", asText(numbered(20_000, 1, "a")));
  dir.write("logs/b.log", "b\n more\n");
  dir.write("logs/empty.log", "");
  const plugins = [multiline({ continuation: /^ /, flushAfter: 20 })];
  const options = { from: "oldest", caughtUp: true, plugins, ...MODES.polling };
  const paths = ["a", "b", "missing"].map((name) => dir.path(`logs/${name}.log`));
  for (
    const [follower, count] of [
      [follow(paths[0], options), 20_001],
      [follow(paths, options), 20_002],
      [watchDir(dir.path("logs"), options), 20_002],
      [follow(paths[2], options), 0],
      [watchDir(dir.path("none"), options), 0],
    ]
  ) {
    const log = consume(follower);
    await log.reach("<caught-up>");
    assert.equal(log.lines.length, count);
    assert.equal((await log.finish()).story.at(-1), "<caught-up>");
  }
  const { story } = await consume(follow(paths[1], { live: false, caughtUp: true })).finish();
  assert.deepEqual(story, ["b", " more", "<caught-up>"]);
});

test("caught-up comes although the writer keeps ahead of the consumer", async () => {
  using dir = scratch();
  dir.write("app.log", "first\n");
  let count = 0;
  for await (const { kind } of follow(dir.path("app.log"), { from: "start", caughtUp: true })) {
    if (kind === "caught-up") break;
    dir.append("app.log", "more\n");
    assert.ok(++count < 5);
  }
});

test("a pipeline's own signal ends a follower that waits", async () => {
  using dir = scratch();
  dir.write("app.log", "a\n");
  const { counts, fileSystem } = spyFileSystem();
  const stop = new AbortController();
  const source = Readable.from(follow(dir.path("app.log"), { from: "start", fileSystem }));
  const out = new Writable({ objectMode: true, write: (_, __, done) => done() });
  const piped = pipeline(source, out, { signal: stop.signal }).catch(({ name }) => name);
  await until(() => counts.watchers > 0);
  stop.abort();
  assert.equal(await piped, "AbortError");
  await until(() => counts.handles + counts.watchers === 0, undefined, 3000);
});

test("lines() may be mixed with records, whose offsets and counts stay exact", async () => {
  using dir = scratch();
  dir.write("app.log", asText(numbered(20_000).map((line, i) => i % 7 ? line : `é😀 ${line}`)));
  const open = () => follow(dir.path("app.log"), { live: false });
  const placeOf = ({ text, offset, end }) => ({ text, offset, end });
  const expected = (await collect(open())).map(placeOf);
  for (const count of [1, 2, 7000, 19_999]) {
    await using follower = open();
    const lines = follower.lines();
    for (const { text } of expected.slice(0, count - 1)) {
      assert.equal((await lines.next()).value, text);
    }
    const { records, bytesBehind } = follower.stats();
    assert.deepEqual(
      [records, bytesBehind],
      [count - 1, expected.at(-1).end - expected[count - 1].offset],
    );
    const [line, record] = await Promise.all([lines.next(), follower.next()]);
    assert.equal(line.value, expected[count - 1].text);
    const rest = [record.value, ...(await collect(follower.batches())).flat()];
    assert.deepEqual(rest.map(placeOf), expected.slice(count));
    assert.equal(follower.stats().records, expected.length);
  }
});

test("lines() drops a CR, a byte order mark and no empty line", async () => {
  using dir = scratch();
  for (const end of ["\n", "\r\n"]) {
    dir.write("app.log", `\ufeff${["", "a", "", "", "b", ""].join(end)}${end}half`);
    const lines = await collect(follow(dir.path("app.log"), { live: false }).lines());
    assert.deepEqual(lines, ["", "a", "", "", "b", "", "half"]);
  }
});
