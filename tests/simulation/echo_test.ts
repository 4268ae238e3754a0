import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Follower } from "./follower.ts";
import { MemoryFs } from "./memory_fs.ts";

/** Watchers like Bun's, which drop an event that comes straight after another. */
function followUnderBun(tree) {
  const fs = new MemoryFs();
  let heardAt = -Infinity;
  fs.losesEvents = () => fs.now - heardAt <= 1 || (heardAt = fs.now, false);
  const log = fs.create("/logs/app.log");
  const follower = new Follower(fs, { tree });
  const wait = (milliseconds) => {
    for (let left = milliseconds; left > 0; left--, fs.now++) while (follower.step());
    while (follower.step());
  };
  wait(3100);
  return { fs, log, follower, wait };
}

for (const tree of [false, true]) {
  Deno.test(`${tree ? "watchDir" : "follow"}: a write without an event needs no poll`, () => {
    for (let pause = 2; pause < 40; pause++) {
      const { fs, log, follower, wait } = followUnderBun(tree);
      for (const [line, after] of [["one", pause], ["two", 1], ["three", 50]]) {
        fs.write(log, Buffer.from(`${line}\n`));
        wait(after);
      }
      const lines = follower.records.flatMap(({ text }) => text ?? []);
      assert.deepEqual(lines, ["one", "two", "three"], `after a pause of ${pause} ms`);
    }
  });
}

Deno.test("watchDir: a new file without an event needs no poll", () => {
  for (let pause = 2; pause < 40; pause++) {
    const { fs, follower, wait } = followUnderBun(true);
    for (const [name, after] of [["a.txt", pause], ["b.txt", 1], ["db.log", 50]]) {
      fs.write(fs.create(`/logs/${name}`), Buffer.from(`${name}\n`));
      wait(after);
    }
    const lines = follower.records.flatMap(({ text }) => text ?? []);
    assert.deepEqual(lines, ["db.log"], `after a pause of ${pause} ms`);
  }
});
