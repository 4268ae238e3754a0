// Copies whose names or times say little.

import assert from "node:assert/strict";
import { follow, watchDir } from "../../mod.ts";
import { lacks, numbered, scratch } from "../support.ts";
import { assertStory, nextTick, scenario, sh } from "./scenario.ts";

const settings = { needs: ["gzip"], entries: ["follow"] };

scenario("a log is copied and deleted, and the next is seen half-way through that", {
  entries: ["follow"],
}, async (dir, log) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  sh(dir, "cp app.log app.log.2026-12-01; echo line 2 >next; mv next app.log");
  nextTick();
  sh(dir, "cp app.log app.log.2026-12-02");
  await log.reach("line 2");
  sh(dir, "echo line 3 >next; mv next app.log");
  await log.tells(numbered(3));
});

scenario("a log is copied to numbered folders, under its own name", settings, async (dir, log) => {
  dir.write("app.log", "line 1\n");
  for (let n = 1; n <= 7; n++) {
    sh(dir, `mkdir run${n}; cp app.log run${n}; echo line ${n + 1} >app.log`);
    nextTick();
    if (n === 3 || n === 4) await log.reach(`line ${n + 1}`);
  }
  await log.tells(numbered(5, 4));
});

scenario("each rotation compresses the copy before, and gives it a new mtime", {
  ...settings,
  cases: {
    "unrelated names": { nameOf: (n) => `part-${n}.txt`, start: 1 },
    "unrelated names, with old copies": { nameOf: (n) => `part-${n}.txt`, start: 3 },
    "a counter from the second of a day on": {
      nameOf: (n) => `app.log.2026-12-0${["", "1", "2", "2.1"][n]}`,
      start: 1,
    },
    "names with no order": { nameOf: (n) => `app.log.${"c9e1a7"[n]}0ffee00`, start: 1 },
  },
}, async (dir, log, { nameOf, start }) => {
  for (let n = 1; n <= start + 3; n++) {
    if (n > 2) sh(dir, `gzip <${nameOf(n - 2)} >${nameOf(n - 2)}.gz; rm ${nameOf(n - 2)}`);
    if (n > 1) dir.rename("app.log", nameOf(n - 1));
    dir.write("app.log", `line ${n}\n`);
    nextTick();
    if (n === start) await log.reach(`line ${n}`);
  }
  await log.tells(numbered(4, start));
});

scenario("a relative that has copies of its own is another log", settings, async (dir, log) => {
  sh(dir, "echo old >app.log.1; : >app.log; echo other >app2.log.1");
  await log.look();
  sh(dir, "echo line 1 >>app.log; mv app.log.1 app.log.2; mv app.log app.log.1");
  sh(dir, "echo line 2 >app.log; echo other again >app2.log");
  await log.tells(numbered(2));
});

scenario("what has long lain in the folder of the copies is old", settings, async (dir, log) => {
  sh(dir, "mkdir old; echo old >old/app.log; echo older >old/app.log.bak");
  nextTick();
  dir.write("app.log", "line 1\n");
  for (const n of [1, 2]) {
    await log.reach(`line ${n}`);
    sh(dir, `mv app.log old/app.log0000${n}; echo line ${n + 1} >app.log`);
  }
  await log.tells(numbered(3));
});

scenario("an empty log is filled, and compressed under an unrelated name", {
  needs: ["gzip"],
  only: ["stopped"],
  optionsOfTree: { select: [{ match: "app.log" }] },
}, async (dir, log) => {
  dir.write("app.log", "");
  await log.look();
  nextTick();
  sh(
    dir,
    "echo line 1 >>app.log; gzip <app.log >@400000006b2d.s; echo line 2 >new; mv new app.log",
  );
  await log.tells(["<gap missing>", "line 2"]);
});

const past = async (dir, from) => {
  const follower = follow(dir.path("app.log"), { from, live: false });
  const records = await Array.fromAsync(follower);
  return { records, cursor: follower.cursor(records.findLast(({ kind }) => kind === "line")) };
};

Deno.test("the past has the newest copy too, if only that has the log's very name", {
  ignore: lacks("gzip"),
}, async () => {
  using dir = scratch();
  for (const n of [1, 2]) dir.write(`2026-12-0${n}/app.log`, `line ${n}\n`);
  sh(dir, "gzip 2026-12-01/app.log; mkdir web; echo other >web/app.log; echo line 3 >app.log");
  assertStory((await past(dir, "oldest")).records, numbered(3));
});

