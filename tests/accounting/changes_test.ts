// Someone changes the rotation's settings, or handles the files by hand.

import assert from "node:assert/strict";
import { onWindows } from "../portable/test.ts";
import { asText, numbered, scratch } from "../support.ts";
import { ROTATIONS, scenario, sh } from "./scenario.ts";

const OLDDIR = ["create", "olddir old", "createolddir"];
const XZ = ["create", "compress", "compresscmd /usr/bin/xz", "compressext .xz"];
const CHANGES = {
  "to gzip": [["copytruncate"], ["copytruncate", "compress", "delaycompress"]],
  "from gzip": [["create", "compress"], ["create"]],
  "from gzip to xz": [["create", "compress"], XZ],
  "to another folder": [["create"], OLDDIR],
  "from another folder": [OLDDIR, ["create", "compress"]],
  "to counting from 1": [["create", "start 0"], ["create"]],
};

/** Writes `count` lines, with a rotation before each. */
function rotateAndWrite(dir, directives, count, first) {
  for (const line of numbered(count, first)) {
    dir.logrotate("app.log", ...directives);
    dir.append("app.log", `${line}\n`);
  }
}

scenario("the copies that a change of logrotate's settings leaves over hide no later ones", {
  needs: ["logrotate", "gzip", "xz"],
  cases: CHANGES,
}, async (dir, log, [before, after]) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  rotateAndWrite(dir, before, 3, 2);
  await log.reach("line 4");
  dir.append("app.log", "line 5\n");
  rotateAndWrite(dir, after, 3, 6);
  await log.reach("line 8");
  rotateAndWrite(dir, after, 3, 9);
  await log.tells(numbered(11));
});

scenario("copies that were left over before the start are old", {
  needs: ["logrotate", "gzip", "xz"],
  cases: CHANGES,
}, async (dir, log, [before, after]) => {
  dir.write("app.log", "line 1\n");
  rotateAndWrite(dir, before, 3, 2);
  rotateAndWrite(dir, after, 2, 5);
  await log.reach("line 6");
  rotateAndWrite(dir, after, 3, 7);
  await log.tells(numbered(4, 6));
});

scenario("what someone does to the copies by hand repeats no line, and gives no gap", {
  needs: ["logrotate", "gzip"],
  only: ["follow"],
  cases: {
    "the log is packed and kept": "gzip -k app.log",
    "a copy is unpacked and kept": "gunzip -k app.log.2.gz",
    "a copy is emptied": ": > app.log.2.gz",
  },
}, async (dir, log, script) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  rotateAndWrite(dir, ["create", "compress"], 3, 2);
  await log.reach("line 4");
  sh(dir, `${script}; echo line 5 >> app.log`);
  await log.reach("line 5");
  rotateAndWrite(dir, ["create", "compress"], 3, 6);
  await log.tells(numbered(8));
});

scenario("a copy that was old is unpacked, or the log is packed, before the first rotation", {
  needs: ["logrotate", "gzip"],
  only: ["follow"],
  cases: { unpacked: "gunzip app.1.log.gz", packed: "gzip -k app.log" },
}, async (dir, log, script) => {
  const directives = ["create", "compress", "extension .log"];
  dir.write("app.log", "line 1\n");
  rotateAndWrite(dir, directives, 1, 2);
  await log.reach("line 2");
  sh(dir, `echo line 3 >> app.log; ${script}`);
  await log.reach("line 3");
  rotateAndWrite(dir, directives, 3, 4);
  await log.tells(numbered(5, 2));
});

scenario("copies that go to another folder of the tree from now on stay the log's", {
  needs: ["logrotate", "gzip"],
  only: ["watchDir"],
  options: { recursive: true },
  cases: { plain: OLDDIR, gzipped: [...OLDDIR, "compress"] },
}, async (dir, log, directives) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  rotateAndWrite(dir, ["create", "start 0"], 2, 2);
  await log.reach("line 3");
  rotateAndWrite(dir, directives, 3, 4);
  await log.tells(numbered(6));
});

scenario("a file that has taken the log's place goes on, though it is rotated unseen", {
  needs: ["logrotate", "gzip"],
  cases: ROTATIONS,
}, async (dir, log, directives) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  sh(dir, "echo line 2 >> app.log; sed -i s/absent// app.log; echo line 3 >> app.log");
  rotateAndWrite(dir, directives, 2, 4);
  await log.tells(numbered(5));
});

scenario("a log that is moved back after the grace goes on", {
  ignore: onWindows,
  options: { rotationGrace: 0 },
}, async (dir, log) => {
  dir.write("app.log", asText(numbered(2)));
  await log.reach("line 2");
  dir.rename("app.log", "app.log.1");
  await log.until((records) => records.some(({ kind }) => kind === "removed"));
  dir.rename("app.log.1", "app.log");
  dir.append("app.log", "line 3\n");
  await log.tells(numbered(3));
});

