import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { follow } from "../../mod.ts";
import { asText, numbered, scratch } from "../support.ts";
import { collect, consume, MODES, spyFileSystem, WATCH_ONLY } from "./consumer.ts";
import { onWindows, test } from "./test.ts";

const posix = { ignore: onWindows };
const failure = (code) => Object.assign(new Error(`${code}: staged`), { code });
const readAll = (path, options) =>
  collect(follow(path, { live: false, from: "start", ...options }));
const texts = (records) => records.map(({ text, code }) => text ?? `<${code}>`);

for (const [mode, base] of Object.entries(MODES)) {
  test(`follow, ${mode}: eight writers at once give each line once`, posix, async () => {
    using dir = scratch();
    await using log = consume(follow(dir.path("app.log"), base));
    const writers = [..."abcdefgh"];
    const script = 'for i in $(seq 500); do echo "$0 $i" >> app.log; done';
    const done = Promise.all(
      writers.map((name) => once(spawn("sh", ["-c", script, name], { cwd: dir.root }), "exit")),
    );
    await log.count(4000);
    await done;
    await log.finish();
    for (const name of writers) {
      assert.deepEqual(log.lines.filter((line) => line[0] === name), numbered(500, 1, name));
    }
  });

  test(`follow, ${mode}: a line that is cut inside an emoji arrives intact`, async () => {
    using dir = scratch();
    const bytes = Buffer.from("before\nsmile 😀 again\n");
    await using log = consume(follow(dir.path("app.log"), base));
    dir.write("app.log", bytes.subarray(0, 15));
    await log.reach("before");
    dir.append("app.log", bytes.subarray(15));
    await log.count(2);
    assert.deepEqual((await log.finish()).story, ["<appeared>", "before", "smile 😀 again"]);
  });

  test(`follow, ${mode}: flushAfter delivers an unfinished line, but no half character`, async () => {
    using dir = scratch();
    dir.write("app.log", Buffer.from("Password: é").subarray(0, -1));
    await using log = consume(follow(dir.path("app.log"), { ...base, flushAfter: 10 }));
    await log.reach("Password: …");
    dir.append("app.log", Buffer.from("é\n").subarray(1));
    await log.reach("é");
    assert.deepEqual(log.records.map(({ offset, end }) => [offset, end]), [[0, 10], [10, 13]]);
  });

  test(`follow, ${mode}: an unreadable new file gives one warning, then all of it`, async () => {
    using dir = scratch();
    let refusals = 0;
    const { fileSystem } = spyFileSystem((real) => ({
      open: (path) => {
        if (refusals > 0 && path.endsWith("app.log") && refusals--) throw failure("EACCES");
        return real.open(path);
      },
    }));
    dir.write("app.log", "");
    await using log = consume(follow(dir.path("app.log"), { ...base, fileSystem }));
    dir.append("app.log", "old\n");
    await log.reach("old");
    dir.rename("app.log", "app.log.1");
    dir.write("app.log", "new\n");
    refusals = 4;
    await log.reach("new");
    assert.deepEqual(log.story, ["old", "<warning unreadable>", "<rotation renamed>", "new"]);
  });

  test(`follow, ${mode}: a stale size, as on NFS, repeats nothing`, async () => {
    using dir = scratch();
    let isStale = false;
    const stale = (info) => isStale ? { ...info, size: 3 } : info;
    const { counts, fileSystem } = spyFileSystem((real) => ({
      lstat: (path) => stale(real.lstat(path)),
      open: (path) => ((file) => ({ ...file, stat: () => stale(file.stat()) }))(real.open(path)),
    }));
    dir.write("app.log", asText(numbered(3)));
    await using log = consume(follow(dir.path("app.log"), { ...base, from: "start", fileSystem }));
    await log.count(3);
    [isStale, counts.looks] = [true, 0];
    await log.idleUntil(() => counts.looks > 2);
    isStale = false;
    dir.append("app.log", "line 4\n");
    await log.count(4);
    assert.deepEqual((await log.finish()).story, numbered(4));
  });

  test(`follow, ${mode}: replace delivers each settled version, and no empty one`, async () => {
    using dir = scratch();
    const { counts, fileSystem } = spyFileSystem();
    dir.write("config.json", "v0");
    await using log = consume(
      follow(dir.path("config.json"), { ...base, strategy: "replace", debounce: 40, fileSystem }),
    );
    await log.reach("v0");
    for (const version of ["v1", "v2", "v3"]) {
      dir.write("config.json.tmp", version);
      dir.rename("config.json.tmp", "config.json");
      await log.reach(version);
    }
    dir.write("config.json", "v3");
    counts.looks = 0;
    await log.idleUntil(() => counts.looks > 3);
    dir.write("config.json", "v4");
    dir.write("config.json", "v5");
    await log.reach("v5");
    dir.remove("config.json");
    await log.reach("<removed>");
    assert.deepEqual(log.story, ["v0", "v1", "v2", "v3", "v5", "<removed>"]);
  });
}