Deno.test("the past may have a zone or a week in its names", async () => {
  for (const nameOf of [(n) => `2026-12-0${n}T00:00:00+01:00`, (n) => `2026-W0${n}`]) {
    using dir = scratch();
    for (const n of [1, 2]) dir.write(`app.log.${nameOf(n)}`.replaceAll(":", ""), `line ${n}\n`);
    dir.write("app.log", "line 3\n");
    assertStory((await past(dir, "oldest")).records, numbered(3));
  }
});

Deno.test("a cursor knows the copy before, though an older one has a later mtime", {
  ignore: lacks("gzip"),
}, async () => {
  using dir = scratch();
  const nameOf = (n) => `app_0000${n}.log`;
  const rotate = (n) => {
    if (n > 1) sh(dir, `gzip <${nameOf(n - 1)} >${nameOf(n - 1)}.gz; rm ${nameOf(n - 1)}`);
    dir.rename("app.log", nameOf(n));
    dir.write("app.log", `line ${n + 1}\n`);
    nextTick();
  };
  dir.write("app.log", "line 1\n");
  [1, 2, 3].forEach(rotate);
  const { cursor } = await past(dir, "start");
  dir.append("app.log", "more\n");
  [4, 5].forEach(rotate);
  dir.write("app.log", "");
  assertStory((await past(dir, { cursor })).records, ["more", "line 5"]);
});

scenario("a log is renamed to app.old.log", {
  options: { mustExist: false },
  cases: {
    "before it was ever seen": "",
    "when it was empty": ": > app.log",
    "over the last one": "echo old > app.old.log; : > app.log",
  },
}, async (dir, log, before) => {
  sh(dir, before);
  await log.look();
  sh(dir, "echo line 1 >> app.log; mv app.log app.old.log; echo line 2 > app.log");
  await log.tells(numbered(2));
});

scenario("a log that was never seen may have been renamed to app-old.log", {
  options: { mustExist: false },
  entries: ["follow"],
}, async (dir, log) => {
  await log.look();
  sh(dir, "echo line 1 > app-old.log; echo error > app-error.log; echo line 2 > app.log");
  await log.reach("line 2");
  const told = (await log.finish()).filter(({ code }) => code === "unexplained");
  assert.deepEqual(told.map(({ message }) => /app-\w+/.exec(message)[0]), ["app-old"]);
});

scenario("a further copy of one day or second has a counter after its date", {
  entries: ["follow"],
  cases: {
    "related": ["app_r2026-12-30.log", "app_r2026-12-30.1.log", "app_r2026-12-31.log"],
    "unrelated": ["2026-12-30.log", "2026-12-30-1.log", "2026-12-31.log"],
    "with a word": ["00", "00.restart-0000", "01"].map((end) => `r2026-12-31_09-10-${end}.log`),
  },
}, async (dir, log, names) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (const [index, name] of names.entries()) {
    dir.rename("app.log", name);
    nextTick();
    dir.write("app.log", `line ${index + 2}\n`);
  }
  await log.tells(numbered(4));
});

scenario("a log that is renamed to app-prev.log stays in order", async (dir, log) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  sh(dir, "echo line 2 >> app.log; mv app.log app-prev.log; echo line 3 > app.log");
  await log.tells(numbered(3));
});

scenario("rotated leads to the first copies of an empty log, if they have no other log's name", {
  ...settings,
  options: { rotated: "old/*" },
  cases: { "gzipped": "rm app.log", "copied": ":" },
}, async (dir, log, then) => {
  sh(dir, "mkdir old; echo old | gzip > old/2026-12-29-1.log.gz; : > app.log");
  await log.look();
  for (const n of [1, 2]) {
    nextTick();
    sh(
      dir,
      `echo line ${n} >> app.log; gzip < app.log > old/2026-12-30-${n}.log.gz; ${then}; : > app.log`,
    );
  }
  dir.append("app.log", "line 3\n");
  await log.tells(numbered(3));
});

scenario("copies that are named by the time of day come round", {
  entries: ["follow"],
}, async (dir, log) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (const [index, time] of ["185738083", "025855439", "110013067"].entries()) {
    dir.rename("app.log", `app.log.${time}`);
    nextTick();
    dir.write("app.log", `line ${index + 2}\n`);
  }
  await log.tells(numbered(4));
});

