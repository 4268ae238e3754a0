// A followed link whose target changes, or is rotated itself.

import fs from "node:fs";
import { onWindows } from "../portable/test.ts";
import { scenario } from "./scenario.ts";

const settings = { only: ["follow"], ignore: onWindows };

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