test("follow: a watcher alone delivers appends and rotations", async () => {
  using dir = scratch();
  dir.write("app.log", "first\n");
  await using log = consume(follow(dir.path("app.log"), { ...WATCH_ONLY, from: "start" }));
  await log.reach("first");
  for (const [i, line] of numbered(60).entries()) {
    // The follower is waiting by then, and only an event can wake it.
    setTimeout(() => {
      if (i % 20 === 19) dir.rename("app.log", `app.log-2026122${Math.floor(i / 20)}`);
      dir.append("app.log", `${line}\n`);
    }, i % 10 ? 0 : 40);
    await log.reach(line);
  }
  assert.deepEqual(log.lines, ["first", ...numbered(60)]);
});

test("follow: the poll delivers when no event ever comes, or watching fails", async () => {
  for (
    const [watch, warnings] of [[() => () => {}, []], [() => {
      throw failure("ENOSPC");
    }, ["<warning no-watch>"]]]
  ) {
    using dir = scratch();
    const { counts, fileSystem } = spyFileSystem(() => ({ watch }));
    dir.write("app.log", "");
    await using log = consume(follow(dir.path("app.log"), { pollInterval: 10, fileSystem }));
    await log.idleUntil(() => counts.looks > 10);
    dir.append("app.log", "polled\n");
    await log.reach("polled");
    assert.deepEqual(log.story, [...warnings, "polled"]);
  }
});

test("follow: CR and LF on two sides of a block give no stray CR and no empty line", async () => {
  using dir = scratch();
  const long = "x".repeat(64 * 1024 - 1);
  dir.write("app.log", `${long}\r\nnext\r\n`);
  assert.deepEqual(texts(await readAll(dir.path("app.log"))), [long, "next"]);
});

test("follow: every from starts where it says", async () => {
  using dir = scratch();
  dir.write("app.log", "one\ntwo\n\nfoür\nhalf");
  for (
    const [from, lines, chunk] of [
      ["start", ["one", "two", "", "foür", "half"], "one\ntwo\n\nfoür\nhalf"],
      ["end", ["half"], ""],
      [{ lastLines: 0 }, ["half"], ""],
      [{ lastLines: 3 }, ["", "foür", "half"], "\nfoür\nhalf"],
      [{ lastLines: 99 }, ["one", "two", "", "foür", "half"], "one\ntwo\n\nfoür\nhalf"],
      [{ lastBytes: 7 }, ["r", "half"], "r\nhalf"],
      [{ line: 4 }, ["foür", "half"], "foür\nhalf"],
      [{ line: 99 }, ["half"], ""],
      [{ byte: 5 }, ["wo", "", "foür", "half"], "wo\n\nfoür\nhalf"],
    ]
  ) {
    assert.deepEqual(
      texts(await readAll(dir.path("app.log"), { from })),
      lines,
      JSON.stringify(from),
    );
    assert.equal(
      texts(await readAll(dir.path("app.log"), { from, strategy: "chunk" })).join(""),
      chunk,
    );
  }
});

test("follow: the start is fixed at the call, and a later file is read from byte 0", async () => {
  using dir = scratch();
  dir.write("now.log", "before\n");
  await using now = consume(follow(dir.path("now.log")));
  await using later = consume(follow(dir.path("later.log"), { from: { lastLines: 1 } }));
  dir.append("now.log", "after\n");
  dir.write("later.log", "one\ntwo\n");
  assert.deepEqual((await now.finish()).story, ["after"]);
  assert.deepEqual((await later.finish()).story, ["<appeared>", "one", "two"]);
});

test("follow: bytes are untouched and belong to the consumer", async () => {
  using dir = scratch();
  const data = Buffer.from(Array.from({ length: 200_000 }, (_, i) => i < 700 ? 0 : (i * i) >> 3));
  dir.write("blob", data);
  const records = await readAll(dir.path("blob"), { strategy: "bytes" });
  assert.deepEqual(Buffer.concat(records.map(({ bytes }) => bytes)), data);
  assert.deepEqual(records.map(({ offset }) => offset), [
    0,
    ...records.slice(0, -1).map(({ end }) => end),
  ]);
});

const LINES = ["2026-12-20 naïve café", "", "日本語 😀 \u010a\u0a0d", "last"];
const utf16 = (text) => Buffer.from(text, "utf16le");
for (
  const [form, encode] of Object.entries({
    "UTF-8 with a BOM": (text, bom) => Buffer.from(bom + text),
    "UTF-16LE with CRLF": (text, bom) => utf16(bom + text.replaceAll("\n", "\r\n")),
    "UTF-16BE with CRLF": (text, bom) => utf16(bom + text.replaceAll("\n", "\r\n")).swap16(),
    "UTF-16LE without a BOM": (text) => utf16(text),
  })
) {
  test(`follow: ${form} reads like plain UTF-8, from the start, the last lines and the end`, async () => {
    using dir = scratch();
    dir.write("app.log", encode(asText(LINES), "\ufeff"));
    assert.deepEqual(texts(await readAll(dir.path("app.log"))), LINES);
    for (const lastLines of [1, 2, 3, 4, 5]) {
      assert.deepEqual(
        texts(await readAll(dir.path("app.log"), { from: { lastLines } })),
        LINES.slice(-lastLines),
      );
    }
    const [whole] = await readAll(dir.path("app.log"), { strategy: "replace" });
    assert.equal(whole.text.replaceAll("\r\n", "\n"), asText(LINES));
    await using log = consume(follow(dir.path("app.log")));
    dir.append("app.log", encode("日本語\n", ""));
    assert.deepEqual((await log.finish()).story, ["日本語"]);
  });
}

