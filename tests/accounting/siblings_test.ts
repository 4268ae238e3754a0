// Logs such as `app-1.log`, whose names a first rotation of `app.log` might make too.

import assert from "node:assert/strict";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { asText, numbered } from "../support.ts";
import { nextTick, pastTick, scenario, sh, storyOf } from "./scenario.ts";

const HEADER = "time,text";
const only = ["watchDir"];
const ofText = (count) => (records) => storyOf(records).length >= count;

/** The story of each path, with any removal or rotation, since those would be false here. */
async function storiesOf(log) {
  const tell = (record) =>
    ["removed", "rotation"].includes(record.kind) ? `<${record.kind}>` : storyOf([record]);
  const byName = Map.groupBy(await log.finish(), ({ path }) => basename(path));
  return Object.fromEntries(
    [...byName].map(([name, records]) => [name, records.flatMap(tell)])
      .filter(([, story]) => story.length > 0),
  );
}

scenario("new logs beside an empty app.log are not its copies", { only }, async (dir, log) => {
  dir.write("app.log", "");
  await log.look();
  nextTick();
  dir.write("app-1.log", "one\n");
  dir.write("app-2.log", "two\n");
  dir.append("app.log", "main\n");
  await log.until(ofText(3));
  assert.deepEqual(await storiesOf(log), {
    "app.log": ["main"],
    "app-1.log": ["one"],
    "app-2.log": ["two"],
  });
});

scenario("nor is a new log with the header that is all of app.log", { only }, async (dir, log) => {
  dir.write("app.log", `${HEADER}\n`);
  await log.reach(HEADER);
  nextTick();
  dir.write("app-1.log", `${HEADER}\none\n`);
  sh(dir, "touch app.log");
  await log.reach("one");
  assert.deepEqual(await storiesOf(log), { "app.log": [HEADER], "app-1.log": [HEADER, "one"] });
});

scenario("app-1.log begins again with the header of app.log", { only }, async (dir, log) => {
  dir.write("app.log", `${HEADER}\nmain\n`);
  dir.write("app-1.log", `${HEADER}\none\n`);
  await log.until(ofText(4));
  nextTick();
  sh(dir, `mv app-1.log app-1.log.1; echo ${HEADER} >app-1.log; echo more >>app.log`);
  await log.until(ofText(6));
  assert.deepEqual(await storiesOf(log), {
    "app.log": [HEADER, "main", "more"],
    "app-1.log": [HEADER, "one", "<rotation>", HEADER],
  });
});

scenario("app-1.log has its past read, though it has only the header of app.log", {
  only,
  options: { from: "oldest" },
}, async (dir, log) => {
  dir.write("app-1.log.1", `${HEADER}\none\n`);
  nextTick();
  dir.write("app-1.log", `${HEADER}\n`);
  dir.write("app.log", `${HEADER}\n`);
  await log.until(ofText(4));
  assert.deepEqual(await storiesOf(log), {
    "app.log": [HEADER],
    "app-1.log": [HEADER, "one", "<rotation>", HEADER],
  });
});

scenario("a log with one line that is copied to app-1.log and truncated is found there", {
  only,
  cases: { "with more lines": ["two"], "as it was": [] },
}, async (dir, log, more) => {
  dir.write("app.log", "one\n");
  await log.reach("one");
  dir.append("app.log", asText(more));
  sh(dir, "cp app.log app-1.log; echo three >app.log");
  await log.reach("three");
  assert.deepEqual(await storiesOf(log), { "app.log": ["one", ...more, "<rotation>", "three"] });
});

scenario("so is an empty log that is renamed to it", { only }, async (dir, log) => {
  dir.write("app.log", "");
  await pastTick(dir, "app.log");
  await log.look();
  sh(dir, "echo one >>app.log; mv app.log app-1.log; echo two >app.log");
  await log.reach("two");
  assert.deepEqual(await storiesOf(log), { "app.log": ["one", "<rotation>", "two"] });
});

scenario(
  "a shift shows app-1.log to be a copy of a log that had only its header",
  async (dir, log) => {
    dir.write("app-1.log", `${HEADER}\nold\n`);
    dir.write("app.log", `${HEADER}\n`);
    await log.look();
    nextTick();
    sh(dir, "echo one >>app.log; mv app-1.log app-2.log; cp app.log app-1.log");
    dir.write("app.log", `${HEADER}\ntwo\n`);
    await log.reach("two");
    const { "app.log": story } = await storiesOf(log);
    assert.deepEqual(story, [HEADER, "one", "<rotation>", HEADER, "two"]);
  },
);

const NEIGHBOURS = { "a name that a first rotation may make": "app-1.log", other: "app-2.log" };
const alone = { entries: ["follow"], cases: NEIGHBOURS };

