import assert from "node:assert/strict";
import { timestamps, watchDir } from "../../mod.ts";
import { scratch } from "../support.ts";
import { through } from "./support.ts";

const timesOf = async (lines, options) =>
  (await through([timestamps(options)], lines)).map(({ timestamp }) => timestamp.toISOString());

Deno.test("timestamps() reads the forms of RFC 3339", async () => {
  const forms = {
    "2026-01-31T12:00:00Z up": "2026-01-31T12:00:00.000Z",
    "2026-01-31t12:00:01.5z": "2026-01-31T12:00:01.500Z",
    "2026-01-31T12:00:02.123456789+05:30": "2026-01-31T06:30:02.123Z",
    "[2026-01-31 12:00:03,250-0800] up": "2026-01-31T20:00:03.250Z",
    "2016-12-31T23:59:60Z": "2017-01-01T00:00:00.000Z",
    "2024-02-29T00:00:00Z": "2024-02-29T00:00:00.000Z",
    "2026-01-31 12:00:04 local": new Date(2026, 0, 31, 12, 0, 4).toISOString(),
  };
  assert.deepEqual(await timesOf(Object.keys(forms)), Object.values(forms));
});

Deno.test("timestamps() gives a line without a valid time the last one seen", async () => {
  const time = "2026-01-31T12:00:00.000Z";
  const others = ["", "  at main", "2026-02-30T00:00:00Z", "2026-13-01T00:00:00Z", "at 2020-01-01"];
  assert.deepEqual(await timesOf([time, ...others]), Array(6).fill(time));
});

Deno.test("timestamps() takes a parser", async () => {
  const parser = (text) => new Date(1000 * Number(text));
  assert.deepEqual(
    await timesOf(["60", "none"], { parser }),
    Array(2).fill("1970-01-01T00:01:00.000Z"),
  );
});

Deno.test("timestamps() falls back on the present, not on another file's time", async () => {
  using dir = scratch();
  dir.write("a", "2001-01-01T00:00:00Z\n");
  dir.write("b", "no time\n");
  dir.write("c", "2001-01-01T00:00:00Z\n");
  const before = new Date();
  const records = await Array.fromAsync(
    watchDir(dir.root, { from: "start", live: false, plugins: [timestamps()] }),
  );
  assert.ok(records.find(({ text }) => text === "no time").timestamp >= before);
});
