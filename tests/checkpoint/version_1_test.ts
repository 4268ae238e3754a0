// Checkpoints that Spoor 0.1.0 wrote must resume exactly. They come from make_fixtures.ts.

import assert from "node:assert/strict";
import fs from "node:fs";
import { onWindows } from "../cli/command.ts";
import { scratch } from "../support.ts";
import { fixtureOf, LOG, OPTIONS, SCENARIOS, writeFile, Writer } from "./scenarios.ts";
import { catchUp, followLog, watchLogs } from "./support.ts";

/** Lays a fixture out as if it had been made ten minutes ago, and returns that time. */
function layOut(dir, fixture, { keepsInodes }) {
  const { madeAt, files, checkpoint } = JSON.parse(fs.readFileSync(fixture, "utf8"));
  const then = Math.floor(Date.now() / 1000 - 600) * 1000;
  const fileIds = new Map();
  for (const { name, fileId, mtime, text } of files) {
    writeFile(dir, name, text, mtime - madeAt + then);
    const { dev, ino } = fs.statSync(dir.path(name));
    if (keepsInodes) fileIds.set(fileId, `${dev}:${ino}`);
  }
  const moved = JSON.stringify(checkpoint, (key, value) => {
    if (["since", "mtime", "activeAt"].includes(key) && value > 0) return value - madeAt + then;
    return key === "fileId" ? fileIds.get(value) ?? value : value;
  });
  dir.write("state.json", moved.replaceAll("/srv", dir.root));
  return then;
}

function append(writer) {
  if (writer.scenario.rotationGrace) writer.write("late, line", `${LOG}.1`);
  writer.write("appended, line");
}

const rotate = (count) => (writer) => {
  append(writer);
  for (let rotation = 1; rotation <= count; rotation++) {
    writer.rotate();
    writer.write(`further rotation ${rotation}, line`);
  }
};

/** The copy has untouched ones on both sides, so that its name still tells its age. */
const andTouch = (change) => (writer) => {
  change(writer);
  writer.touch(writer.copies.at(-4));
};

const nothing = () => {};

/** What happens before each run. */
const HISTORIES = {
  "nothing": [nothing],
  "new lines": [append],
  "a rotation": [rotate(1)],
  "three rotations": [rotate(3)],
  "a run, then three rotations": [nothing, rotate(3)],
};

async function check(entry, name, changes, options) {
  using dir = scratch();
  const { rotationGrace } = SCENARIOS[name];
  const writer = new Writer(dir, SCENARIOS[name], layOut(dir, fixtureOf(entry, name), options));
  const open = entry === "follow" ? followLog : watchLogs;
  for (const change of [...changes, nothing]) {
    change(writer);
    const seen = await catchUp(open, dir, { ...OPTIONS[entry], rotationGrace });
    const linesAndTrouble = seen.filter((each) => !/^<(rotation|appeared)/.test(each));
    assert.deepEqual(linesAndTrouble, writer.lines.splice(0));
  }
}

for (const entry of Object.keys(OPTIONS)) {
  for (const name of Object.keys(SCENARIOS)) {
    Deno.test(`${entry}: version 1 of ${name} is resumed`, { ignore: onWindows }, async (t) => {
      for (const [what, changes] of Object.entries(HISTORIES)) {
        const touching = changes.with(-1, andTouch(changes.at(-1)));
        for (const keepsInodes of [true, false]) {
          const title = `after ${what}, with ${keepsInodes ? "the same" : "new"} inodes`;
          await t.step(title, () => check(entry, name, changes, { keepsInodes }));
          await t.step(
            `${title} and an old copy touched`,
            () => check(entry, name, touching, { keepsInodes }),
          );
        }
      }
    });
  }
}
