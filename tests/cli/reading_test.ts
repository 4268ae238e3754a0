// --history, --since, --until, --level and the other ways to pick lines.

import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { asText, numbered, scratch } from "../support.ts";
import { onWindows, printed, recordsOf, run, start } from "./command.ts";

const ago = (minutes) => new Date(Date.now() - 60_000 * minutes).toISOString();
const UTC = { env: { TZ: "UTC" } };

function rotated(dir, ...generations) {
  const names = ["app.log.2.gz", "app.log.1", "app.log"];
  for (const [i, text] of generations.entries()) {
    dir.write(names[i], i === 0 ? gzipSync(text) : text);
  }
}

Deno.test("--since and --level answer from the copies, and -F goes on", async () => {
  using dir = scratch();
  const lines = [
    `${ago(90)} ERROR old`,
    `${ago(50)} WARN a`,
    "\tat main",
    `${ago(40)} INFO no`,
    "\tat other",
    `${ago(30)} ERROR b`,
    `${ago(1)} FATAL c`,
  ];
  rotated(dir, asText(lines.slice(0, 5)), asText([lines[5]]), asText([lines[6]]));
  await using spoor = start(dir, ["--since", "1h", "--level", "warn", "-F", "app.log"]);
  await spoor.shows("FATAL c\n");
  assert.equal(spoor.err, "");
  dir.rename("app.log", "app.log.0");
  dir.write("app.log", "DEBUG no\nERROR d\n");
  await spoor.shows("ERROR d\n");
  assert.equal(spoor.out, asText([1, 2, 5, 6].map((i) => lines[i]).concat("ERROR d")));
});

Deno.test("--history gives the bytes of every copy, a pipe or a compressed file", async () => {
  using dir = scratch();
  const many = asText(numbered(30));
  rotated(dir, many, "no end", "live\r\n");
  assert.deepEqual(await run(dir, ["--history", "app.log"]), printed(`${many}no end\nlive\r\n`));
  assert.deepEqual(await run(dir, ["--history", "app.log.2.gz"]), printed(many));
  assert.deepEqual(await run(dir, ["--history"], { input: many }), printed(many));
  if (!onWindows) {
    assert.deepEqual(
      await run(dir, ["--history"], { shell: '"$@" < app.log.2.gz' }),
      printed(many),
    );
  }
  const { out } = await run(dir, ["--history", "--json", "app.log"]);
  assert.deepEqual([...new Set(recordsOf(out).map(({ kind }) => kind))], ["line", "rotation"]);
  dir.remove("app.log");
  const gone = await run(dir, ["--history", "app.log"]);
  assert.deepEqual([gone.status, gone.out], [1, `${many}no end`]);
});

Deno.test("--since and --until take spans, times of day and dates", async () => {
  using dir = scratch();
  const times = [4000, 200, 100, 5, 1].map(ago);
  const lines = times.map((time) => `${time} x\n more\n`);
  rotated(dir, lines[0] + lines[1], lines[2], lines[3] + lines[4]);
  const clock = (minutes) => ago(minutes).slice(11, 16);
  const cases = [
    [["--since=90s"], 4, 5],
    [["--since=10m"], 3, 5],
    [["--since=1h50m"], 2, 5],
    [["--since=3d", "--until=2h"], 0, 2],
    [["--until=3m"], 0, 4],
    [["--since", clock(150), "--until", clock(3)], 2, 4],
    [["--since", times[1].slice(0, 19).replace("T", " "), "--until", times[2]], 1, 3],
    [["--since=2001-01-01", "--until=2001-01-02"], 0, 0],
  ];
  await Promise.all(cases.map(async ([args, first, end]) => {
    const wanted = printed(lines.slice(first, end).join(""));
    assert.deepEqual(await run(dir, [...args, "app.log"], UTC), wanted, args.join(" "));
    assert.deepEqual(await run(dir, args, { ...UTC, input: lines.join("") }), wanted);
  }));
  assert.deepEqual(
    await run(dir, ["-F", "--since=10m", "--until=30s", "app.log"]),
    printed(lines[3] + lines[4]),
  );
});

Deno.test("times that cannot be read are refused, and --time-format serves them", async () => {
  using dir = scratch();
  const input = "03/04/2026 10:00:00 a\n04/04/2026 10:00:00 b\n";
  dir.write("app.log", input);
  for (const args of [["--since=1d", "app.log"], ["--since=1d"], ["--until=1d", "app.log"]]) {
    const { status, err } = await run(dir, args, { input });
    assert.equal(status, 1);
    assert.match(err, /^spoor: .*day or the month.*--time-format.*\n$/);
  }
  const args = ["--since=2026-04-04", "--time-format=%d/%m/%Y %T", "--time-zone=UTC", "app.log"];
  assert.deepEqual(await run(dir, args), printed("04/04/2026 10:00:00 b\n"));
  for (
    const [wrong, message] of [
      ["--since=soon", /invalid time for --since/],
      ["--since=25:00", /invalid time/],
      ["--since=1h --until=2h", /before --since/],
      ["--history -n3", /do not go with/],
      ["--until=1h --checkpoint=c", /does not go with/],
      ["--level=loud", /Valid arguments/],
      ["--time-format=%Q", /--time-format takes/],
      ["--flush-after=x", /invalid time/],
      ["-F --max-open-files=0", /--max-open-files takes/],
    ]
  ) assert.match((await run(dir, [...wrong.split(" "), "app.log"])).err, message);
});

