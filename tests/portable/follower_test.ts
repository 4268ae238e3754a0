import assert from "node:assert/strict";
import { follow, watchDir } from "../../mod.ts";
import { asText, numbered, scratch, until } from "../support.ts";
import { collect, spyFileSystem, WATCH_ONLY } from "./consumer.ts";
import { onWindows, test } from "./test.ts";

const DONE = { done: true, value: undefined };
const ENDINGS = {
  "return()": (follower) => follower.return(),
  "return() of batches()": (follower) => follower.batches().return(),
  "disposal": (follower) => follower[Symbol.asyncDispose](),
  "throw()": (follower) => assert.rejects(follower.throw(new Error("mine")), /mine/),
  "an abort": (_, controller) => controller.abort(),
};

for (
  const [name, start] of [["follow", (dir, o) => follow(dir.path("app.log"), o)], [
    "watchDir",
    (dir, o) => watchDir(dir.root, o),
  ]]
) {
  for (const [ending, end] of Object.entries(ENDINGS)) {
    test(`${name}: ${ending} ends it at once, waiting or not, and leaves nothing open`, async () => {
      for (const isWaiting of [true, false]) {
        using dir = scratch();
        const { counts, fileSystem } = spyFileSystem();
        const controller = new AbortController();
        dir.write("app.log", asText(numbered(isWaiting ? 1 : 100_000)));
        const follower = start(dir, {
          ...WATCH_ONLY,
          from: "start",
          fileSystem,
          signal: controller.signal,
        });
        assert.equal((await follower.next()).value.text, "line 1");
        const waiting = isWaiting ? follower.next() : DONE;
        await until(() =>
          counts.handles === (onWindows ? 0 : 1) && (counts.watchers === 1 || !isWaiting)
        );
        await end(follower, controller);
        assert.deepEqual([counts.handles, counts.watchers], [0, 0]);
        assert.deepEqual([await waiting, await follower.next()], [DONE, DONE]);
      }
    });
  }
}

test("Follower: a signal that is aborted already opens nothing", async () => {
  const { counts, fileSystem } = spyFileSystem();
  assert.deepEqual(
    await collect(follow("app.log", { fileSystem, signal: AbortSignal.abort() })),
    [],
  );
  assert.equal(counts.looks, 0);
});

test("Follower: calls that overlap are answered in order, records and batches alike", async () => {
  using dir = scratch();
  dir.write("app.log", asText(numbered(20_000)));
  const follower = follow(dir.path("app.log"), { from: "start", live: false });
  const batches = follower.batches();
  const calls = Array.from({ length: 60 }, (_, i) => (i % 7 === 6 ? batches : follower).next());
  const got = (await Promise.all(calls)).flatMap(({ value }) => value ?? []);
  assert.deepEqual(got.map(({ text }) => text), numbered(20_000));
});

test("Follower: nothing is read ahead of the consumer beyond one block", async () => {
  using dir = scratch();
  const { counts, fileSystem } = spyFileSystem();
  dir.write("app.log", asText(numbered(100_000)));
  await using follower = follow(dir.path("app.log"), {
    from: "start",
    fileSystem,
    pollInterval: 1,
  });
  await follower.next();
  let ticks = 0;
  await until(() => (dir.append("app.log", "more\n"), ++ticks > 10));
  assert.ok(counts.bytes < 80_000, `${counts.bytes} bytes were read`);
});

test("Follower: timers keep firing while a backlog is read", async () => {
  using dir = scratch();
  dir.write("app.log", asText(numbered(1000)).repeat(2000));
  let [count, countAtTimer] = [0, undefined];
  for await (const _ of follow(dir.path("app.log"), { from: "start", live: false })) {
    if (++count === 1) setTimeout(() => countAtTimer = count);
  }
  assert.equal(count, 2_000_000);
  assert.ok(countAtTimer < count);
});

test("Follower: live: false ends although the file keeps growing", async () => {
  using dir = scratch();
  dir.write("app.log", asText(numbered(20_000)));
  let count = 0;
  for await (const batch of follow(dir.path("app.log"), { from: "start", live: false }).batches()) {
    count += batch.length;
    dir.append("app.log", asText(numbered(20_000)));
  }
  assert.equal(count, 20_000);
});
