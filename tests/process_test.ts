// What only shows in a process of its own: permissions, limits and memory.

import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { lacks, numbered, ROOT, scratch } from "./support.ts";

const notLinux = Deno.build.os !== "linux";
const IMPORTS = `import { follow, watchDir } from "${pathToFileURL(join(ROOT, "mod.ts"))}";`;

/** Runs `source` under `sh -c wrapper`, and gives its standard output a line at a time. */
function start(dir, source, flags, wrapper = 'exec "$@"') {
  dir.write("main.ts", `${IMPORTS}\n${source}`);
  const deno = [Deno.execPath(), "run", ...flags, "--config", join(ROOT, "deno.json"), "main.ts"];
  const child = new Deno.Command("sh", {
    args: ["-c", wrapper, "sh", ...deno],
    cwd: dir.root,
    stdout: "piped",
    stdin: "null",
  }).spawn();
  const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  return {
    async line() {
      while (!text.includes("\n")) text += (await reader.read()).value ?? "<end>\n";
      const [line] = text.split("\n", 1);
      text = text.slice(line.length + 1);
      return line.trim();
    },
    /** The process must end by itself: nothing may be left that keeps it alive. */
    async [Symbol.asyncDispose]() {
      const timer = setTimeout(() => child.kill("SIGKILL"), 20_000);
      const { success } = await child.status;
      clearTimeout(timer);
      await reader.cancel();
      assert.ok(success);
    },
  };
}

const PRINT_UNTIL_LAST = `
  for await (const record of follow("app.log", { from: "start", pollInterval: 10 })) {
    console.log(record.text ?? record.code ?? record.kind);
    if (record.text === "last") break;
  }`;

Deno.test("follow needs --allow-read on the file alone, and never prompts", {
  ignore: notLinux || lacks("script"),
}, async () => {
  using dir = scratch();
  dir.write("app.log", "first\n");
  // Deno prompts only on a terminal.
  await using child = start(
    dir,
    PRINT_UNTIL_LAST,
    ["--allow-read=app.log"],
    'exec script -qec "$*" /dev/null',
  );
  assert.equal(await child.line(), "first");
  dir.append("app.log", "old\n");
  assert.equal(await child.line(), "old");
  dir.write("next", "last\n");
  dir.rename("next", "app.log");
  for (const line of ["rotation", "no-rotated-copies", "last"]) {
    assert.equal(await child.line(), line);
  }
});

Deno.test("follow warns once of a file that it may not read, then delivers it", {
  ignore: notLinux || lacks("setpriv"),
}, async () => {
  using dir = scratch();
  dir.write("app.log", "first\n");
  const withoutPrivileges = Deno.uid() === 0 ? 'exec setpriv --bounding-set=-all "$@"' : undefined;
  await using child = start(dir, PRINT_UNTIL_LAST, ["-R"], withoutPrivileges);
  assert.equal(await child.line(), "first");
  dir.write("next", "new\nlast\n");
  fs.chmodSync(dir.path("next"), 0);
  dir.rename("next", "app.log");
  assert.equal(await child.line(), "unreadable");
  fs.chmodSync(dir.path("app.log"), 0o644);
  for (const line of ["rotation", "new", "last"]) assert.equal(await child.line(), line);
});

Deno.test("watchDir reads more files than ulimit -n allows", { ignore: notLinux }, async () => {
  using dir = scratch();
  for (const line of numbered(500)) dir.write(`logs/${line}.log`, `${line}\n`);
  const source = `
    const seen = new Set();
    for await (const record of watchDir("logs", { from: "start" })) {
      if (record.kind !== "line") console.log(record);
      if (seen.add(record.text).size === 500) break;
    }
    console.log(seen.size);`;
  await using child = start(dir, source, ["-R"], 'ulimit -n 64; exec "$@"');
  assert.equal(await child.line(), "500");
});

Deno.test("a FIFO that appears beside the log neither stops the lines nor the exit", {
  ignore: notLinux,
}, async () => {
  using dir = scratch();
  dir.write("app.log", "");
  await using child = start(dir, PRINT_UNTIL_LAST, ["-R"]);
  for (const line of [...numbered(30), "last"]) {
    new Deno.Command("mkfifo", { args: [dir.path(line)] }).outputSync();
    dir.append("app.log", `${line}\n`);
    assert.equal(await child.line(), line);
  }
});

Deno.test("a line of 1 GB comes in bounded pieces, with its neighbours intact", {
  ignore: notLinux,
}, async () => {
  using dir = scratch();
  dir.write("app.log", "before\n");
  fs.truncateSync(dir.path("app.log"), 7 + 1e9);
  dir.append("app.log", "\nafter\n");
  const source = `
    let [length, others] = [0, []];
    for await (const { text, code } of follow("app.log", { from: "start", live: false })) {
      if (text?.[0] === "\\0") length += text.length;
      else others.push(text ?? code);
    }
    console.log(length + " " + others);`;
  // Under this limit the process dies if it keeps the line, whether as bytes or as text.
  await using child = start(
    dir,
    source,
    ["-R", "--v8-flags=--max-old-space-size=128"],
    'ulimit -d 900000; exec "$@"',
  );
  assert.equal(await child.line(), "1000000000 before,long-line,after");
});