Deno.test("--level knows plain, JSON and logfmt lines, and keeps a trace with its line", async () => {
  using dir = scratch();
  const lines = [
    "+[ERROR] a",
    "+ERROR:root:a",
    "+Traceback (most recent call last):",
    '+  logging.info("DEBUG")',
    "+ValueError: INFO",
    "-info: an ERROR in the message",
    "-Error: belongs to the line before",
    '+{"level":40,"msg":"a"}',
    '-{"level":30,"msg":"ERROR"}',
    '+{"severity":"CRITICAL"}',
    '-{"q":{"level":"error"},"level":"debug"}',
    '+msg="is it level=info or INFO" level=warning',
    '-level=info msg="ERROR"',
    "+2026/01/31 12:00:00 [crit] 7#7: a",
    "+java.lang.IllegalStateException: no INFO here",
    "+Caused by: x",
    "-2026-01-31 12:00:00 no level, but an error in prose",
    "+[Sat Jan 31 12:00:00.1 2026] [core:warn] a",
    "+E0131 12:00:00.000000   12 a.go:1] a",
    "-01-31 12:00:00.000  12  34 I tag: a",
    "+<11>Jan 31 12:00:00 host a",
    "+\x1b[2m2026-01-31T12:00:00Z\x1b[0m \x1b[33mWARN\x1b[0m a",
    "-2026-01-31T12:00:00Z GET /ERROR 200",
    "+2026-01-31T12:00:00Z\terror\ta",
  ];
  const input = asText(lines.map((line) => line.slice(1)));
  const kept = asText(lines.filter((line) => line[0] === "+").map((line) => line.slice(1)));
  for (const level of ["warn", "WARNING", "40"]) {
    assert.deepEqual(await run(dir, ["--history", "--level", level], { input }), printed(kept));
  }
  assert.match((await run(dir, ["--level=warn"], { input: "plain\n" })).err, /no line has a level/);
});

Deno.test("--grep and --drop may be repeated, and heed --ignore-case", async () => {
  using dir = scratch();
  dir.write("a", `Alpha 1\r\nbeta 2\ngamma 3\n${"filler\n".repeat(30_000)}ALPHA 4\r\n`);
  const picked = async (args) => (await run(dir, ["--history", ...args.split(" "), "a"])).out;
  assert.equal(await picked("--grep ^beta --grep 4$"), "beta 2\nALPHA 4\n");
  assert.equal(await picked("--grep alpha --ignore-case"), "Alpha 1\nALPHA 4\n");
  assert.equal(await picked("--ignore-case --drop ALPHA --drop ^f"), "beta 2\ngamma 3\n");
  assert.equal(await picked("--grep ^(?!f|A)[^2]*$"), "gamma 3\n");
});

Deno.test("--container and --multiline presets come before the filters", async () => {
  using dir = scratch();
  const lines = ["P 12:00:00 ERR", "F OR boom", "F \tat A.b(A.java:1)", "F 12:00:01 INFO next"];
  dir.write("0.log", asText(lines.map((line) => `${ago(1)} stdout ${line}`)));
  const args = ["--container", "--multiline-preset=java", "--since=1h", "--grep=A.java", "0.log"];
  assert.deepEqual(await run(dir, args), printed("12:00:00 ERROR boom\n\tat A.b(A.java:1)\n"));
});

Deno.test(
  "an unfinished line is shown by --flush-after, and at exit unless a checkpoint keeps it",
  { ignore: onWindows },
  async () => {
    using dir = scratch();
    dir.write("logs/a", "x1\nx2");
    for (const args of [["-F", "--grep=x", "logs/a"], ["--dir=logs", "-q"]]) {
      await using flushing = start(dir, ["--flush-after=20ms", ...args]);
      await flushing.shows("x2\n");
      for (const [more, out] of [[[], "x1\nx2\n"], [[`--checkpoint=c${args.length}`], "x1\n"]]) {
        await using spoor = start(dir, [...args, ...more]);
        await spoor.shows("x1\n");
        assert.deepEqual([await spoor.stop(), spoor.out], ["SIGTERM", out]);
      }
    }
    await using piped = start(dir, ["--history", "--grep=x", "--flush-after=0.02"]);
    piped.child.stdin.write("x3");
    await piped.shows("x3\n");
  },
);

Deno.test("-F a b prints a file that moves from a to b once, under b", async () => {
  using dir = scratch();
  for (const name of "abc") dir.write(name, name === "c" ? "" : `${name}1\n`);
  await using spoor = start(dir, ["-F", "b", "c", "a"]);
  await spoor.shows("a1\n");
  dir.rename("a", "b");
  await spoor.shows("has been replaced", "err");
  dir.append("b", "moved\n");
  await spoor.shows("moved\n");
  dir.append("c", "last\n");
  await spoor.shows("last\n");
  assert.equal(
    spoor.out,
    "==> b <==\nb1\n\n==> c <==\n\n==> a <==\na1\n\n==> b <==\nmoved\n\n==> c <==\nlast\n",
  );
});

Deno.test("-f --retry gives up when a directory appears", async () => {
  using dir = scratch();
  await using spoor = start(dir, ["-f", "--retry", "m"]);
  await spoor.shows("No such file", "err");
  dir.write("m/file", "");
  assert.equal(await spoor.ended, 1);
  assert.match(
    spoor.err,
    /'m' has been replaced with an untailable file; giving up on this name\nspoor: no files remaining\n$/,
  );
});