scenario("a copy may have a host and two times in its name", {
  options: { mustExist: false },
}, async (dir, log) => {
  await log.look();
  for (const n of [1, 2]) {
    dir.write(`app.log_web.20261231.1${n}h02m58s-20261231.1${n}h04m00s.old`, `line ${n}\n`);
  }
  dir.write("app.log", "line 3\n");
  await log.tells(numbered(3));
});

scenario("a counter far outside its row gives a warning, once the log has been given one", {
  entries: ["follow"],
}, async (dir, log) => {
  sh(dir, "echo old >app.log.1; echo line 1 >app.log");
  await log.reach("line 1");
  sh(dir, "mv app.log app.log.4711; echo line 2 >app.log.4712; echo line 3 >app.log");
  await log.until((records) => records.some(({ message }) => message?.includes("app.log.4712")));
});

Deno.test("app.log.0 may be rotated before it is seen, but out.0 has peers", async () => {
  for (const [order, lines] of [[[2, 1, 0], [2, 1, 0]], [[0, 1, 2], [0]]]) {
    using dir = scratch();
    const follower = follow(dir.path("out.0"), { from: "start", mustExist: false });
    for (const n of order) dir.write(`out.${n}`, `${n}\n`), nextTick();
    const got = [];
    for await (const line of follower.lines(() => {})) {
      if (got.push(Number(line)) && line === "0") break;
    }
    assert.deepEqual(got, lines);
  }
});

scenario("a counter before a date is no time of day", { entries: ["follow"] }, async (dir, log) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (const n of [1, 2, 3]) {
    dir.rename("app.log", `app.log.${1057 + n}.20261231`);
    dir.write("app.log", `line ${n + 1}\n`);
  }
  await log.tells(numbered(4));
});

Deno.test("the past may have a short year, or seconds, in its names", async () => {
  const year = String(new Date().getUTCFullYear()).slice(2);
  for (const nameOf of [(n) => `0${n}-03-${year}`, (n) => Math.floor(Date.now() / 1000) + n]) {
    using dir = scratch();
    for (const n of [1, 2]) dir.write(`app-${nameOf(n)}.log`, `line ${n}\n`);
    dir.write("app.log", "line 3\n");
    assertStory((await past(dir, "oldest")).records, numbered(3));
  }
});

Deno.test("the past may have micro- or nanoseconds in its names, or a word before them", async () => {
  const micros = (n) => `${Date.now() + n}000`;
  const namings = [
    (n) => `app-${micros(n)}.log`,
    (n) => `app-${micros(n)}000.log`,
    (n) => `app.log.old.${micros(n)}`,
    (n) => `app.log.backup-2026120${n}`,
  ];
  for (const nameOf of namings) {
    using dir = scratch();
    for (const n of [1, 2, 3]) dir.write(nameOf(n), `line ${n}\n`), nextTick();
    dir.write("app.log", "line 4\n");
    assertStory((await past(dir, "oldest")).records, numbered(4));
    const inTree = await Array.fromAsync(watchDir(dir.root, { from: "oldest", live: false }));
    assertStory(inTree, numbered(4));
  }
});

Deno.test("a past under dated names that are not trusted gives a warning, or is named", async () => {
  using dir = scratch();
  for (const n of [1, 2]) dir.write(`app.log.web.2026120${n}`, `line ${n}\n`);
  dir.write("app.log", "line 3\n");
  const told = async (more) =>
    (await Array.fromAsync(follow(dir.path("app.log"), { from: "oldest", live: false, ...more })))
      .flatMap(({ text, code }) => text ?? code ?? []);
  assert.deepEqual(await told(), ["unexplained", "line 3"]);
  assert.deepEqual(await told({ rotated: "app.log.web.*" }), numbered(3));
  assert.deepEqual(await told({ from: "start" }), ["line 3"]);
});

scenario("a day's copies are counted, and get their date at its end", async (dir, log) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  const names = ["app.log.2026-12-30.1", "app.log.2026-12-30", "app.log.2", "app.log.1"];
  for (const [index, name] of names.entries()) {
    dir.rename("app.log", name);
    nextTick();
    dir.write("app.log", `line ${index + 2}\n`);
  }
  await log.tells(numbered(5));
});

scenario("a backup by hand is no copy of a log that has dated ones", {
  entries: ["follow"],
  cases: { "numbered": "app.log.1", "timed": "app.log.2026-12-30_10-30" },
}, async (dir, log, backup) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  sh(dir, `echo line 2 >>app.log; cp app.log ${backup}; echo line 3 >>app.log`);
  sh(dir, "mv app.log app.log.2026-12-30; echo line 4 >app.log");
  await log.tells(numbered(4));
});
