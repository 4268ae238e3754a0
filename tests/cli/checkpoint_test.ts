import assert from "node:assert/strict";
import { asText, numbered, scratch, until } from "../support.ts";
import { notLinux, onWindows, printed, run, start } from "./command.ts";

const unix = { ignore: onWindows };
const KEEP = "--checkpoint=state.json";

Deno.test("without -f, each run prints what is new since the last", async () => {
  using dir = scratch();
  dir.write("a", "a1\n");
  dir.write("b", "b1\n");
  const args = [KEEP, "-qn0", "a", "b"];
  assert.deepEqual(await run(dir, args), printed(""));
  dir.append("a", "a2\n");
  dir.append("b", "b2\nb");
  assert.deepEqual(await run(dir, args), printed("a2\nb2\nb"));
  assert.deepEqual(await run(dir, args), printed(""));
  dir.append("b", "3\n");
  dir.rename("b", "b.1");
  const { status, out, err } = await run(dir, args);
  assert.deepEqual([status, out], [1, "3\n"]);
  assert.equal(err, "spoor: cannot open 'b' for reading: No such file or directory\n");
});

for (const [signal, ...args] of [["SIGINT", "-F", "logs/a"], ["SIGTERM", "-q", "--dir=logs"]]) {
  Deno.test(`${signal} to ${args.join(" ")} repeats and loses nothing`, unix, async () => {
    using dir = scratch();
    const text = asText(numbered(200_000));
    dir.write("logs/a", text);
    let out = "";
    for (let round = 0; round < 2; round++) {
      await using spoor = start(dir, [KEEP, "-n+1", ...args]);
      // The signal meets the command in the middle of its backlog, held up by a full pipe.
      spoor.child.stdout.once("data", () => spoor.child.stdout.pause());
      await until(() => spoor.bytes.length > 0);
      const ended = spoor.stop(signal);
      spoor.child.stdout.resume();
      assert.deepEqual([await ended, spoor.err], [signal, ""]);
      out += spoor.out;
      dir.append("logs/a", `round ${round}\n`);
    }
    await using last = start(dir, [KEEP, ...args]);
    await last.shows("round 1\n");
    assert.ok(out + last.out === `${text}round 0\nround 1\n`);
  });
}

Deno.test("a signal ends the command even if its reader never reads again", unix, async () => {
  using dir = scratch();
  // One record that no pipe can hold, so the signal is sure to meet a write that waits.
  const line = `${"x".repeat(8_000_000)}\n`;
  dir.write("a", line);
  await using spoor = start(dir, [KEEP, "--grep=x", "a"]);
  spoor.child.stdout.once("data", () => spoor.child.stdout.pause());
  await until(() => spoor.bytes.length > 0);
  spoor.signal("SIGTERM");
  await until(() => spoor.child.signalCode === "SIGTERM");
  spoor.child.stdout.resume();
  await spoor.ended;
  assert.ok(spoor.out.length < line.length);
  assert.ok((await run(dir, [KEEP, "--grep=x", "a"])).out === line);
});

Deno.test("what could not be written is not committed", { ignore: notLinux }, async () => {
  using dir = scratch();
  dir.write("a", "1\n");
  assert.equal((await run(dir, [KEEP, "a"], { shell: 'exec "$@" >/dev/full' })).status, 1);
  dir.append("a", asText(numbered(20)));
  assert.deepEqual(await run(dir, [KEEP, "a"]), printed(dir.read("a")));
});

Deno.test("a damaged checkpoint is refused in one line, and left as it is", async () => {
  using dir = scratch();
  dir.write("a", "1\n");
  dir.write("state.json", "\0\0\0");
  const { status, out, err } = await run(dir, [KEEP, "a"]);
  assert.deepEqual([status, out, dir.read("state.json")], [1, "", "\0\0\0"]);
  assert.match(err, /^spoor: .*state\.json.*\n$/);
});
