// Logs that are rotated by a few lines of shell, as from cron.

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
