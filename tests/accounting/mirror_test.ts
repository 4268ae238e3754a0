// A mirror that `rsync -a` keeps. Each update is a new file, made under a temporary name.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { asText, numbered, scratch } from "../support.ts";
import { nextTick, pastTick, scenario, sh, storyOf } from "./scenario.ts";

const needs = ["rsync", "gzip"];
/** So many that their archive is too large to unpack without need. */
const NOISY = numbered(3000).map((line) => createHash("sha256").update(line).digest("hex"));

function sourceOf(dir) {
  const source = scratch();
  const sync = (
    only = "",
  ) => (sh(source, `rsync -a --modify-window=-1 ./${only} ${dir.root}/`), nextTick());
  return Object.assign(source, { sync });
}

scenario("the lines between the last update and a rotation come from the copy", {
  needs,
  cases: { plain: ":", gzipped: "gzip app.log.1" },
}, async (dir, log, pack) => {
  using source = sourceOf(dir);
  const written = [];
  const write = (
    lines,
  ) => (source.append("app.log", `${lines.join("\n")}\n`), written.push(...lines));
  for (const round of [1, 2, 3]) {
    write(NOISY.map((line) => `${round} ${line}`));
    source.sync();
    await log.reach(written.at(-1));
    write([`late ${round}`]);
    sh(source, "for f in $(ls -r app.log.*); do mv $f $(echo $f | tr 12 23); done 2>&-");
    sh(source, `mv app.log app.log.1; ${pack}`);
  }
  write(["last"]);
  source.sync();
  await log.tells(written);
});

scenario("a copy that comes after the next generation gives its further lines, and a warning", {
  needs,
  cases: { plain: ":", gzipped: "gzip app.log.1", "with a later time": "touch app.log.1" },
}, async (dir, log, pack) => {
  using source = sourceOf(dir);
  source.write("app.log", "line 1\nline 2\n");
  source.sync();
  await log.reach("line 2");
  sh(source, "echo line 3 >>app.log; mv app.log app.log.1; printf 'line 4\\nline 5\\n' >app.log");
  source.sync("app.log");
  await log.reach("line 5");
  sh(source, pack);
  source.sync();
  await log.reach("line 3");
  source.append("app.log", "line 6\n");
  source.sync();
  // Until the copy comes, a generation that was not open seems lost.
  const story = storyOf(await log.finish()).filter((each) => each !== "<gap missing>");
  const lines = story.filter((each) => each !== "<warning half-synced>");
  assert.deepEqual(lines, [1, 2, 4, 5, 3, 6].map((n) => `line ${n}`));
  assert.equal(story.length, lines.length + 1);
});

scenario("a follower that watches a slow sync of two rotations is exact", {
  needs,
  only: ["paused"],
  cases: {
    "with times": ["-a --modify-window=-1", "an update"],
    "with times, as its first": ["-a --modify-window=-1"],
    "without": ["-r", "an update"],
  },
}, async (dir, log, [flags, hasUpdate]) => {
  using source = scratch();
  const sync = () =>
    promisify(execFile)("sh", ["-c", `rsync ${flags} --bwlimit=2m ./ ${dir.root}/`], {
      cwd: source.root,
    });
  const lines = (round) => NOISY.map((line) => `${round} ${line}`);
  const rotate = () =>
    sh(
      source,
      "for n in 4 3 2 1; do mv app.log.$n app.log.$((n+1)) 2>&- || :; done; mv app.log app.log.1",
    );
  for (const round of ["older", "old"]) source.write("app.log", asText(lines(round))), rotate();
  source.write("app.log", asText(lines(1)));
  sh(source, `rsync -a ./ ${dir.root}/`);
  await log.reach(lines(1).at(-1));
  source.append("app.log", asText(lines(2)));
  if (hasUpdate) await sync(), await log.reach(lines(2).at(-1));
  for (const round of [3, 4]) source.append("app.log", asText(lines(round))), rotate();
  source.write("app.log", "last\n");
  await Promise.all([sync(), log.until((records) => records.at(-1).text === "last")]);
  await log.tells([...[1, 2, 3, 4].flatMap(lines), "last"]);
});

scenario("an update is not read under its temporary name, however slowly it comes", {
  entries: ["watchDir"],
  options: { recursive: true },
  cases: {
    hidden: ".app.log.Xa3k9Q",
    partial: "app.log.3cbcce18.partial",
    staged: ".~tmp~/app.log",
  },
}, async (dir, log, draft) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  dir.write(draft, "line 1\nline 2\nline 3\n");
  await log.look();
  dir.rename(draft, "app.log");
  await log.tells(numbered(3));
});

