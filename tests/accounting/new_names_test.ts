// During a pause, files turn up under names or in folders that the rotation has not used before.

import assert from "node:assert/strict";
import { asText, numbered } from "../support.ts";
import { linesOf, writeGenerations } from "./generations.ts";
import { nextTick, scenario, sh } from "./scenario.ts";

scenario("the names of the copies change during a pause", {
  needs: ["logrotate", "gzip"],
  cases: { plain: ["create"], compressed: ["create", "compress"] },
}, async (dir, log, directives) => {
  const rotate = (serial) =>
    dir.logrotate(
      "app.log",
      ...directives,
      ...serial > 3 ? ["dateext", `dateformat -2026120${serial}`] : [],
    );
  writeGenerations(dir, 0, 1, rotate);
  await log.reach("line 4");
  writeGenerations(dir, 2, 6, rotate);
  await log.tells(numbered(12, 3));
});

scenario("the copies go to a folder from the middle of a pause on", {
  optionsOfTree: { recursive: true },
  needs: ["logrotate", "gzip"],
  cases: { plain: ["create"], compressed: ["create", "compress"] },
}, async (dir, log, directives) => {
  const rotate = (serial) =>
    dir.logrotate("app.log", ...directives, ...serial > 3 ? ["olddir old", "createolddir"] : []);
  for (const [from, to] of [[0, 1], [2, 2], [3, 5], [6, 7]]) {
    writeGenerations(dir, from, to, rotate);
    await log.reach(linesOf(to).at(-1));
  }
  await log.tells(numbered(14, 3));
});

scenario("a generation that is moved to a folder by hand, between two rotations, gives a warning", {
  needs: ["logrotate"],
}, async (dir, log) => {
  const rotate = (serial) => {
    if (serial === 3) sh(dir, "mkdir saved; mv app.log saved/app.log.20261201");
    else dir.logrotate("app.log", "create");
  };
  for (const [from, to] of [[0, 0], [1, 1], [2, 4]]) {
    writeGenerations(dir, from, to, rotate);
    await log.reach(linesOf(to).at(-1));
  }
  await log.tells([...numbered(4), ...numbered(4, 7)]);
  await log.until((records) => records.some(({ message }) => message?.includes("saved")));
});

scenario("a hook's filtered copies in a folder are not read", {
  needs: ["logrotate"],
  cases: { create: "create", nocreate: "nocreate", copytruncate: "copytruncate" },
}, async (dir, log, directive) => {
  const rotate = (serial) => {
    dir.logrotate("app.log", directive);
    nextTick();
    if (serial > 4) {
      sh(dir, `mkdir -p masked; tr 0-9 X <app.log.1 >masked/app.log-2026120${serial}`);
    }
  };
  for (const [from, to] of [[0, 3], [4, 4], [5, 5], [6, 6], [7, 8]]) {
    writeGenerations(dir, from, to, rotate);
    await log.reach(linesOf(to).at(-1));
  }
  await log.tells(numbered(12, 7));
});

const OTHER_NAMES = {
  "a host's name": (serial) => `web1-app.log-2026120${serial}`,
  "a further extension": (serial) => `app.log.${serial - 2}.txt`,
};

scenario("copies that get a name outside the family in the middle of a pause give a warning", {
  needs: ["logrotate"],
  cases: OTHER_NAMES,
  only: ["follow"],
}, async (dir, log, nameOf) => {
  const rotate = (serial) =>
    serial > 2 ? dir.rename("app.log", nameOf(serial)) : dir.logrotate("app.log", "create");
  writeGenerations(dir, 0, 1, rotate);
  await log.reach("line 4");
  writeGenerations(dir, 2, 3, rotate);
  // A rename's time may be known only to the second. This blocks, so that no follower runs meanwhile.
  for (const end = Date.now() + 1100; Date.now() < end;) nextTick();
  writeGenerations(dir, 4, 4, rotate);
  await log.tells([...numbered(2, 3), ...linesOf(4)]);
  await log.until((records) => records.some(({ message }) => message?.includes(nameOf(3))));
});

scenario("so they do for a cursor", {
  needs: ["logrotate"],
  only: ["resumed"],
  hasCursor: true,
}, async (dir, log) => {
  const rotate = (serial) =>
    serial > 2
      ? dir.rename("app.log", `app.log.web1.2026120${serial}`)
      : dir.logrotate("app.log", "create");
  writeGenerations(dir, 0, 1, rotate);
  await log.reach("line 4");
  writeGenerations(dir, 2, 4, rotate);
  const records = await log.finish();
  assert.ok(records.some(({ message }) => message?.includes("web1.20261203")));
});

scenario("a tree reads the rest of a generation before the later ones that it follows as logs", {
  needs: ["logrotate"],
  only: ["watchDir"],
  optionsOfTree: { select: [{ match: "*.log" }] },
}, async (dir, log) => {
  const rotate = (serial) =>
    dir.logrotate("app.log", "create", ...serial > 2 ? ["extension .log"] : []);
  writeGenerations(dir, 0, 1, rotate);
  await log.reach("line 4");
  dir.append("app.log", "the rest\n"), nextTick();
  writeGenerations(dir, 2, 4, rotate);
  await log.tells([...linesOf(1), "the rest", ...numbered(6, 5)]);
});

scenario("another host's copies in a folder are not the log's", {
  only: ["follow"],
}, async (dir, log) => {
  const rotate = (serial) => dir.rename("app.log", `app.log.${serial}`);
  for (const serial of [0, 1]) {
    writeGenerations(dir, serial, serial, rotate);
    await log.reach(linesOf(serial).at(-1));
  }
  rotate(2), nextTick();
  sh(dir, "mkdir web2; echo other >web2/app.log.1; sleep 0.02; echo more >web2/app.log.2");
  nextTick(), dir.append("app.log", asText(linesOf(2)));
  await log.tells(numbered(6));
});
