import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { onWindows } from "../portable/test.ts";
import { asText, numbered, scratch } from "../support.ts";
import { assertStory, nextTick, ROTATIONS, scenario, SEEN_OR_NOT, sh } from "./scenario.ts";

const HOUR = 3_600_000;
const HEADERS = { short: "time,level,text", "7 KB": numbered(650, 1, "column").join(",") };

function setMtime(dir, name, fromNow) {
  const time = new Date(Date.now() + fromNow);
  fs.utimesSync(dir.path(name), time, time);
}

for (const [size, header] of Object.entries(HEADERS)) {
  scenario(`rows are not hidden by a ${size} header that comes again`, {
    needs: ["logrotate"],
    cases: {
      "copytruncate": [1, "copytruncate"],
      "rename and gzip twice": [2, "create", "compress"],
    },
  }, async (dir, log, [times, ...directives]) => {
    dir.write("app.log", `${header}\n`);
    await log.reach(header);
    const story = [header];
    for (let run = 0; run < times; run++) {
      const rows = numbered(1000, 1 + 1000 * run, "row");
      dir.append("app.log", asText(rows));
      dir.logrotate("app.log", ...directives);
      dir.append("app.log", `${header}\n`);
      story.push(...rows, header);
    }
    await log.tells(story);
  });

  scenario(`each generation that holds only a ${size} header is delivered`, {
    needs: ["logrotate"],
    cases: ROTATIONS,
  }, async (dir, log, directives) => {
    const generations = [[], [], ["row 1"], [], [], ["row 2"], []]
      .map((rows) => [header, ...rows]);
    dir.write("app.log", asText(generations[0]));
    await log.reach(header);
    for (const lines of generations.slice(1)) {
      dir.logrotate("app.log", ...directives);
      dir.append("app.log", asText(lines));
    }
    await log.tells(generations.flat());
  });
}

scenario("an mtime that is an hour ahead hides no generation", {
  needs: ["logrotate"],
  cases: ROTATIONS,
}, async (dir, log, directives) => {
  dir.write("app.log", "line 1\n");
  setMtime(dir, "app.log", HOUR);
  await log.reach("line 1");
  for (const line of numbered(2, 2)) {
    dir.logrotate("app.log", ...directives);
    dir.append("app.log", `${line}\n`);
  }
  await log.tells(numbered(3));
});

scenario("names that step back when summer time ends hide no generation", {
  optionsOfTree: { select: [{ match: "app.log" }] },
  cases: SEEN_OR_NOT,
}, async (dir, log, step) => {
  const times = ["02-20", "02-30", "02-50", "02-10", "02-15", "03-05"];
  for (const [index, time] of times.entries()) {
    dir.write("app.log", `line ${index}\n`);
    if (index === 1) await log.reach("line 1");
    if (index > 1) await step(log);
    nextTick();
    if (time !== times.at(-1)) dir.rename("app.log", `app-2026-10-25T${time}-00.log`);
  }
  await log.tells(numbered(times.length - 1));
});

scenario("an old copy with a new mtime stays old", {
  needs: ["logrotate", "gzip"],
  cases: {
    "touched": "touch app.log.2 app.log.3",
    "gzipped": "gzip -c app.log.3 > app.log.3.gz; rm app.log.3",
    "gzipped and kept": "gzip -c app.log.3 > app.log.3.gz",
  },
}, async (dir, log, script) => {
  for (const age of [2, 1]) {
    dir.write(`app.log.${age}`, asText(numbered(3, 1, `${age} hours old`)));
    setMtime(dir, `app.log.${age}`, -age * HOUR);
  }
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  dir.append("app.log", "line 2\n");
  dir.logrotate("app.log", "create");
  dir.append("app.log", "line 3\n");
  nextTick();
  sh(dir, script);
  await log.tells(numbered(3));
});

scenario("a log that was empty is found in copies named like app.1.log", {
  needs: ["logrotate"],
  cases: ROTATIONS,
}, async (dir, log, directives) => {
  dir.write("app.log", "");
  await log.look();
  for (const line of numbered(3)) {
    dir.append("app.log", `${line}\n`);
    dir.logrotate("app.log", ...directives, "extension .log");
  }
  dir.append("app.log", "line 4\n");
  const records = await log.finish();
  assertStory(records, numbered(4));
  assert.deepEqual(new Set(records.map(({ path }) => path)), new Set([dir.path("app.log")]));
});

