import assert from "node:assert/strict";
import { asText, numbered, scratch, until } from "../support.ts";
import { abortAt, brief, catchUp, consume, followLog, savedOffset, testBoth } from "./support.ts";

function logOf(lines) {
  const dir = scratch();
  dir.write("logs/app.log", asText(lines));
  return dir;
}

testBoth("an abort repeats nothing", async (open) => {
  const lines = numbered(20_000);
  using dir = logOf(lines);
  const seen = [];
  for (const count of [1, 2, 17, 300, 9000]) seen.push(...await abortAt(count, open, dir));
  assert.deepEqual([...seen, ...await catchUp(open, dir)], lines);
});

testBoth("a break or a throw repeats the record in hand, and no other", async (open) => {
  using dir = logOf(numbered(100));
  for await (const { text } of open(dir)) if (text === "line 40") break;
  const seen = [];
  await assert.rejects(async () => {
    for await (const { text } of open(dir)) if (seen.push(text) === 30) throw new Error("no room");
  }, /no room/);
  assert.deepEqual(seen, numbered(30, 40));
  assert.deepEqual(await catchUp(open, dir), numbered(32, 69));
});

testBoth("a batch is handled when the next is asked for", async (open) => {
  const lines = numbered(30_000);
  using dir = logOf(lines);
  const stop = new AbortController();
  const handled = [];
  for await (const batch of open(dir, { signal: stop.signal }).batches()) {
    handled.push(...batch.map(brief));
    stop.abort();
  }
  let isFirst = true;
  for await (const batch of open(dir).batches()) {
    if (!isFirst) break;
    isFirst = false;
    handled.push(...batch.map(brief));
  }
  assert.deepEqual([...handled, ...await catchUp(open, dir)], lines);
});

testBoth("a manual commit covers its record and all before it", async (open) => {
  using dir = logOf(numbered(5));
  const follower = open(dir, { live: false, commit: "manual" });
  const records = [];
  for await (const record of follower) {
    if (records.push(record) < 5) continue;
    follower.commit(records[2]);
    follower.commit(records[0]);
  }
  assert.deepEqual(await catchUp(open, dir), ["line 4", "line 5"]);
});

testBoth("a commit after the end is saved, unless a successor has gone on", async (open) => {
  using dir = logOf(numbered(4));
  const follower = open(dir, { live: false, commit: "manual" });
  const records = await Array.fromAsync(follower);
  follower.commit(records[0]);
  assert.deepEqual(await catchUp(open, dir), numbered(3, 2));
  follower.commit(records[1]);
  assert.deepEqual(await catchUp(open, dir), []);
});

testBoth("an event that was not handled comes again", async (open) => {
  using dir = logOf(["one"]);
  await catchUp(open, dir);
  dir.write("logs/app.log", "a rewrite\n");
  const all = ["<gap truncated>", "<rotation truncated>", "a rewrite"];
  assert.deepEqual(await catchUp(open, dir, { commit: "manual" }), all);
  assert.deepEqual(await catchUp(open, dir), all);
});

testBoth("the first position is saved before anything is asked for", async (open) => {
  using dir = logOf(["old"]);
  await using _ = open(dir, { from: "end" });
  assert.equal(savedOffset(dir), 4);
});

Deno.test("the position is saved while the follower waits", async () => {
  using dir = logOf(["one"]);
  await using _ = consume(followLog(dir, { pollInterval: 600_000 }));
  await until(() => savedOffset(dir) === 4);
});

Deno.test("the position is saved while the consumer is stuck on a record", async () => {
  using dir = logOf(numbered(100, 100));
  await using follower = followLog(dir);
  for (let count = 0; count < 50; count++) await follower.next();
  await until(() => savedOffset(dir) === 49 * "line 100\n".length);
});
