// During a pause, files turn up under names or in folders that the rotation has not used before.

import { numbered } from "../support.ts";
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
