// A writer that goes round a ring of names, and overwrites each file when it comes to it again.

import assert from "node:assert/strict";
import { utimesSync } from "node:fs";
import { asText, numbered } from "../support.ts";
import { nextTick, scenario, sh, storyOf } from "./scenario.ts";

const NAMES = {
  "app.log": (place) => place ? `app.log.${place}` : "app.log",
  "app-0.log": (place) => `app-${place}.log`,
};
const cases = {};
for (const [first, nameOf] of Object.entries(NAMES)) {
  for (const size of [2, 3, 5]) {
    // The pause is in the first lap or the second, and the writer passes the ring's end in it.
    for (const seen of new Set([size - 1, size, 2 * size - 1, 2 * size])) {
      for (const goesOn of [true, false]) {
        const label = `${size} from ${first}, after ${seen}${goesOn ? " less a line" : ""}`;
        cases[label] = { nameOf: (serial) => nameOf(serial % size), size, seen, goesOn };
      }
    }
  }
}

const linesOf = (serial) => numbered(3, 1 + 3 * serial);

function giveOneTime(dir, names) {
  const time = new Date(Date.now() + 1);
  for (const name of names) utimesSync(dir.path(name), time, time);
}

/** Each overwritten file may have had unread lines, which gives a gap. */
const linesIn = (records) => storyOf(records).filter((each) => each !== "<gap truncated>");

scenario("a ring's files are read in order though their times tie", {
  only: ["watchDir"],
  cases,
}, async (dir, log, { nameOf, size, seen, goesOn }) => {
  for (let serial = 0; serial < seen; serial++) {
    const lines = linesOf(serial).slice(0, goesOn && serial === seen - 1 ? -1 : undefined);
    dir.write(nameOf(serial), asText(lines));
    await log.reach(lines.at(-1));
    nextTick();
  }
  if (goesOn) dir.append(nameOf(seen - 1), asText(linesOf(seen - 1).slice(-1)));
  const unseen = Array.from({ length: size - 1 }, (_, index) => seen + index);
  for (const serial of unseen) dir.write(nameOf(serial), asText(linesOf(serial)));
  giveOneTime(dir, [...goesOn ? [seen - 1] : [], ...unseen].map(nameOf));
  assert.deepEqual(linesIn(await log.finish()), numbered(3 * (seen + size - 1)));
});

scenario("an empty file among those of one time is no ring's end", {
  only: ["watchDir"],
}, async (dir, log) => {
  await log.look();
  const texts = { "app-1.log": "line 1\n", "app-2.log": "", "app-3.log": "line 2\n" };
  for (const [name, text] of Object.entries(texts)) dir.write(name, text);
  giveOneTime(dir, Object.keys(texts));
  await log.tells(numbered(2));
});

scenario("files that count up are no ring for another writer's among them", {
  only: ["watchDir"],
  cases: {
    "its number last": (serial, writer) => `part-0${serial}-w${writer}.log`,
    "in between": (serial, writer) => `part-${2 * serial + writer}.log`,
  },
}, async (dir, log, nameOf) => {
  dir.write(nameOf(1, 2), "line 1\n");
  await log.reach("line 1");
  nextTick();
  for (const serial of [1, 2, 3]) dir.write(nameOf(serial, 1), `line ${serial + 1}\n`);
  giveOneTime(dir, [1, 2, 3].map((serial) => nameOf(serial, 1)));
  await log.tells(numbered(4));
});

scenario("a ring that has gone round before the start is read from its oldest file", {
  only: ["watchDir"],
}, async (dir, log) => {
  const nameOf = (serial) => NAMES["app-0.log"](serial % 5);
  for (const serial of [0, 1, 2, 3, 4, 5, 6]) {
    dir.write(nameOf(serial), asText(linesOf(serial)));
    nextTick();
  }
  giveOneTime(dir, [4, 5, 6].map(nameOf));
  await log.tells(numbered(15, 7));
});

scenario("a start in the past finds where a ring stands", {
  only: ["watchDir"],
  options: { from: "oldest" },
  cases: { 0: 4, 1: 5, 2: 6, 3: 7 },
}, async (dir, log, newest) => {
  const write = (serial) => dir.write(NAMES["app.log"](serial % 4), asText(linesOf(serial)));
  for (let serial = 0; serial <= newest; serial++) write(serial), nextTick();
  await log.reach(linesOf(newest).at(-1));
  write(newest + 1);
  assert.deepEqual(linesIn(await log.finish()), numbered(15, 1 + 3 * (newest - 3)));
});

scenario("two shifted copies are no ring if the newer is touched", {
  only: ["watchDir"],
  options: { from: "oldest" },
  needs: ["logrotate"],
}, async (dir, log) => {
  for (const serial of [0, 1, 2]) {
    if (serial > 0) dir.logrotate("app.log", "copytruncate");
    dir.append("app.log", asText(linesOf(serial)));
    nextTick();
  }
  sh(dir, "touch app.log.1");
  await log.tells(numbered(9));
});
