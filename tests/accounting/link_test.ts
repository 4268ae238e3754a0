// A followed link whose target changes, or is rotated itself.

import assert from "node:assert/strict";
import fs from "node:fs";
import { follow } from "../../mod.ts";
import { onWindows } from "../portable/test.ts";
import { asText, numbered, scratch } from "../support.ts";
import { assertStory, nextTick, scenario, sh } from "./scenario.ts";

const settings = { entries: ["follow", "list"], ignore: onWindows };

scenario("a link is removed, and made again two targets later", {
  ...settings,
  cases: { counted: (n) => `app.${n}.log`, dated: (n) => `app-2026-12-0${n}.log` },
}, async (dir, log, nameOf) => {
  dir.write(nameOf(1), "1\n");
  fs.symlinkSync(nameOf(1), dir.path("app.log"));
  await log.reach("1");
  fs.unlinkSync(dir.path("app.log"));
  dir.write(nameOf(2), "2\n");
  dir.write(nameOf(3), "");
  await log.look();
  fs.symlinkSync(nameOf(3), dir.path("app.log"));
  dir.write(nameOf(3), "3\n");
  await log.tells(["1", "2", "3"]);
});

scenario("a link dangles while its numbered target is rotated", settings, async (dir, log) => {
  const rotate = (copies) => {
    for (let n = copies; n >= 0; n--) {
      fs.renameSync(dir.path(`web2.log${n ? `.${n}` : ""}`), dir.path(`web2.log.${n + 1}`));
    }
  };
  dir.write("web2.log", "1\n");
  fs.symlinkSync("web2.log", dir.path("app.log"));
  await log.reach("1");
  rotate(0);
  await log.look();
  dir.write("web2.log", "2\n");
  await log.reach("2");
  for (const n of [1, 2]) rotate(n), dir.write("web2.log", `${n + 2}\n`);
  await log.tells(["1", "2", "3", "4"]);
});

scenario("no target of a link is passed over for how it is numbered", {
  ...settings,
  cases: {
    "a word and a counter within one second": ["00", "00.restart-0000", "01"]
      .map((end) => `x2026-01-05_09-10-${end}.txt`),
    "a counter from the second of a day on": [
      "x20260105.txt",
      "x20260105_001.txt",
      "x20260106.txt",
    ],
    "the same name in a later folder": ["2026-01-05/0.txt", "2026-01-05/1.txt", "2026-01-06/0.txt"],
  },
}, async (dir, log, targets) => {
  for (const [i, target] of targets.entries()) {
    dir.write(target, `line ${i + 1}\n`);
    sh(dir, `ln -sf ${target} app.log`);
    if (i === 0) await log.reach("line 1");
    nextTick();
  }
  await log.tells(numbered(3));
});

scenario("a hard link moves along files that are not named after it", {
  ...settings,
  cases: { beside: (n) => `access.2026-12-0${n}.log`, below: (n) => `2026/12/0${n}/access.log` },
}, async (dir, log, nameOf) => {
  for (const n of [1, 2, 3]) {
    dir.write(nameOf(n), `line ${n}\n`);
    sh(dir, `ln -f ${nameOf(n)} app.log`);
    if (n === 1) await log.reach("line 1");
    nextTick();
  }
  await log.tells(numbered(3));
});

scenario("a link has the name of its targets, which lie in dated folders", {
  ...settings,
  needs: ["gzip"],
  cases: { "it is missing for a moment": "rm app.log", "one is packed": "gzip 2026-12-01/app.log" },
}, async (dir, log, script) => {
  for (const n of [1, 2, 3, 4]) {
    if (n === 4) sh(dir, script);
    if (script.startsWith("rm") && n === 4) await log.look();
    dir.write(`2026-12-0${n}/app.log`, `line ${n}\n`);
    sh(dir, `ln -sf 2026-12-0${n}/app.log app.log`);
    if (n === 1 || n === 3) await log.reach(`line ${n}`);
    nextTick();
  }
  await log.tells(numbered(4));
});

scenario("a link that appears has had other targets by then", {
  ...settings,
  options: { mustExist: false },
}, async (dir, log) => {
  dir.write("app.log-2027.01.01", "old\n");
  await log.look();
  for (const n of [1, 2, 3, 4]) {
    sh(dir, `echo line ${n} > app.log-2027.02.0${n}; ln -sfn app.log-2027.02.0${n} app.log`);
    nextTick();
    if (n === 3) await log.reach("line 3");
  }
  await log.tells(numbered(4));
});