scenario("a log goes on when its folder is copied to another disk and linked", {
  only: ["follow"],
  ignore: onWindows,
}, async (dir, log) => {
  dir.write("a/app.log", "line 1\n");
  sh(dir, "ln -s a/app.log app.log");
  await log.reach("line 1");
  sh(dir, "cp -a a b; rm -r a; ln -s b a; echo line 2 >> app.log");
  await log.tells(numbered(2));
});

scenario("a generation that is moved by hand, unseen, to a copy's name gives a gap", {
  needs: ["logrotate"],
  only: ["follow"],
}, async (dir, log) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  rotateAndWrite(dir, ["create"], 1, 2);
  sh(dir, "mv app.log app.log.bak; echo line 3 > app.log");
  await log.tells(["line 1", "<gap missing>", "line 3"]);
});

const unexplainedIn = (records) =>
  records.filter(({ code }) => code === "unexplained").map(({ message }) => message).join("\n");
const ONLY_THE_LOG = { select: [{ match: "app.log" }] };

scenario("a generation that is moved by hand, unseen, to any related name gives a warning", {
  needs: ["logrotate"],
  optionsOfTree: ONLY_THE_LOG,
  cases: {
    "moved": "mv app.log app.log.broken",
    "moved, with the extension kept": "mv app.log app-broken.log",
    "copied and emptied": "cp app.log app.log.broken; : > app.log",
  },
}, async (dir, log, script) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  rotateAndWrite(dir, ["create"], 1, 2);
  sh(dir, `${script}; echo line 3 > app.log`);
  await log.reach("line 3");
  assert.match(unexplainedIn(await log.finish()), /^[^\n]*broken[^\n]*$/);
});

scenario("a lock file, or a log that was there before, gives no warning at a rotation", {
  needs: ["logrotate"],
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log) => {
  sh(dir, "echo line 1 > app.log; echo error 1 > app-error.log");
  await log.reach("line 1");
  sh(dir, "echo 4711 > app.log.pid; touch new; mv new app-error.log");
  rotateAndWrite(dir, ["create"], 1, 2);
  await log.reach("line 2");
  dir.append("app-error.log", "error 2\n");
  rotateAndWrite(dir, ["create"], 1, 3);
  await log.reach("line 3");
  assert.equal(unexplainedIn(await log.finish()), "");
});

scenario("a program that starts with two logs gives no warning", {
  only: ["follow"],
}, async (dir, log) => {
  dir.write("app.log", "");
  await log.look();
  sh(dir, "echo line 1 >> app.log; echo error 1 > app-error.log");
  await log.reach("line 1");
  assert.equal(unexplainedIn(await log.finish()), "");
});

scenario("a log that is gzipped, and unpacked again later, goes on", {
  needs: ["gzip"],
  ignore: onWindows,
  cases: { "at once": 0, "by way of an empty file": 1 },
}, async (dir, log, isSlow) => {
  dir.write("app.log", asText(numbered(2)));
  await log.reach("line 2");
  sh(dir, "gzip app.log");
  await log.until((records) => records.some(({ kind }) => kind === "removed"));
  if (isSlow) dir.write("app.log", ""), await log.look();
  sh(dir, "zcat app.log.gz >> app.log; rm app.log.gz; echo line 3 >> app.log");
  await log.tells(numbered(3));
});

scenario("a forgotten copy that is put back at a rotation is not read without a warning", {
  needs: ["logrotate"],
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log) => {
  using away = scratch();
  sh(dir, "echo old > app.log.1; touch -d yesterday app.log.1; echo line 1 > app.log");
  await log.reach("line 1");
  rotateAndWrite(dir, ["create"], 1, 2);
  await log.reach("line 2");
  sh(dir, `mv app.log.2 '${away.root}'`);
  rotateAndWrite(dir, ["create"], 1, 3);
  await log.reach("line 3");
  sh(dir, `mv '${away.root}/app.log.2' app.log.3`);
  rotateAndWrite(dir, ["create"], 1, 4);
  await log.reach("line 4");
  assert.match(unexplainedIn(await log.finish()), /app\.log\.4 .*put back/);
});

scenario("a writer that is still with a file which was renamed before the start is reported", {
  optionsOfTree: ONLY_THE_LOG,
}, async (dir, log) => {
  sh(dir, "echo old > app.log.1; : > app.log");
  await log.look();
  sh(dir, "echo late >> app.log.1");
  await log.until((records) => records.some(({ kind }) => kind === "warning"));
  dir.append("app.log", "line 1\n");
  await log.tells(["<warning late-writer>", "line 1"]);
});