/** Unlike `tells`, this does not let an `unexplained` warning pass. */
async function assertOnly(log, lines) {
  const records = (await log.finish()).filter(({ kind }) => kind !== "rotation");
  assert.deepEqual(records.map(({ text, message }) => text ?? message), lines);
}

scenario("follow is silent when an empty neighbour gets lines", alone, async (dir, log, name) => {
  dir.write("app.log", "");
  dir.write(name, "");
  await log.look();
  nextTick();
  dir.append(name, "another's\n");
  dir.append("app.log", "line 1\n");
  await log.reach("line 1");
  await assertOnly(log, ["line 1"]);
});

scenario("follow reads no new neighbour of an empty log whose copies have other names", {
  entries: ["follow"],
  cases: { "as it is": "", "and is rotated": "mv app.log.1 app.log.2; mv app.log app.log.1" },
}, async (dir, log, rotation) => {
  dir.write("app.log.1", "old\n");
  dir.write("app.log", "");
  await log.look();
  nextTick();
  dir.write("app-8080.log", "a third's\n");
  sh(dir, `echo other >app-1.log; echo line 1 >>app.log; ${rotation}\necho line 2 >>app.log`);
  await log.reach("line 2");
  await log.tells(["line 1", "line 2"]);
});

scenario(
  "old/app-1.log is no neighbour, so a header finds the next copy there",
  async (dir, log) => {
    dir.write("old/app-1.log", `${HEADER}\nold\n`);
    dir.write("app.log", `${HEADER}\n`);
    await log.reach(HEADER);
    nextTick();
    sh(dir, "echo one >>app.log; cp app.log old/app-2.log");
    dir.write("app.log", `${HEADER}\ntwo\n`);
    await log.tells([HEADER, "one", HEADER, "two"]);
  },
);

scenario("a neighbour that was written after the log is not its past", {
  ...alone,
  options: { from: "oldest" },
}, async (dir, log, name) => {
  dir.write("app.log", "line 1\n");
  nextTick();
  dir.write(name, "another's\n");
  await log.reach("line 1");
  dir.append(name, "more of it\n");
  await assertOnly(log, ["line 1"]);
});

scenario("a deleted neighbour's copies stay its own", alone, async (dir, log, name) => {
  dir.write("app.log", "");
  dir.write(name, "another's\n");
  dir.write(name.replace(".log", "-2026-12-20.log.gz"), gzipSync("older\n"));
  await log.look();
  dir.remove(name);
  dir.append("app.log", "line 1\n");
  await log.reach("line 1");
  await assertOnly(log, ["line 1"]);
});

scenario("follow is silent when a neighbour is rotated", alone, async (dir, log, name) => {
  dir.write("app.log", "line 1\n");
  dir.write(name, "another's\n");
  await log.reach("line 1");
  sh(dir, `mkdir old; mv ${name} old/${name}.1; echo line 2 >>app.log`);
  await log.reach("line 2");
  nextTick();
  sh(dir, `echo more of it >${name}; mv app.log app.log.1; echo line 3 >app.log`);
  await log.reach("line 3");
  await assertOnly(log, ["line 1", "line 2", "line 3"]);
});

scenario("the only copy of a table with the same header is not the log's", {
  needs: ["logrotate"],
  entries: ["follow"],
}, async (dir, log) => {
  const story = [];
  for (const round of [1, 2, 3, 4, 5, 6]) {
    const lines = round % 2 ? [HEADER, `line ${round}`] : [HEADER];
    for (const name of round > 1 ? ["a.log", "app.log"] : []) {
      dir.logrotate(name, "copytruncate", "rotate 1");
    }
    dir.append("a.log", asText([HEADER, `another's ${round}`]));
    dir.append("app.log", asText(lines));
    story.push(...lines);
    nextTick();
    await log.until(ofText(story.length));
  }
  await log.tells(story);
});

scenario("a sibling is no copy for having some long number in its name", {
  cases: {
    "a container's id": ["app-2026-12-29.log", "app-3f9a1c2b7d4e.log"],
    "one run's time": ["app-2026-12-29.log", "app-2026-12-30_10-30-00.log"],
    "a process id": ["app.1.log", "app.123456.log", "app.123456.1.log"],
  },
}, async (dir, log, [copy, ...others]) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  dir.rename("app.log", copy);
  for (const name of others) dir.write(name, "another's\n");
  dir.write("app.log", "line 2\n");
  const own = (await log.finish()).filter(({ path }) => path === dir.path("app.log"));
  assert.deepEqual(own.flatMap(({ text }) => text ?? []), numbered(2));
});