scenario("a link that is removed does not go on with the target of another", {
  entries: ["watchDir"],
  ignore: onWindows,
  options: { symlinks: "always" },
}, async (dir, log) => {
  using pod = scratch();
  const start = (n, id) => {
    pod.write(`${n}.log`, `line ${n + 1}\n`);
    fs.symlinkSync(pod.path(`${n}.log`), dir.path(`web-${id}.log`));
  };
  start(0, "abc");
  await log.reach("line 1");
  dir.remove("web-abc.log");
  start(1, "xyz");
  await log.reach("line 2");
  const lines = (await log.finish()).filter(({ kind }) => kind === "line");
  assert.deepEqual(lines.map(({ path }) => path.slice(-7, -4)), ["abc", "xyz"]);
});

scenario("a link is turned back to a target that has been read", {
  ...settings,
  options: { rotationGrace: 0 },
}, async (dir, log) => {
  sh(
    dir,
    "mkdir blue green; echo line 1 > blue/out; echo line 2 >> blue/out; ln -s blue/out app.log",
  );
  await log.reach("line 2");
  sh(dir, "echo line 3 > green/out; ln -sfn green/out app.log");
  await log.reach("line 3");
  await log.look();
  sh(dir, "ln -sfn blue/out app.log; echo line 4 >> blue/out");
  await log.reach("line 4");
  const lines = (await log.finish()).filter(({ kind }) => kind === "line");
  assert.deepEqual(lines.map(({ text }) => text), numbered(4));
});

scenario("a link's earlier target may sort after the present one, as on a 12-hour clock", {
  entries: ["follow"],
}, async (dir, log) => {
  for (const [index, hour] of ["09", "11", "01"].entries()) {
    dir.write(`app-20261220_${hour}-30.log`, `line ${index + 1}\n`);
    sh(dir, `ln -sf app-20261220_${hour}-30.log app.log`);
    nextTick();
    if (index === 0) await log.reach("line 1");
  }
  await log.tells(numbered(3));
});

const day = (number) => `app-2026-01-0${number}.log`;

scenario("a link dangles at the start, and has moved on by the next look", {
  entries: ["follow", "list", "watchDir"],
  ignore: onWindows,
  options: { mustExist: false },
  cases: { dated: day, counted: (n) => `app.${n}.log`, unrelated: (n) => `web.${n}.log` },
}, async (dir, log, nameOf) => {
  dir.write(nameOf(1), "before\n");
  dir.link("app.log", nameOf(2));
  await log.look();
  for (const number of [2, 3]) nextTick(), dir.write(nameOf(number), `${number}\n`);
  dir.link("app.log", nameOf(3));
  // A tree follows each target under its own name.
  await log.tells([...log.entry === "watchDir" ? ["before"] : [], "2", "3"]);
});

for (const [from, past] of [["end", []], ["oldest", ["1", "2"]]]) {
  scenario(`a link dangles at a start from "${from}", beside the copies of its target`, {
    ...settings,
    options: { from, mustExist: false },
    cases: {
      "in another folder": ["real/web.log.2", "real/web.log.1", "real/web.log"],
      "earlier days": [1, 2, 3].map(day),
    },
  }, async (dir, log, [first, second, target]) => {
    dir.write(first, "1\n"), nextTick(), dir.write(second, "2\n");
    dir.link("app.log", target);
    await log.look();
    dir.write(target, "3\n");
    await log.tells([...past, "3"]);
  });
}

scenario("a link that dangles out of a tree leads to no copy there", {
  entries: ["watchDir"],
  ignore: onWindows,
  options: { from: "oldest" },
}, async (dir, log) => {
  using outside = scratch();
  outside.write("web.log.1", "secret\n");
  dir.link("app.log", outside.path("web.log"));
  await log.tells([]);
});

scenario("a file that is followed by its hard link comes after the one before", {
  only: ["watchDir"],
  ignore: onWindows,
}, async (dir, log) => {
  dir.write("access.20260101.log", asText(numbered(2)));
  await log.reach("line 2");
  dir.append("access.20260101.log", asText(numbered(50_000, 3)));
  nextTick();
  dir.write("access.20260102.log", asText(numbered(50_000, 50_003)));
  sh(dir, "ln access.20260102.log current");
  await log.tells(numbered(100_002));
});

Deno.test("a linked folder is swapped, and its late writer is read after a restart", {
  ignore: onWindows,
}, async () => {
  using dir = scratch();
  sh(dir, "mkdir blue green; ln -s blue logs; echo line 1 >logs/app.log");
  const options = { from: "start", live: false, checkpoint: dir.path("state.json") };
  const run = () => Array.fromAsync(follow(dir.path("logs/app.log"), options));
  const records = await run();
  sh(dir, "echo line 2 >>logs/app.log; ln -sfn green logs; echo line 3 >logs/app.log");
  records.push(...await run());
  sh(dir, "echo line 4 >>blue/app.log");
  records.push(...await run());
  assertStory(records, numbered(4));
});