scenario("a log that was synced empty gives no gap when its first lines come", {
  needs,
}, async (dir, log) => {
  using source = sourceOf(dir);
  source.write("app.log", "line 1\n");
  source.sync();
  await log.reach("line 1");
  sh(source, "echo line 2 >>app.log; mv app.log app.log.1; : >app.log");
  source.sync();
  await log.reach("line 2");
  await pastTick(dir, "app.log");
  await log.look();
  source.write("app.log", "line 3\n");
  source.sync();
  await log.tells(numbered(3));
});

scenario("an update that was found empty, under any name, goes on where the log was", {
  entries: ["watchDir"],
}, async (dir, log) => {
  dir.write("app.log", "line 1\nline 2\n");
  await log.reach("line 2");
  dir.write("sedA1b2c3", "");
  await log.look();
  dir.append("sedA1b2c3", "line 1\nline 2\nline 3\n");
  dir.rename("sedA1b2c3", "app.log");
  await log.tells(numbered(3));
});

scenario("an archive with further lines, beside its stale original, gives a gap", {
  needs,
}, async (dir, log) => {
  using source = sourceOf(dir);
  source.write("app.log", "line 1\nline 2\n");
  source.sync();
  await log.reach("line 2");
  sh(source, "echo line 3 >>app.log; gzip app.log");
  source.sync();
  await log.tells([...numbered(2), "<gap missing>"]);
});

scenario("a banner that comes again after a rotation is no update", {
  entries: ["follow"],
}, async (dir, log) => {
  dir.write("app.log", "welcome\nto the app\n");
  await log.reach("to the app");
  nextTick();
  sh(dir, "echo line 1 >next; mv next app.log.1; printf 'welcome\\nto the app\\nline 2\\n' >next");
  dir.rename("next", "app.log");
  const lines = (await log.finish()).flatMap(({ text }) => text ?? []);
  assert.deepEqual(lines.slice(2), ["line 1", "welcome", "to the app", "line 2"]);
});

scenario("an update that deletes the log, and is seen half written, goes on where that was", {
  only: ["paused"],
  cases: { "empty": 0, "half": 10 },
}, async (dir, log, length) => {
  const text = "line 1\nline 2\nline 3\n";
  dir.write("app.log", "line 1\nline 2\n");
  await log.reach("line 2");
  sh(dir, "rm app.log");
  dir.write("app.log", text.slice(0, length));
  await log.look(3);
  dir.append("app.log", text.slice(length));
  await log.tells(numbered(3));
});

scenario("an update that keeps a backup gives a warning of its repeats", {
  needs,
  entries: ["follow"],
}, async (dir, log) => {
  using source = scratch();
  for (const count of [2, 3]) {
    source.write("app.log", `${numbered(count).join("\n")}\n`);
    sh(source, `rsync -a --backup ./ ${dir.root}/`);
    await log.reach(`line ${count}`);
  }
  assert.ok((await log.finish()).some(({ message }) => /begins with all of .*~/.test(message)));
});

scenario("a fetched file that is replaced again and again is no mirror", {
  only: ["paused"],
}, async (dir, log) => {
  using source = scratch();
  for (const line of numbered(4)) {
    source.write("app.log", `${line}\n`);
    sh(source, `touch -d '-1 min' app.log; cp -p app.log next; mv next ${dir.root}/app.log`);
    await log.reach(line);
  }
  await log.tells(numbered(4));
});

scenario("a sync without times that fetches an unchanged log again repeats nothing", {
  needs,
  only: ["follow", "paused"],
}, async (dir, log) => {
  using source = scratch();
  for (const each of [source, dir]) each.write("app.log.1", "old 1\nold 2\n");
  for (const lines of [["line 1", "line 2"], ["line 3"], [], ["line 4"]]) {
    source.append("app.log", lines.map((line) => `${line}\n`).join(""));
    sh(source, `rsync -r --ignore-times ./ ${dir.root}/`);
    await (lines.length > 0 ? log.reach(lines.at(-1)) : log.look());
  }
  await log.tells(numbered(4));
});

scenario("a hidden log beside another is no draft", {
  entries: ["watchDir"],
  cases: { "a word": ".app.log.worker", "with a digit": ".app.log.s3sync" },
}, async (dir, log, name) => {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  dir.write(name, "line 2\n");
  await log.reach("line 2");
  await log.tells(numbered(2));
});

scenario("a hidden log beside a restored one is read by the end", {
  entries: ["watchDir"],
  only: ["paused"],
}, async (dir, log) => {
  sh(dir, "echo line 1 >app.log; touch -d '-1 min' app.log");
  await log.reach("line 1");
  dir.write(".app.log.worker", "line 2\n");
  await log.look();
  await log.tells(numbered(2));
});

