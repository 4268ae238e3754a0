// Writes fixtures/version_1. The argument is the mod.ts of a Spoor that saves version 1:
//   deno run -A tests/checkpoint/make_fixtures.ts OLD/mod.ts

import assert from "node:assert/strict";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { scratch, until } from "../support.ts";
import { fixtureOf, LOG, OPTIONS, SCENARIOS, writeFile, Writer } from "./scenarios.ts";

const spoor = await import(pathToFileURL(Deno.args[0]).href);
const wholeSecond = () => Math.ceil(Date.now() / 1000) * 1000;

async function make(entry, name) {
  using dir = scratch();
  const scenario = SCENARIOS[name];
  const { log, orphans = [], rotations = 0, rotationGrace = 0 } = scenario;
  const writer = new Writer(dir, scenario, wholeSecond() - 24 * 3600 * 1000);
  const run = async () => {
    await until(() => Date.now() > writer.now);
    const records = await Array.fromAsync(spoor[entry](
      dir.path(entry === "follow" ? LOG : "logs"),
      {
        ...OPTIONS[entry],
        from: "start",
        live: false,
        checkpoint: dir.path("state.json"),
        rotationGrace,
      },
    ));
    assert.deepEqual(records.flatMap(({ text }) => text ?? []), writer.lines.splice(0));
    writer.now = wholeSecond();
  };

  for (const orphan of orphans) writeFile(dir, orphan, `old in ${orphan}\n`, writer.now);
  for (let copy = 1; copy <= 7; copy++) {
    writer.write(`old ${copy}, line`);
    writer.rotate();
  }
  writer.lines = [];
  if (log === "gone") dir.remove(LOG);
  else if (log !== "empty") writer.write("first run, line");
  await run();
  for (let rotation = 1; rotation <= rotations; rotation++) {
    writer.rotate();
    writer.write(`after rotation ${rotation}, line`);
    await run();
  }
  fs.writeFileSync(fixtureOf(entry, name), describe(dir));
}

/** The folder and its checkpoint, as if they were in /srv on a device that no machine has. */
function describe(dir) {
  const names = fs.readdirSync(dir.path("logs"), { recursive: true }).map((name) => `logs/${name}`);
  const files = names.sort().flatMap((name) => {
    const stat = fs.statSync(dir.path(name));
    if (!stat.isFile()) return [];
    const text = name.endsWith(".gz")
      ? `${gunzipSync(fs.readFileSync(dir.path(name)))}`
      : dir.read(name);
    return JSON.stringify({ name, fileId: `${stat.dev}:${stat.ino}`, mtime: stat.mtimeMs, text });
  });
  return `{"madeAt":${wholeSecond()},\n"files":[\n${files.join(",\n")}],\n"checkpoint":\n${
    dir.read("state.json").trim()
  }}\n`.replaceAll(dir.root, "/srv").replace(/"fileId":"\d+:/g, '"fileId":"-1:');
}

await Promise.all(
  Object.keys(OPTIONS).flatMap((entry) => Object.keys(SCENARIOS).map((name) => make(entry, name))),
);
