import assert from "node:assert/strict";
import { FileListener, FileTailer } from "../../mod.ts";
import { asText, lacks, numbered, scratch } from "../support.ts";
import { spyFileSystem } from "./consumer.ts";
import { test } from "./test.ts";

const texts = (lines) => lines.map(({ text }) => text);

test("FileTailer returns the complete lines since the last call", () => {
  using dir = scratch();
  const { counts, fileSystem } = spyFileSystem();
  dir.write("app.log", "before\n");
  const tailer = FileTailer.open(dir.path("app.log"), { fileSystem });
  assert.deepEqual(tailer.readNewLines(), []);
  dir.append("app.log", "one\r\n\nha");
  assert.deepEqual(tailer.readNewLines(), ["one", ""]);
  dir.append("app.log", "lf\n");
  assert.deepEqual(tailer.readNewLines(), ["half"]);
  tailer.close();
  dir.append("app.log", "closed\n");
  assert.deepEqual([tailer.readNewLines(), counts.handles], [[], 0]);
});

test("FileTailer.open throws if the file cannot be opened, or an option is wrong", () => {
  using dir = scratch();
  assert.throws(() => FileTailer.open(dir.path("missing")), { code: "ENOENT" });
  assert.throws(() => FileTailer.open(dir.root), /is a directory/);
  assert.throws(() => FileTailer.open(dir.root, { live: true }), /live is not an option/);
});

test("FileTailer returns nothing while the path is missing, and reports events", () => {
  using dir = scratch();
  const events = [];
  dir.write("app.log", "");
  using tailer = FileTailer.open(dir.path("app.log"), { onEvent: ({ kind }) => events.push(kind) });
  dir.rename("app.log", "app.log.1");
  assert.deepEqual(tailer.readNewLines(), []);
  dir.write("app.log", "new\n");
  assert.deepEqual([tailer.readNewLines(), events], [["new"], ["removed", "appeared", "rotation"]]);
});

test("FileTailer loses no line when onEvent throws", () => {
  using dir = scratch();
  dir.write("app.log", "first\n");
  using tailer = FileTailer.open(dir.path("app.log"), {
    onEvent: () => assert.fail("from the callback"),
  });
  dir.append("app.log", "old\n");
  dir.rename("app.log", "app.log.1");
  dir.write("app.log", "new\n");
  assert.throws(() => tailer.readNewLines(), /from the callback/);
  assert.deepEqual(tailer.readNewLines(), ["old", "new"]);
});

for (
  const directives of [["create"], ["create", "compress"], ["copytruncate"], [
    "copytruncate",
    "compress",
  ]]
) {
  test(`FileTailer and FileListener survive logrotate with ${directives}`, {
    ignore: lacks("logrotate"),
  }, () => {
    using dir = scratch();
    dir.write("app.log", "");
    using tailer = FileTailer.open(dir.path("app.log"));
    using listener = new FileListener(dir.path("app.log"));
    for (const round of [0, 1]) {
      for (const line of numbered(3, 1 + 3 * round)) {
        dir.append("app.log", `${line}\n`);
        dir.logrotate("app.log", ...directives);
      }
      assert.deepEqual(tailer.readNewLines(), numbered(3, 1 + 3 * round));
      listener.tick();
    }
    assert.deepEqual(texts(listener.lines()), numbered(6));
  });
}

test("FileListener takes initialLines when it first sees the file, and rolls its buffer", () => {
  using dir = scratch();
  using listener = new FileListener(dir.path("app.log"), { initialLines: 2, maxLines: 3 });
  listener.tick();
  assert.deepEqual(listener.lines(), []);
  dir.write("app.log", asText(numbered(5)));
  listener.tick();
  assert.deepEqual(texts(listener.lines()), numbered(2, 4));
  dir.append("app.log", asText(numbered(9, 6)));
  listener.tick();
  assert.deepEqual(texts(listener.lines()), numbered(3, 12));
  assert.deepEqual([texts(listener.drain()), listener.lines()], [numbered(3, 12), []]);
});

test("FileListener gives a line its own time, else the last one, else the present", () => {
  using dir = scratch();
  dir.write(
    "app.log",
    "no time\n2026-12-20T10:00:00.5+01:00 one\n  at trace\n2026-02-30T00:00:00Z no date\n",
  );
  using listener = new FileListener(dir.path("app.log"));
  const before = Date.now();
  listener.tick();
  const [first, ...rest] = listener.lines().map(({ timestamp }) => timestamp);
  assert.ok(first >= before && first <= Date.now());
  assert.deepEqual(rest, Array(3).fill(new Date("2026-12-20T09:00:00.500Z")));

  using own = new FileListener(dir.path("app.log"), { parser: (text) => new Date(text.length) });
  own.tick();
  assert.equal(own.lines()[0].timestamp.getTime(), 7);
});
