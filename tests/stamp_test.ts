import assert from "node:assert/strict";
import { NO_STAMP, stampOf } from "../lib/host/stamp.ts";

Deno.test("files that differ a little in any of id, size and times have different stamps", () => {
  const stamps = new Set([NO_STAMP, stampOf(undefined)]);
  const steps = Array.from({ length: 24 }, (_, i) => i);
  const time = 1.8e12;
  for (const inode of steps) {
    for (const size of steps) {
      for (const later of steps) {
        for (const changed of steps) {
          const times = { mtime: time + later / 4, ctime: time + changed * 1000 };
          stamps.add(stampOf({ id: `2049:${inode}`, size: size * 512, ...times }));
        }
      }
    }
  }
  assert.equal(stamps.size, 2 + steps.length ** 4);
});
