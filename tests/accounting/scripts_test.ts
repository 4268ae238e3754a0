// Logs that are rotated by a few lines of shell, as from cron.

import assert from "node:assert/strict";
import { numbered } from "../support.ts";
import { nextTick, pastTick, scenario, SEEN_OR_NOT, sh } from "./scenario.ts";

const ROUNDS = {
  "%a": ["app.log.Sat", "app.log.Sun", "app.log.Mon", "app.log.Tue"],
  "%A": ["app-Tuesday.log", "app-Wednesday.log", "app-Thursday.log", "app-Friday.log"],
  "%b": ["app.log.Nov", "app.log.Dec", "app.log.Jan", "app.log.Feb"],
  "%u": [1, 2, 3, 4, 5, 6, 7].map((day) => `app.log.${day}`),
};

scenario("an empty log is copied over the names of the last round", {
  cases: ROUNDS,
}, async (dir, log, names) => {
  for (const name of names) {
    dir.write(name, `last time on ${name}\n`);
    nextTick();
  }
  dir.write("app.log", "");
  await pastTick(dir, "app.log");
  await log.look();
  for (const [i, line] of numbered(3).entries()) {
    sh(dir, `echo ${line} >>app.log; cp app.log ${names[i]}; : >app.log`);
    nextTick();
  }
  dir.append("app.log", "line 4\n");
  await log.tells(numbered(4));
});

scenario("an empty log is copied over its only copy", {
  cases: { prev: "app.log.prev", yesterday: "app.log.yesterday" },
}, async (dir, log, copy) => {
  dir.write(copy, "last time\n");
  dir.write("app.log", "");
  await pastTick(dir, "app.log");
  await log.look();
  sh(dir, `echo line 1 >>app.log; cp app.log ${copy}; echo line 2 >app.log`);
  await log.tells(numbered(2));
});

scenario("a log is moved to a folder for each day, and was empty on an earlier one", {
  cases: SEEN_OR_NOT,
}, async (dir, log, step) => {
  const rotate = (day) => {
    sh(dir, `d=archive/2026-12-${day}; mkdir -p $d; mv app.log $d; : >app.log`);
    nextTick();
  };
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  [19, 20, 21].forEach(rotate);
  await log.look();
  dir.append("app.log", "line 2\n");
  await log.reach("line 2");
  for (const [i, line] of numbered(3, 3).entries()) {
    dir.append("app.log", `${line}\n`);
    rotate(22 + i);
    await step(log);
  }
  dir.append("app.log", "line 6\n");
  await log.tells(numbered(6));
});

const STARTS = { empty: "", header: "time,text\n" };
const withEachStart = (names) =>
  Object.fromEntries(
    names.flatMap((name) =>
      Object.entries(STARTS).map(([start, header]) => [`${name} ${start}`, { name, header }])
    ),
  );
const ONLY_THE_LOG = { select: [{ match: "app.log" }] };

/** Lets the follower see a log without lines. Returns a script that copies one and truncates. */
async function withoutLines(dir, log, { name, header }) {
  dir.write("app.log", header);
  await pastTick(dir, "app.log");
  await log.look();
  nextTick();
  return `echo line 1 >>app.log; mkdir -p $(dirname ${name}); cp app.log ${name}
    printf '${header}' >app.log`;
}

scenario("a log without lines is copied to its name and a word", {
  cases: withEachStart(["app.log.backup", "app.log_old", "app.log~"]),
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log, way) => {
  sh(dir, `${await withoutLines(dir, log, way)}; echo line 2 >>app.log`);
  const header = way.header ? [way.header.trim()] : [];
  await log.tells([...header, "line 1", ...header, "line 2"]);
});

for (const isOverwritten of [false, true]) {
  scenario(`a log without lines is copied ${isOverwritten ? "over" : "to"} a doubtful name`, {
    cases: withEachStart(["app.old", "app.1", "app-old.log", "old-app.log", "old/app.log"]),
    optionsOfTree: ONLY_THE_LOG,
  }, async (dir, log, way) => {
    if (isOverwritten) sh(dir, `mkdir -p $(dirname ${way.name}); echo last time >${way.name}`);
    sh(dir, `${await withoutLines(dir, log, way)}; echo line 2 >>app.log`);
    await log.reach("line 2");
    const gaps = (await log.finish()).filter(({ kind }) => kind === "gap");
    assert.deepEqual(gaps.map(({ file }) => file), [dir.path(way.name)]);
  });
}

scenario("an empty log is copied over a name with the day of the month", {
  cases: {
    "all had lines": { filled: [14, 15, 16], then: ["line 2"] },
    "that one was empty": { filled: [14, 16], then: ["line 2"] },
    "all were empty": { filled: [], then: [] },
  },
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log, { filled, then }) => {
  for (const day of [14, 15, 16]) {
    dir.write(`app-${day}.log`, filled.includes(day) ? `last month on the ${day}th\n` : "");
  }
  sh(dir, await withoutLines(dir, log, { name: "app-15.log", header: "" }));
  for (const line of then) dir.append("app.log", `${line}\n`);
  await log.tells(["<gap missing>", ...then]);
});

scenario("empty neighbours get their first lines, and then the log does", {
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log) => {
  sh(dir, "touch app-1.log app-2.log app-3.log");
  await withoutLines(dir, log, { header: "" });
  sh(dir, "echo other | tee app-1.log >app-3.log; echo line 1 >>app.log");
  await log.tells(["line 1"]);
});

scenario("a header is copied to a folder for each day, the first time alone", {
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log) => {
  const script = await withoutLines(dir, log, { name: "2026-12-21/app.log", header: "head\n" });
  sh(dir, "mkdir 2026-12-20; cp app.log 2026-12-20; echo head >app.log");
  nextTick();
  sh(dir, script);
  await log.reach("line 1");
  await log.tells(["head", "head", "line 1", "head"]);
});

scenario("a file in a dated folder that lacks the log's one line is no copy of it", {
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log) => {
  await withoutLines(dir, log, { header: "line 1\n" });
  sh(dir, "mkdir 2026-12-20; echo other >2026-12-20/app.log; echo line 2 >>app.log");
  await log.tells(numbered(2));
});

scenario("an empty log is copied to an unrelated name, and is still empty", {
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log) => {
  sh(dir, await withoutLines(dir, log, { name: "yesterday.txt", header: "" }));
  await log.until((records) => records.some(({ message }) => message?.includes("yesterday.txt")));
});

scenario("an empty log is touched and written among other programs' files", {
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log) => {
  dir.write("app-backup.log", "other 1\n");
  dir.write("db.log", "other 1\n");
  await withoutLines(dir, log, { header: "" });
  sh(dir, "echo other 2 | tee -a app-backup.log >>db.log; echo 4711 >app.pid; touch app.log");
  await log.look();
  sh(dir, "echo other >app.err; echo other >app-error.log; echo line 1 >>app.log");
  await log.reach("line 1");
  const records = await log.finish();
  assert.deepEqual(records.flatMap(({ text, message }) => text ?? message ?? []), ["line 1"]);
});
