import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { FollowedFile } from "../../lib/drive/followed_file.ts";
import { settle } from "../../lib/options.ts";
import { MemoryFs } from "./memory_fs.ts";

/** A file that is followed with `replace`, and looked at every millisecond of a fake clock. */
function replacing(tick) {
  const fs = new MemoryFs(tick);
  const inode = fs.create("/config");
  const save = (text) => (fs.truncate(inode), fs.write(inode, Buffer.from(text)));
  save("v0");
  const settings = settle({ strategy: "replace" });
  const file = new FollowedFile({ fs: fs.view(), clock: fs.clock, path: "/config", settings });
  file.start(true);
  const versions = [];
  const wait = (ms) => {
    for (; ms > 0; ms--, fs.now++) versions.push(...file.step().records.map(({ text }) => text));
  };
  wait(300);
  return { save, wait, versions };
}

for (const tick of [1, 1000]) {
  Deno.test(`replace, times in ${tick} ms: truncated and written 50 ms later gives no empty version`, () => {
    const { save, wait, versions } = replacing(tick);
    for (const [i, pause] of Array.from({ length: 40 }, (_, i) => 600 + 13 * i).entries()) {
      save("");
      wait(50);
      save(`v${i + 1}`);
      wait(pause);
    }
    assert.deepEqual(versions, Array.from({ length: 41 }, (_, i) => `v${i}`));
  });

  Deno.test(`replace, times in ${tick} ms: the last of two quick saves of one size comes`, () => {
    for (const pause of [1, 50, 260]) {
      const { save, wait, versions } = replacing(tick);
      save("v1");
      wait(pause);
      save("v2");
      wait(3000);
      assert.equal(versions.at(-1), "v2");
    }
  });
}

Deno.test("replace: a file that never settles is delivered now and then, and an emptied one once", () => {
  const { save, wait, versions } = replacing(1);
  for (let i = 1; i <= 100; i++) save(`v${i}`), wait(100);
  assert.ok(versions.length >= 5 && versions.length <= 7, String(versions));
  save("");
  wait(1000);
  assert.deepEqual(versions.filter((text) => text === ""), [""]);
});