test("follow: a code page gives one warning with the offset, and reads right once named", async () => {
  using dir = scratch();
  dir.write("app.log", Buffer.from("fine \xef\xbf\xbd\ncaf\xe9 \x80\nna\xefve\n", "latin1"));
  const records = await readAll(dir.path("app.log"));
  assert.deepEqual(texts(records), [
    "<invalid-bytes>",
    "fine \ufffd",
    "caf\ufffd \ufffd",
    "na\ufffdve",
  ]);
  assert.match(records[0].message, /offset 12 .* encoding option/);
  assert.deepEqual(records.slice(1).map(({ offset, end }) => [offset, end]), [[0, 9], [9, 16], [
    16,
    22,
  ]]);
  assert.deepEqual(
    texts(await readAll(dir.path("app.log"), { encoding: "windows-1252" })).slice(1),
    ["café €", "naïve"],
  );
});

test("follow: ISO-2022-JP keeps its shift state while the file is idle", async () => {
  using dir = scratch();
  const options = { from: "start", encoding: "iso-2022-jp", flushAfter: 1 };
  dir.write("app.log", '\x1b$B$"');
  await using log = consume(follow(dir.path("app.log"), options));
  await log.reach("あ…");
  dir.append("app.log", "$$\x1b(B\n");
  await log.finish();
  assert.deepEqual(log.lines, ["あ", "い"]);
});

test(
  "follow: the last 10 lines of a sparse 5 GB file take few reads, and have exact offsets",
  posix,
  async () => {
    using dir = scratch();
    const { counts, fileSystem } = spyFileSystem();
    dir.write("app.log", "");
    fs.truncateSync(dir.path("app.log"), 5e9);
    dir.append("app.log", `\n${asText(numbered(10, 10))}`);
    const records = await readAll(dir.path("app.log"), { from: { lastLines: 10 }, fileSystem });
    assert.deepEqual(
      records.map(({ text, offset, end }) => [text, offset, end]),
      numbered(10, 10).map((line, i) => [line, 5e9 + 1 + 8 * i, 5e9 + 9 + 8 * i]),
    );
    assert.ok(counts.bytes < 100_000);
  },
);

test("follow: replace passes over a file that is too large, with one warning", async () => {
  using dir = scratch();
  dir.write("config", "far too long");
  await using log = consume(
    follow(dir.path("config"), {
      ...MODES.polling,
      strategy: "replace",
      debounce: 0,
      maxFileBytes: 5,
    }),
  );
  await log.reach("<warning too-large>");
  dir.write("next", "short");
  dir.rename("next", "config");
  await log.reach("short");
  assert.deepEqual(log.story, ["<warning too-large>", "short"]);
});

test("follow: replace with from: end delivers changes only", async () => {
  using dir = scratch();
  dir.write("config", "old");
  await using unchanged = consume(follow(dir.path("config"), { strategy: "replace", from: "end" }));
  await using changed = consume(follow(dir.path("config"), { strategy: "replace", from: "end" }));
  assert.deepEqual((await unchanged.finish()).story, []);
  dir.write("config", "new");
  assert.deepEqual((await changed.finish()).story, ["new"]);
});

test("follow: what cannot be opened rejects with its cause if it must exist", async () => {
  using dir = scratch();
  await assert.rejects(readAll(dir.path("missing")), { code: "ENOENT" });
  await assert.rejects(collect(follow(dir.path("missing"), { mustExist: true })), {
    code: "ENOENT",
  });
  await assert.rejects(readAll(dir.root), /is a directory/);
  assert.deepEqual(await readAll(dir.path("missing"), { mustExist: false }), []);
});

test("follow: a wrong option throws at the call, and says what it takes", () => {
  for (
    const [options, message] of [
      [{ strategy: "lines" }, /^strategy takes "line" or .*, not "lines"$/],
      [{ form: "start" }, /^form is not an option; there are .*from/],
      [{ from: { line: 0 } }, /^from takes .*\{ line \} \(from 1\)/],
      [{ from: { lastLines: 1, byte: 2 } }, /^from takes/],
      [{ pollInterval: NaN }, /^pollInterval takes a number of milliseconds from 1, not NaN$/],
      [{ encoding: "utf-9" }, /^encoding takes .*TextDecoder label/],
      [{ delimiter: "" }, /^delimiter takes/],
      [{ delimiter: "é", encoding: "koi8-r" }, /delimiter takes only characters of that encoding/],
      [{ plugins: [() => {}] }, /^plugins takes/],
      [null, /^options takes an object/],
    ]
  ) assert.throws(() => follow("app.log", options), { name: "TypeError", message });
  assert.throws(() => follow(""), /^TypeError: path takes/);
});
