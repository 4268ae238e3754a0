// Copies whose names or times say little.

import { numbered } from "../support.ts";
import { nextTick, scenario, sh } from "./scenario.ts";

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
