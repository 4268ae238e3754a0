// A rotation goes wrong, and the next one runs on what it has left.

import assert from "node:assert/strict";
import { asText, numbered } from "../support.ts";
import { nextTick, scenario, sh, storyOf } from "./scenario.ts";

const LATE = "<warning late-writer>";
const DELAYED = ["create", "compress", "delaycompress"];

scenario("a writer stays with a copy for too long, and that is then compressed", {
  needs: ["logrotate", "gzip"],
  options: { rotationGrace: 0 },
}, async (dir, log) => {
  dir.append("app.log", asText(numbered(2)));
  await log.reach("line 2");
  dir.logrotate("app.log", ...DELAYED), nextTick();
  await log.look();
  await log.look();
  dir.append("app.log.1", "too late\n");
  dir.logrotate("app.log", ...DELAYED);
  dir.append("app.log", "line 3\n");
  const story = storyOf(await log.finish());
  // On a busy machine, the follower may not have let go of it yet.
  assert.deepEqual(story.with(2, LATE), [...numbered(2), LATE, "line 3"]);
  assert.ok([LATE, "too late"].includes(story[2]));
});

scenario("one of several writers has stayed with a copy since before the start", {
  only: ["follow"],
}, async (dir, log) => {
  sh(dir, "echo old >app.log.1; echo other >app.log.4711; echo line 1 >app.log");
  await log.reach("line 1");
  nextTick();
  sh(dir, "echo too late >>app.log.1; echo more >>app.log.4711; echo line 2 >>app.log");
  await log.tells(["line 1", LATE, "line 2"]);
});

scenario("a copytruncate dies before its truncation, and the next leaves the log empty", {
  only: ["stopped"],
}, async (dir, log) => {
  dir.append("app.log", asText(numbered(2)));
  await log.reach("line 2");
  sh(
    dir,
    "cp app.log app.log.2; echo line 3 >>app.log; sleep 0.02; cp app.log app.log.1; : >app.log",
  );
  const records = await log.finish();
  assert.equal(storyOf(records).at(-1), "line 3");
  assert.ok(records.some(({ message }) => message?.includes("begins with all of")));
});

scenario("gzip is killed, and logrotate sets the copy aside that is in its way", {
  needs: ["logrotate", "gzip"],
}, async (dir, log) => {
  const rotate = () => dir.logrotate("app.log", "copytruncate", "compress");
  dir.append("app.log", "line 1\n");
  await log.reach("line 1");
  rotate(), nextTick();
  sh(dir, "echo line 2 >>app.log; cp app.log app.log.1; : >app.log"), nextTick();
  dir.append("app.log", "line 3\n");
  rotate();
  dir.append("app.log", "line 4\n");
  await log.tells(numbered(4));
});
