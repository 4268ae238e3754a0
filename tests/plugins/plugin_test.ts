import assert from "node:assert/strict";
import { definePlugin, follow, multiline, watchDir } from "../../mod.ts";
import { scratch } from "../support.ts";
import { pick, take, texts, through } from "./support.ts";

const each = (record) => definePlugin("mine", () => ({ record }));

Deno.test("a plugin changes, drops and multiplies records, and warns", async () => {
  const repeat = definePlugin("repeat", ({ warn }) => ({
    record(record) {
      if (record.text === "0") return warn("zero", "nothing to repeat");
      return Array(Number(record.text)).fill({ ...record, text: `<${record.text}>` });
    },
  }));
  assert.deepEqual(texts(await through([repeat], ["1", "0", "2"])), ["<1>", "zero", "<2>", "<2>"]);
});

Deno.test("a plugin has state of its own for each file", async () => {
  using dir = scratch();
  dir.write("a", "1\n2\n");
  dir.write("b", "3\n");
  const number = definePlugin("number", ({ path }) => {
    let count = 0;
    return { record: (record) => ({ ...record, label: `${path.at(-1)}${++count}` }) };
  });
  const records = watchDir(dir.root, { from: "start", live: false, plugins: [number] });
  assert.deepEqual((await Array.fromAsync(records, ({ label }) => label)).sort(), [
    "a1",
    "a2",
    "b1",
  ]);
});

Deno.test("what one plugin holds to the end still goes through the next", async () => {
  const shout = each((record) => ({ ...record, text: record.text.toUpperCase() }));
  const plugins = [multiline({ continuation: /^ / }), multiline({ start: /^a/ }), shout];
  assert.deepEqual(texts(await through(plugins, ["a", " b", "c"])), ["A\n B\nC"]);
});

Deno.test("plugins work on chunks, and are refused for bytes", async () => {
  const size = each((record) => ({ ...record, size: record.text.length }));
  const records = await through([size], ["a", "b"], { strategy: "chunk" });
  assert.deepEqual(pick(records, "kind", "size"), [["chunk", 4]]);
  assert.throws(() => follow("a", { strategy: "bytes", plugins: [size] }), /work on text/);
});

const cause = new Error("no");
const fail = () => {
  throw cause;
};

for (const [name, open] of Object.entries({ follow, watchDir })) {
  const start = (dir, plugin, options) =>
    open(open === follow ? dir.path("a") : dir.root, {
      from: "start",
      plugins: [plugin],
      ...options,
    });
  const failure = (dir, offset) => ({
    message: `plugin "mine" failed on ${dir.path("a")} at offset ${offset}: no`,
    cause,
  });

  Deno.test(`${name}: a plugin that throws ends following, after the lines before`, async () => {
    using dir = scratch();
    dir.write("a", "1\n2\n3\n");
    const records = start(dir, each((record) => record.text === "2" ? fail() : record));
    assert.deepEqual(texts(await take(records, 1)), ["1"]);
    await assert.rejects(records.next(), failure(dir, 2));
    assert.equal((await records.next()).done, true);
  });

  Deno.test(`${name}: a plugin that throws when it is made or flushed is named`, async () => {
    using dir = scratch();
    dir.write("a", "1\n");
    const held = [];
    const hoard = () => ({ record: (each) => void held.push(each), held: () => held, flush: fail });
    for (const create of [fail, hoard]) {
      await assert.rejects(
        async () => await start(dir, definePlugin("mine", create), { live: false }).next(),
        failure(dir, 0),
      );
    }
  });
}

Deno.test("a plugin that returns a promise is refused", async () => {
  const plugin = each((record) => Promise.resolve(record));
  await assert.rejects(through([plugin], ["1"]), /plugin "mine" failed.*no promise/);
});
