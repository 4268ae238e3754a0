import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Follower } from "./follower.ts";
import { MemoryFs } from "./memory_fs.ts";

Deno.test("beside a restored log, a hidden one is followed once it is five minutes old", () => {
  const fs = new MemoryFs(1, true);
  const file = fs.create("/logs/app.log");
  fs.write(file, Buffer.from("one\n"));
  fs.touch(file, fs.now - 60_000);
  const follower = new Follower(fs, { tree: true, selectsAll: true });
  const linesAfter = (time) => {
    for (const end = fs.now + time; fs.now < end;) if (!follower.step()) fs.now += 500;
    return follower.records.flatMap(({ text }) => text ?? []);
  };
  fs.write(fs.create("/logs/.app.log.worker"), Buffer.from("two\n"));
  assert.deepEqual(linesAfter(299_000), ["one"]);
  assert.deepEqual(linesAfter(2000), ["one", "two"]);
});