scenario("a copy that is gzipped at the next rotation, with a new mtime, keeps its place", {
  needs: ["gzip"],
  cases: SEEN_OR_NOT,
}, async (dir, log, step) => {
  const copy = (minute) => `app.log.20260105-100${minute}00`;
  dir.write(copy(0), "from before the start\n");
  setMtime(dir, copy(0), -HOUR);
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (let minute = 1; minute <= 4; minute++) {
    const last = copy(minute - 1);
    dir.append("app.log", `line ${2 * minute}\n`);
    sh(dir, `gzip < ${last} > ${last}.tmp; mv ${last}.tmp ${last}.gz; rm ${last}`);
    dir.rename("app.log", copy(minute));
    dir.write("app.log", `line ${2 * minute + 1}\n`);
    await step(log);
  }
  await log.tells(numbered(9));
});

const SHREDDING = ["create", "compress", "shred"];

scenario("a copy that was gzipped and shredded is read from the gzip", {
  needs: ["logrotate", "shred"],
  cases: SEEN_OR_NOT,
}, async (dir, log, step) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (let run = 0; run < 3; run++) {
    dir.append("app.log", asText(numbered(1000, 2 + 1000 * run)));
    dir.logrotate("app.log", ...SHREDDING);
    await step(log);
  }
  await log.tells(numbered(3001));
});

scenario("a copy may be shredded while the follower looks on", {
  needs: ["logrotate", "shred"],
  only: ["paused"],
}, async (dir, log) => {
  dir.write("app.log", "");
  for (let run = 0; run < 3; run++) {
    dir.append("app.log", asText(numbered(1000, 1 + 1000 * run)));
    await log.reach(`line ${1000 * (run + 1)}`);
    const args = dir.logrotateArgs("app.log", ...SHREDDING);
    const logrotate = spawn("logrotate", args, { stdio: "ignore" });
    while (logrotate.exitCode === null) await log.look();
    assert.equal(logrotate.exitCode, 0);
  }
  await log.tells(numbered(3000));
});

const noisy = (name) => `${name}\x01\x02\x03\x04\x05\x06`;

scenario("a generation that looks like noise is not taken for a shredded one", {
  needs: ["gzip"],
  entries: ["follow"],
  cases: {
    "with the inode of the last": "mv app.log.1.gz app.log.2.gz",
    "beside a compressed copy of its name": ":",
  },
}, async (dir, log, shift) => {
  dir.write("app.log", `${noisy("a")}\n`);
  await log.reach(noisy("a"));
  sh(dir, "mv app.log app.log.1; gzip app.log.1");
  dir.write("app.log", `${noisy("b")}\n`);
  sh(dir, `${shift}; mv app.log app.log.1`);
  dir.write("app.log", `${noisy("c")}\n`);
  await log.tells(["a", "b", "c"].map(noisy));
});

scenario("a copy that passes through a .tmp name on its way to .gz comes once", {
  cases: SEEN_OR_NOT,
}, async (dir, log, step) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (let index = 0; index < 3; index++) {
    const copy = `app.2026-01-05.${index}.log`;
    const temporary = `${copy}${8812 + 977 * index}.tmp`;
    dir.append("app.log", `line ${2 * index + 2}\n`);
    dir.rename("app.log", temporary);
    dir.write("app.log", `line ${2 * index + 3}\n`);
    await step(log);
    dir.write(`${copy}.gz`, gzipSync(dir.read(temporary)));
    await step(log);
    // The last is caught with both of its files.
    if (index < 2) dir.remove(temporary);
  }
  await log.tells(numbered(7));
});

scenario("another process's app.log.4711 is no copy of app.log", {
  cases: { "there at the start": true, "made later": false },
}, async (dir, log, early) => {
  if (early) dir.write("app.log.4711", "");
  dir.write("app.log", "ours 1\n");
  await log.reach("ours 1");
  dir.append("app.log.4711", "theirs 1\n");
  await log.look();
  dir.append("app.log", "ours 2\n");
  dir.rename("app.log", "app.log.1");
  dir.write("app.log", "ours 3\n");
  nextTick();
  dir.append("app.log.4711", "theirs 2\n");
  const { ours, theirs = [] } = Object.groupBy(
    await log.finish(),
    ({ path }) => path === dir.path("app.log.4711") ? "theirs" : "ours",
  );
  assertStory(ours, numbered(3, 1, "ours"));
  assertStory(theirs, log.entry === "watchDir" ? numbered(2, 1, "theirs") : []);
});

scenario("a longer file with the same lines that takes the log's place goes on", {
  needs: ["sh"],
  cases: {
    "by rename": "cp app.log .next; echo line 51 >> .next; mv .next app.log",
    "by sed -i": "sed -i '$a line 51' app.log",
  },
}, async (dir, log, script) => {
  dir.write("app.log", asText(numbered(50)));
  await log.reach("line 50");
  sh(dir, script);
  await log.tells(numbered(51));
});

