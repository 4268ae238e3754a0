import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Follower } from "./follower.ts";
import { MemoryFs } from "./memory_fs.ts";

Deno.test("a hidden file that may be a draft is followed once it is five minutes old", () => {
  const fs = new MemoryFs(1, true);
  fs.write(fs.create("/logs/app.log"), Buffer.from("one\n"));
  const follower = new Follower(fs, { tree: true, selectsAll: true });
  const linesAfter = (time) => {
    for (const end = fs.now + time; fs.now < end;) if (!follower.step()) fs.now += 500;
    return follower.records.flatMap(({ text }) => text ?? []);
  };
  fs.write(fs.create("/logs/.app.log.worker"), Buffer.from("two\n"));
  assert.deepEqual(linesAfter(290_000), ["one"]);
  assert.deepEqual(linesAfter(11_000), ["one", "two"]);
});
