// On a real disk, which new file is given a freed inode depends on what else runs. Here each is.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { Follower } from "./follower.ts";
import { MemoryFs } from "./memory_fs.ts";

const COPIES = [
  ["/logs/old/app-2.3.log.gz", gzipSync("head\none\n")],
  ["/logs/old/app-2.2.log.gz", gzipSync("head\n")],
  ["/logs/old/app-2.1.log", "head\ntwo\n"],
];

for (const [heir] of COPIES) {
  Deno.test(`a deleted log does not claim ${heir}, another log's copy that has its inode`, () => {
    for (const keepsBirths of [true, false]) {
      const fs = new MemoryFs(1, keepsBirths);
      const write = (inode, data) => (fs.truncate(inode), fs.write(inode, Buffer.from(data)));
      const log = fs.create("/logs/app-2.log");
      write(log, "head\none\n");
      write(fs.create("/logs/app.log"), "head\nanother's\n");
      const follower = new Follower(fs, { tree: true, checkpoint: true });
      const run = () => {
        for (const end = fs.now + 3000; fs.now < end;) if (!follower.step()) fs.now += 100;
      };
      const told = (path) =>
        follower.records.filter((each) => each.path === path && each.kind !== "rotation")
          .map(({ kind, text }) => text ?? kind);
      run();
      // The next step ends the follower, and its first call after that finds these changes.
      follower.stop();
      fs.beforeCall = () => {
        if (fs.handles.size > 0) return;
        fs.beforeCall = () => {};
        for (const [path, data] of COPIES) {
          if (path === heir) fs.unlink("/logs/app.log");
          write(fs.create(path), data);
        }
        write(log, "head\nthree\n");
      };
      run();
      assert.deepEqual(told("/logs/app-2.log"), "head one head head two head three".split(" "));
      assert.deepEqual(told("/logs/app.log"), ["head", "another's", "gap", "removed"]);
    }
  });
}