scenario("lines in a preallocated file come as they are written, and once", {
  cases: { "with a line at the start": false, "blank at the start": true },
}, async (dir, log, blank) => {
  dir.write("app.log", new Uint8Array(1 << 20));
  if (blank) await log.look();
  using file = Deno.openSync(dir.path("app.log"), { write: true });
  for (const line of numbered(5)) {
    file.writeSync(new TextEncoder().encode(`${line}\n`));
    await log.reach(line);
  }
  file.truncateSync(asText(numbered(5)).length);
  await log.tells(numbered(5));
});

scenario("a log that is moved out of reach is reported, with the remedy", {
  // It takes an open file to tell a move from a deletion.
  ignore: onWindows,
}, async (dir, log) => {
  using elsewhere = scratch();
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  dir.append("app.log", "line 2\n");
  fs.renameSync(dir.path("app.log"), elsewhere.path("kept"));
  dir.write("app.log", "line 3\n");
  const records = await log.finish();
  const isTrouble = ({ kind }) => kind === "gap" || kind === "warning";
  // Only an open handle still leads to the second line.
  const [lines, trouble] = log.mode === "paused"
    ? [numbered(3), "<warning moved-away>"]
    : [["line 1", "line 3"], "<gap missing>"];
  assertStory(records.filter((record) => !isTrouble(record)), lines);
  assertStory(records.filter(isTrouble), [trouble]);
  assert.match(records.find(isTrouble).message, /rotated/);
});

scenario("a log that is compressed out of reach, and then again, is reported too", {
  needs: ["logrotate"],
  only: ["paused"],
}, async (dir, log) => {
  using elsewhere = scratch();
  const rotate = () => dir.logrotate("app.log", "create", "compress", `olddir ${elsewhere.root}`);
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  rotate();
  const first = Date.now();
  dir.append("app.log", "line 2\n");
  while (Date.now() < first + 2100) nextTick();
  rotate();
  dir.append("app.log", "line 3\n");
  const records = await log.finish();
  assertStory(records.filter(({ kind }) => kind === "line"), ["line 1", "line 3"]);
  assertStory(records.filter(({ kind }) => kind !== "line"), ["<warning moved-away>"]);
});

const RENAMECOPY = [
  "mv app.log app.log.tmp",
  ": > app.log",
  ": > app.log.1",
  "cat app.log.tmp > app.log.1",
  "rm app.log.tmp",
];

scenario("renamecopy repeats nothing, whichever step is seen", {
  needs: ["sh"],
  cases: Object.fromEntries(RENAMECOPY.map((script) => [script, script])),
}, async (dir, log, seen) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (const run of [1, 2]) {
    if (run === 2) dir.rename("app.log.1", "app.log.2");
    dir.append("app.log", `line ${2 * run}\n`);
    for (const script of RENAMECOPY) {
      sh(dir, script);
      if (script === seen) await log.look();
    }
    dir.append("app.log", `line ${2 * run + 1}\n`);
  }
  await log.tells(numbered(5));
});

const label = (i) => `@4000000069${String(i).padStart(14, "0")}`;

scenario("copies are of one row though their names vary in more than numbers", {
  only: ["follow"],
  cases: {
    "a cause": (i) => `app-2026-01-05T10-00-0${i}.000-${i % 3 ? "size" : "time"}.log`,
    "a mark of a crash": (i) => `${label(i)}.${i % 3 ? "s" : "u"}`,
    "a counter from the second of a day on": (i) => `app.log.20260105${i > 1 ? `.${i - 1}` : ""}`,
  },
}, async (dir, log, nameOf) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (let i = 1; i <= 6; i++) {
    dir.rename("app.log", nameOf(i));
    nextTick();
    dir.write("app.log", `line ${i + 1}\n`);
    if (i === 1) await log.reach("line 2");
  }
  await log.tells(numbered(7));
});

scenario("a log that was empty is found in copies with any date", {
  only: ["follow"],
  cases: { "after two marks": "app__2026-01-05_10-00.log", "month first": "app-01-25-2026-1.log" },
}, async (dir, log, copy) => {
  dir.write("app.log", "");
  await log.look();
  dir.write(copy, "line 1\n");
  dir.write("app.log", "line 2\n");
  await log.tells(numbered(2));
});

scenario("app-1.log is no copy of app.log though both are rotated at once", {
  needs: ["logrotate"],
  only: ["follow"],
  cases: { counted: ["create"], dated: ["create", "dateext", "extension .log"] },
}, async (dir, log, directives) => {
  for (const [i, line] of numbered(3).entries()) {
    for (const name of i > 0 ? ["app.log", "app-1.log"] : []) {
      dir.logrotate(name, ...directives, `dateformat -2026010${i}`);
    }
    dir.append("app.log", `${line}\n`);
    dir.append("app-1.log", `another's ${line}\n`);
    await log.reach(line);
  }
  await log.tells(numbered(3));
  assert.deepEqual((await log.finish()).filter(({ kind }) => kind === "warning"), []);
});