scenario("mirrored generations with the same text are all delivered", {
  needs,
  only: ["paused"],
}, async (dir, log) => {
  using source = sourceOf(dir);
  const rotate =
    "for n in 3 2 1; do mv app.log.$n app.log.$((n+1)) 2>&- || :; done; mv app.log app.log.1";
  const written = [];
  for (const round of [0, 1, 2, 3]) {
    if (round > 0) sh(source, rotate);
    source.write("app.log", "begun\ndone\n");
    written.push("begun", "done");
    nextTick();
    source.sync();
    await log.until((records) => storyOf(records).length >= written.length);
  }
  await log.tells(written);
});

scenario("files are found in a folder that is given back its time after each", {
  entries: ["watchDir"],
  only: ["paused"],
  options: { watch: "poll" },
}, async (dir, log) => {
  await log.look();
  for (const [n, line] of numbered(4).entries()) {
    sh(dir, `echo ${line} >${"wxyz"[n]}.log; touch -d '2020-02-02 02:02:02.5' .`);
    await log.reach(line);
    await log.look();
  }
  await log.tells(numbered(4));
});

scenario("under rclone, a rotation shows only in the time of a log that has no lines", {
  needs: ["rclone", "logrotate"],
  only: ["paused"],
  cases: { empty: [], "with a header": ["time,text"] },
}, async (dir, log, header) => {
  using source = scratch();
  const written = [];
  const write = (lines) => (source.append("app.log", asText(lines)), written.push(...lines));
  function sync(only = "app.log*") {
    nextTick();
    sh(source, `rclone -q --config /dev/null --include '${only}' sync . ${dir.root}`);
  }
  write(header);
  sync();
  await log.look();
  for (const first of [1, 3, 5]) {
    write(numbered(2, first));
    nextTick();
    source.logrotate("app.log", "create");
    write(header);
    // It checks and fetches side by side, so the live file is done while a copy is on its way.
    sync("app.log");
    dir.write("app.log.1.3cbcce18.partial", "");
    await log.look();
    dir.remove("app.log.1.3cbcce18.partial");
    sync();
    await log.reach(`line ${first + 1}`);
  }
  await log.tells(written);
});

scenario("a restored log without lines is no mirror, whatever appears beside it", {
  only: ["watchDir"],
  needs: ["logrotate"],
}, async (dir, log) => {
  sh(
    dir,
    "echo line 0 >app.log.1; touch -d '2 hours ago' app.log.1; touch -d '1 hour ago' app.log",
  );
  await log.look();
  dir.write("app-1.log", "line 1\n");
  await log.reach("line 1");
  dir.append("app.log", "line 2\n");
  dir.logrotate("app.log", "copytruncate", "compress");
  await log.tells(numbered(2));
});

scenario("nor does a new time make it one", {
  cases: {
    "it is touched again": [["touch app.log", "touch app.log", "echo line 1 >>app.log"], [
      "line 1",
    ]],
    "it is rewritten": [["echo v1 >app.log", "echo v2 >app.log"], ["v1", "<gap truncated>", "v2"]],
  },
}, async (dir, log, [scripts, story]) => {
  sh(dir, "echo line 0 >app.log.1; touch -d '1 hour ago' app.log.1 app.log");
  await log.look();
  for (const script of scripts) nextTick(), sh(dir, script), await log.look();
  await log.tells(story);
});

scenario("so its loss is told after a new time too", { only: ["stopped"] }, async (dir, log) => {
  sh(dir, "echo line 0 >app.log.1; touch -d '1 hour ago' app.log.1 app.log");
  for (const script of [":", "touch app.log", ":"]) {
    sh(dir, script);
    await pastTick(dir, "app.log");
    await log.look();
  }
  using away = scratch();
  sh(dir, `echo line 1 >>app.log; mv app.log ${away.root}; echo line 2 >app.log`);
  await log.tells(["<gap missing>", "line 2"]);
});

scenario("a new file's sync that is cut off and begun again repeats nothing", {
  only: ["watchDir", "paused"],
}, async (dir, log) => {
  await log.look();
  dir.write(".app.log.Xa3k9Q", asText(numbered(2)));
  dir.write("other.log", "other\n");
  await log.reach("other");
  await log.look();
  dir.remove(".app.log.Xa3k9Q");
  dir.write(".app.log.B7tt0c", asText(numbered(4)));
  dir.rename(".app.log.B7tt0c", "app.log");
  await log.tells(["other", ...numbered(4)]);
});

scenario("an archive that is unpacked over its files again repeats nothing", async (dir, log) => {
  using source = scratch();
  const unpack = () => sh(source, `tar c app.log | tar x -C ${dir.root}`);
  sh(source, "printf 'line 1\\nline 2\\n' >app.log; touch -d '1 hour ago' app.log");
  unpack();
  await log.reach("line 2");
  unpack();
  await log.tells(numbered(2));
});
