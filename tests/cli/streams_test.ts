// Pipes, FIFOs, terminals and redirected files, as input and as output.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { asText, lacks, numbered, scratch, until } from "../support.ts";
import { notLinux, onWindows, printed, refused, run, SPOOR, start } from "./command.ts";

const unix = { ignore: onWindows };
const linux = { ignore: notLinux };
const MIB = 1024 * 1024;

function peakMemory(pid) {
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, "utf8"))[1]);
}

Deno.test("a closed pipe ends the command quietly, by SIGPIPE", unix, async () => {
  using dir = scratch();
  dir.write("app.log", asText(numbered(200_000)));
  const shell = '{ "$@"; echo "status $?" >&2; } | head -1';
  const expected = { status: 0, out: "line 1\n", err: "status 141\n" };
  assert.deepEqual(await run(dir, ["-n+1", "app.log"], { shell }), expected);

  dir.write("app.log", "line 1\n");
  await using spoor = start(dir, ["-F", "app.log"], { shell });
  await spoor.shows("line 1\n");
  await until(() => (dir.append("app.log", "more\n"), spoor.err));
  assert.deepEqual({ status: await spoor.ended, out: spoor.out, err: spoor.err }, expected);
});

Deno.test("a full disk is one line and status 1", linux, async () => {
  using dir = scratch();
  dir.write("a", "1\n");
  for (const args of [["a", "a"], ["-F", "a"], ["--help"]]) {
    const result = await run(dir, args, { shell: 'exec "$@" >/dev/full' });
    assert.deepEqual(result, refused("write error: No space left on device"));
  }
});

Deno.test("a slow, non-blocking pipe gets every byte once", { ignore: notLinux }, async () => {
  using dir = scratch();
  // Enough to pass from small writes to large ones, with lines of every awkward length.
  const lengths = [0, 5, 90, 1023, 1024, 4095, 4096, 5000, 70_000];
  const lines = numbered(2700).map((line, i) => line.padEnd(lengths[i % lengths.length], "."));
  dir.write("a", asText(lines) + "unfinished");
  // GNU dd leaves the flag on the pipe, and a reader of small blocks keeps it nearly full.
  const shell =
    '{ dd oflag=nonblock count=0 status=none; "$@"; } | dd bs=700 status=none | cmp - a';
  for (const args of [["-n+1", "a"], ["-n+1", "--checkpoint=state.json", "a"]]) {
    assert.deepEqual(await run(dir, args, { shell }), printed(""));
  }
});

Deno.test("a reader that stalls holds the command back, in bounded memory", linux, async () => {
  using dir = scratch();
  dir.write("a", "first\n");
  fs.truncateSync(dir.path("a"), 4096 * MIB);
  await using spoor = start(dir, ["-F", "-c+1", "a"]);
  let received = 0;
  spoor.child.stdout.removeAllListeners("data").on("data", (chunk) => {
    if ((received += chunk.length) > 400 * MIB) spoor.child.stdout.pause();
  });
  await until(() => received > 400 * MIB);
  assert.ok(peakMemory(spoor.child.pid) < 300 * MIB);
  spoor.signal("SIGINT");
  await until(() => spoor.child.signalCode === "SIGINT");
  spoor.child.stdout.destroy();
});

Deno.test("the tail of a long pipe needs little memory", linux, async () => {
  using dir = scratch();
  await using spoor = start(dir, ["-n", "2"]);
  const block = new TextEncoder().encode("filler\n".repeat(MIB / 8));
  for (let i = 0; i < 400; i++) await new Promise((done) => spoor.child.stdin.write(block, done));
  assert.ok(peakMemory(spoor.child.pid) < 200 * MIB);
  spoor.child.stdin.end("last");
  assert.deepEqual([await spoor.ended, spoor.out], [0, "filler\nlast"]);
});

Deno.test("-n +N passes a pipe's lines on as they come, from a non-blocking one too", async () => {
  using dir = scratch();
  const shell = notLinux ? undefined : 'dd iflag=nonblock count=0 status=none; exec "$@"';
  await using spoor = start(dir, ["-n", "+2"], { shell });
  for (const line of ["1\n2\n", "3\n"]) {
    spoor.child.stdin.write(line);
    await spoor.shows(line.slice(-2));
  }
  spoor.child.stdin.end();
  assert.deepEqual([await spoor.ended, spoor.out, spoor.err], [0, "2\n3\n", ""]);
});

Deno.test("the end of a sparse 50 GB file is found by seeking, also as stdin", linux, async () => {
  using dir = scratch();
  dir.write("a", "first\n");
  fs.truncateSync(dir.path("a"), 50 * 1024 * MIB);
  dir.append("a", "\nlast\n");
  assert.deepEqual(await run(dir, ["-n1", "a"]), printed("last\n"));
  assert.deepEqual(
    await run(dir, ["-n1"], { shell: '{ read line; "$@"; } <a' }),
    printed("last\n"),
  );
});

Deno.test(
  "-f follows a redirected file from its position, through a truncation",
  unix,
  async () => {
    using dir = scratch();
    dir.write("a", "skipped\nkept\n");
    await using spoor = start(dir, ["-f", "-s.02"], { shell: '{ read line; exec "$@"; } <a' });
    await spoor.shows("kept\n");
    dir.append("a", "added\n");
    await spoor.shows("added\n");
    dir.write("a", "new\n");
    await spoor.shows("new\n");
    assert.equal(spoor.out, "kept\nadded\nnew\n");
    assert.equal(spoor.err, "spoor: 'standard input': file truncated\n");
  },
);

Deno.test("-f follows a FIFO from writer to writer, beside a file, until --pid", unix, async () => {
  using dir = scratch();
  execFileSync("mkfifo", [dir.path("fifo")]);
  dir.write("a", "a1\n");
  await using writer = start(dir, [], { program: ["cat"] });
  await using spoor = start(dir, ["-f", "-n1", `--pid=${writer.child.pid}`, "fifo", "a"]);
  await fs.promises.writeFile(dir.path("fifo"), "f1\nf2\n");
  await spoor.shows("a1\n");
  await using idle = await fs.promises.open(dir.path("fifo"), "w");
  await idle.write("f3\n");
  await spoor.shows("f3\n");
  dir.append("a", "a2\n");
  await spoor.shows("a2\n");
  await writer.stop();
  assert.equal(await spoor.ended, 0);
  assert.equal(
    spoor.out,
    "==> fifo <==\nf2\n\n==> a <==\na1\n\n==> fifo <==\nf3\n\n==> a <==\na2\n",
  );
});

Deno.test("a terminal is read up to Ctrl-D", { ignore: notLinux || lacks("script") }, async () => {
  using dir = scratch();
  const shell = "script -qec '$SPOOR -n1 >out' /dev/null";
  await run(dir, [], { shell, env: { SPOOR: SPOOR.join(" ") }, input: "one\ntwo\n\x04" });
  assert.equal(dir.read("out"), "two\n");
});
