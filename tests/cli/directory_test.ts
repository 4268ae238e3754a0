import assert from "node:assert/strict";
import { join } from "node:path";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { asText, lacks, numbered, scratch } from "../support.ts";
import { notLinux, recordsOf, run, SPOOR, start } from "./command.ts";

/** No process has this id, so the command prints what is there and ends. */
const ONCE = "--pid=2147483644";
const sorted = (out) => out.split("\n").slice(0, -1).sort();

Deno.test("--dir follows old and new files, and names each line's file", async () => {
  using dir = scratch();
  dir.write("logs/a.log", asText(numbered(11)));
  dir.write("logs/sub/deep.log", "too deep\n");
  await using spoor = start(dir, ["--dir", "logs"]);
  await spoor.shows("line 11\n");
  dir.write("logs/b.txt", "new\n");
  await spoor.shows("new\n");
  assert.equal(
    spoor.out,
    asText([...numbered(10, 2, join("logs/a.log: line")), join("logs/b.txt: new")]),
  );
  assert.equal(spoor.err, `spoor: '${join("logs/b.txt")}' has appeared;  following new file\n`);
});

Deno.test("--dir says that it waits for a missing directory", async () => {
  using dir = scratch();
  await using spoor = start(dir, ["--dir", "logs", "-s.02"]);
  await spoor.shows("spoor: waiting for 'logs': No such file or directory\n", "err");
  dir.write("logs/a", "text\n");
  await spoor.shows(join("logs/a: text\n"));
});

Deno.test("--recursive, --glob and --exclude pick the files", async () => {
  using dir = scratch();
  for (const name of ["a.log", "b.txt", "c.md", "sub/d.log", "old/e.log", "f.log"]) {
    dir.write(`logs/${name}`, `first\n${name}\n`);
  }
  const flags = "--recursive --glob **/*.log --glob *.txt --exclude old --exclude f.* -qn1";
  const { status, out } = await run(dir, ["--dir=logs", ONCE, ...flags.split(" ")]);
  assert.deepEqual([status, sorted(out)], [0, ["a.log", "b.txt", "sub/d.log"]]);
});

Deno.test("--dir with --multiline and --grep names the file on each line of a group", async () => {
  using dir = scratch();
  dir.write("logs/$&", "1 fine\n2 ERROR\n  at a\n3 fine\n");
  const { out } = await run(dir, ["--dir=logs", ONCE, "--multiline=^\\d", "--grep=ERROR"]);
  assert.equal(out, join("logs/$&: 2 ERROR\nlogs/$&:   at a\n"));
});

Deno.test("names are in colour on a terminal, unless NO_COLOR is set", {
  ignore: notLinux || lacks("script"),
}, async () => {
  using dir = scratch();
  dir.write("logs/a", "text\n");
  const shell = `script -qec '$SPOOR --dir=logs ${ONCE}' /dev/null`;
  const show = async (NO_COLOR) =>
    (await run(dir, [], { shell, env: { SPOOR: SPOOR.join(" "), NO_COLOR } })).out;
  assert.match((await show("")).replaceAll("\x1b", "^"), /^\^\[3\dmlogs\/a:\^\[0m text\r\n$/);
  assert.equal(await show("1"), "logs/a: text\r\n");
});

Deno.test("--config selects strategies and plugins, and flags go on top", async () => {
  using dir = scratch();
  dir.write("logs/a.log", '{"n":1}\n{"n":2}\n');
  dir.write("logs/b.bin", Uint8Array.of(0, 255));
  const select = [{ match: "*.log", plugins: [{ use: "json" }] }];
  dir.write("lines.json", JSON.stringify({ dir: "logs", select }));
  dir.write("bytes.js", 'export default { dir: "logs", strategy: "bytes", from: "start" };');

  const lines = await run(dir, ["--config=lines.json", "--json", "-n+1", "--grep=2", ONCE]);
  assert.deepEqual(recordsOf(lines.out).map(({ value }) => value), [{ n: 2 }]);
  const bytes = await run(dir, ["--config=bytes.js", "--json", "--glob=*.bin", ONCE]);
  assert.deepEqual(recordsOf(bytes.out).map((record) => record.bytes), ["AP8="]);
});

Deno.test("a wrong config is refused in one line, with the key's path", async () => {
  using dir = scratch();
  dir.write("c.json", JSON.stringify({ dir: ".", select: [{ match: "*", strategy: "lines" }] }));
  const { status, out, err } = await run(dir, ["--config", "c.json"]);
  assert.deepEqual([status, out], [1, ""]);
  assert.match(err, /^spoor: c\.json: select\[0\]\.strategy takes .*\n$/);
});

Deno.test("--dir may be repeated, a deep --glob enters folders, and old files rest", async () => {
  using dir = scratch();
  for (const name of ["one/x/a.log", "two/b.log", "two/old.log", "two/c.txt"]) {
    dir.write(name, "1\n");
  }
  fs.utimesSync(dir.path("two/old.log"), 1e9, 1e9);
  const flags =
    "--dir one --dir two --dir one/x --glob **/*.log --ignore-older 1d --max-open-files 4";
  await using spoor = start(dir, flags.replace("one/x", join("one/x")).split(" "));
  await spoor.shows("b.log: 1\n");
  dir.append("two/old.log", "2\n");
  await spoor.shows("old.log: 2\n");
  assert.deepEqual(spoor.out.split("\n").sort(), [
    "",
    `${join("one/x/a.log")}: 1`,
    `${join("two/b.log")}: 1`,
    `${join("two/old.log")}: 2`,
  ]);
});

Deno.test("a new FIFO under --dir is said to be skipped", { ignore: lacks("mkfifo") }, async () => {
  using dir = scratch();
  dir.write("logs/a", "1\n");
  await using spoor = start(dir, ["--dir=logs"]);
  await spoor.shows("1\n");
  execFileSync("mkfifo", [dir.path("logs/pipe")]);
  await spoor.shows("spoor: 'logs/pipe' is not a regular file, so it is skipped\n", "err");
});
