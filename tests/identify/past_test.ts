import assert from "node:assert/strict";
import { pastAfter } from "../../lib/track/past.ts";
import { done } from "./family.ts";

Deno.test("past: a log that is gone remembers a file once, however many looks call it old", () => {
  const file = { path: "/app.log.1", info: { id: "2", size: 2, mtime: 1 }, surface: done("a\n") };
  const [given, between] = [new Set(), new Set()];
  const plan = { places: new Map(), given, between, followed: [], toRemember: new Set([file]) };
  const past = pastAfter(pastAfter([], plan, [], () => false), plan, [], () => false);
  assert.deepEqual(past.map(({ name }) => name), ["app.log.1"]);
});
