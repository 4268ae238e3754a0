// A generation lies there twice, or is given another form after its rotation.

import assert from "node:assert/strict";
import { asText, numbered } from "../support.ts";
import { followThrough, linesOf, writeGenerations } from "./generations.ts";
import { nextTick, scenario, sh, storyOf } from "./scenario.ts";

const TWO_AT_FIRST = [[4, 5], [6, 8]];

const HOOKS = {
  "dated, in a folder": "cp app.log.1.gz backup/app.log-$date.gz",
  "dated, beside the log": "cp app.log.1.gz app.log-$date.gz",
  "dated and plain": "zcat app.log.1.gz >backup/app.log-$date",
  "under the same names": "cp -p app.log.*.gz backup/",
  "all, in a folder of the day": "mkdir backup/$date; cp app.log.*.gz backup/$date/",
};

const withHook = (dir, hook) => (serial) => {
  dir.logrotate("app.log", "create", "compress");
  sh(dir, `mkdir -p backup; date=2026120${serial}; ${hook}`);
};

scenario("a backup of each copy repeats no line", {
  needs: ["logrotate", "gzip"],
  cases: HOOKS,
  hasCursor: true,
}, (dir, log, hook) => followThrough(dir, log, withHook(dir, hook)));

scenario("nor does it in the log's past", {
  needs: ["logrotate", "gzip"],
  cases: { ...HOOKS, "unpacked once": "[ $date != 20261202 ] || gunzip -k app.log.2.gz" },
  options: { from: "oldest" },
  only: ["follow"],
}, async (dir, log, hook) => {
  writeGenerations(dir, 0, 5, withHook(dir, hook));
  await log.tells(numbered(12));
});

const PLAIN_HOOKS = {
  "dated": "cp app.log.1 backup/app.log-$date",
  "under the same names": "cp -p app.log.* backup/",
  "in a folder of the day": "mkdir backup/$date; cp app.log.* backup/$date/",
};

scenario("a tree takes no backup in one of its folders for a new log", {
  needs: ["logrotate"],
  cases: PLAIN_HOOKS,
  only: ["watchDir"],
  optionsOfTree: { recursive: true },
}, (dir, log, hook) =>
  followThrough(dir, log, (serial) => {
    dir.logrotate("app.log", "create");
    sh(dir, `mkdir -p backup; date=2026120${serial}; ${hook}`);
  }));

/** Writes three lines, copies the log before the last of them, and rotates it. */
function afterSnapshot(dir, first, ...directives) {
  dir.append("app.log", asText(numbered(2, first))), nextTick();
  sh(dir, `cp app.log app.log-202612${10 + first}`), nextTick();
  dir.append("app.log", asText(numbered(1, first + 2))), nextTick();
  dir.logrotate("app.log", "create", ...directives), nextTick();
}

scenario("a copy from just before each rotation repeats no line", {
  needs: ["logrotate", "gzip"],
  cases: { plain: [], compressed: ["compress"] },
}, async (dir, log, directives) => {
  dir.write("app.log", "");
  await log.look();
  for (const serial of [0, 1, 2, 3]) {
    afterSnapshot(dir, 1 + 3 * serial, ...directives);
    if (serial !== 1) await log.reach(`line ${3 + 3 * serial}`);
  }
  await log.tells(numbered(12));
});

scenario("where only such a copy is left, its missing end gives a gap", {
  needs: ["logrotate"],
  only: ["follow", "stopped"],
}, async (dir, log) => {
  dir.append("app.log", "line 1\n");
  await log.reach("line 1");
  for (const first of [2, 5]) afterSnapshot(dir, first);
  sh(dir, "rm app.log.2");
  await log.tells([...numbered(3), ...numbered(3, 5), "<gap missing>"]);
});

scenario("the copy before is archived at each rotation", {
  needs: ["gzip"],
}, (dir, log) =>
  followThrough(dir, log, (serial) =>
    sh(
      dir,
      `mkdir -p backup; [ ! -e app.log.1 ] || gzip -c app.log.1 >backup/app.log.2026120${serial}.gz
      mv app.log app.log.1; : >app.log`,
    )));

scenario("a hook backs up each copy once that has been compressed, a rotation later", {
  needs: ["logrotate", "gzip"],
}, (dir, log) =>
  followThrough(dir, log, (serial) => {
    dir.logrotate("app.log", "create", "compress", "delaycompress");
    nextTick();
    sh(dir, `[ ! -e app.log.2.gz ] || cp app.log.2.gz app.log-2026120${serial}.gz`);
  }));

scenario("a hook's filtered copy comes with a warning, if nothing shows which is the rotation's", {
  needs: ["logrotate", "gzip"],
  only: ["follow", "stopped"],
  cases: { empty: [], "with a header": ["time,text"] },
}, async (dir, log, header) => {
  dir.write("app.log", asText(header));
  await log.look();
  dir.append("app.log", asText(numbered(2)));
  dir.logrotate("app.log", "create", "compress");
  nextTick();
  sh(dir, "zcat app.log.1.gz | tr 0-9 X >app.log.20261201");
  dir.write("app.log", asText(header));
  const records = await log.finish();
  assert.deepEqual(storyOf(records).filter((text) => /\d/.test(text)), numbered(2));
  assert.ok(records.some(({ message }) => message?.includes("app.log.20261201")));
});

scenario("a copy that is made by hand between two rotations gives no notice", {
  only: ["follow"],
}, async (dir, log) => {
  dir.append("app.log", asText(numbered(2)));
  await log.reach("line 2");
  sh(dir, "cp app.log app.log.20261201");
  nextTick();
  sh(dir, "echo line 3 >>app.log; mv app.log app.log.1; echo line 4 >app.log");
  const records = await log.finish();
  assert.deepEqual(records.flatMap(({ text, message }) => text ?? message ?? []), numbered(4));
});

scenario("a tree warns if it follows an old copy that is unpacked under a new name", {
  needs: ["logrotate", "gzip"],
  only: ["watchDir"],
}, async (dir, log) => {
  const rotate = () => dir.logrotate("app.log", "create", "compress");
  writeGenerations(dir, 0, 3, rotate);
  await log.reach("line 8");
  rotate(), nextTick();
  sh(dir, "zcat app.log.4.gz >app.log.20261201");
  await log.reach("line 2");
  await log.until((records) => records.some(({ message }) => message?.includes("same text")));
});

scenario("a backup is not taken for the rest of a log that has only its header", {
  needs: ["logrotate"],
}, async (dir, log) => {
  const story = [];
  for (const serial of [0, 1, 2]) {
    dir.append("app.log", "time,text\n");
    await log.look();
    if (serial > 0) sh(dir, `cp app.log.1 app.log-2026120${serial}`), await log.look();
    dir.append("app.log", asText(linesOf(serial)));
    await log.reach(linesOf(serial).at(-1));
    story.push("time,text", ...linesOf(serial));
    dir.logrotate("app.log", "create");
  }
  await log.tells(story);
});

scenario("copies in one folder and their backups in another are both the log's", {
  needs: ["logrotate", "gzip"],
}, async (dir, log) => {
  sh(dir, "mkdir old backup");
  const rotate = (serial) => {
    dir.logrotate("app.log", "create", "compress", "olddir old", "extension .log");
    // The hook has yet to run for the last.
    if (serial < 3) sh(dir, `cp old/app.1.log.gz backup/app.log-2026120${serial}.gz`);
  };
  writeGenerations(dir, 0, 0, rotate);
  await log.reach("line 2");
  writeGenerations(dir, 1, 3, rotate);
  await log.tells(numbered(8));
});

scenario(
  "a backup has the generations that have expired during a pause",
  {
    needs: ["gzip"],
    options: { rotationGrace: 0 },
  },
  (dir, log) =>
    followThrough(dir, log, (serial) =>
      sh(
        dir,
        `mv app.log app.log.1; gzip -f app.log.1; cp app.log.1.gz app.log-2026120${serial}.gz`,
      )),
);

scenario("the first backup gives a warning, since the log may have written that text again", {
  only: ["follow"],
}, async (dir, log) => {
  const rotate = (serial) =>
    sh(
      dir,
      `mv app.log app.log.${serial}; sleep 0.02; cp app.log.${serial} app.log-2026120${serial}`,
    );
  for (const serial of [0, 1, 2]) {
    writeGenerations(dir, serial, serial, rotate);
    await log.reach(linesOf(serial).at(-1));
  }
  const records = await log.finish();
  assert.deepEqual(storyOf(records), numbered(6));
  const warnings = records.filter(({ kind }) => kind === "warning");
  assert.deepEqual(warnings.map(({ message }) => /(\S+) is not read/.exec(message)[1]), [
    dir.path("app.log-20261201"),
  ]);
});

scenario("a generation and its backup are not both taken for those of an equal one", {
  needs: ["logrotate", "gzip"],
  cases: HOOKS,
}, async (dir, log, hook) => {
  const texts = [["start", "ok"], ["old", "other"], ["first", "run"], ["start", "ok"], ["last"]];
  for (const [serial, lines] of texts.entries()) {
    if (serial > 0) withHook(dir, hook)(serial), nextTick();
    dir.append("app.log", asText(lines));
    nextTick();
    if (serial === 2) await log.reach("run");
  }
  await log.tells(texts.slice(2).flat());
});

scenario("a neighbour with the same header is no backup", {
  only: ["follow"],
}, async (dir, log) => {
  sh(dir, "echo head >app.log");
  await log.reach("head");
  sh(dir, "mv app.log app.log.1; echo head >app-1.log; printf 'head\\nown 1\\n' >app.log");
  await log.reach("own 1");
  sh(
    dir,
    "echo other >>app-1.log; mv app.log.1 app.log.2; mv app.log app.log.1; echo own 2 >app.log",
  );
  await log.tells(["head", "head", "own 1", "own 2"]);
});

scenario("equal generations in two rows are no backups", {
  needs: ["logrotate", "gzip"],
  only: ["follow"],
  cases: { "one line": ["OK"], "two lines": ["all done", "OK"] },
}, async (dir, log, usual) => {
  const texts = [["failed"], usual, ["first"], ["failed"], usual, ["last"]];
  for (const [serial, lines] of texts.entries()) {
    if (serial > 2) sh(dir, `f=app.log-2026120${serial}; mv app.log $f; gzip $f`);
    else if (serial > 0) dir.logrotate("app.log", "create", "compress");
    nextTick();
    dir.append("app.log", asText(lines));
    nextTick();
    if (serial === 2) await log.reach("first");
  }
  await log.tells(texts.slice(2).flat());
});

scenario("a generation is read though an equal one has just expired", {
  needs: ["gzip"],
  // After a stop, a copy that is deleted within its grace gives a gap.
  options: { rotationGrace: 0 },
  cases: {
    shifted: () => "[ ! -e app.log.1 ] || mv app.log.1 app.log.2; mv app.log app.log.1",
    "counted up": (serial) => `mv app.log app.log.${serial}; rm -f app.log.${serial - 2}`,
    "dated and gzipped": (serial) =>
      `f=app.log-2026121; mv app.log \${f}${serial}; gzip \${f}${serial}; rm -f \${f}${
        serial - 2
      }.gz`,
  },
}, async (dir, log, script) => {
  const texts = [["old"], ["all done", "OK"], ["failed"], ["all done", "OK"], ["last"]];
  for (const [serial, lines] of texts.entries()) {
    if (serial > 0) sh(dir, script(serial));
    nextTick();
    dir.append("app.log", asText(lines));
    nextTick();
    if (serial === 1 || serial === 2) await log.reach(lines.at(-1));
  }
  await log.tells(texts.slice(1).flat());
});

scenario("a plain copy is deleted a day after it has been archived", {
  needs: ["gzip"],
}, (dir, log) =>
  followThrough(dir, log, (serial) =>
    sh(
      dir,
      `f=app.log-2026120${serial}; mkdir -p archive; mv app.log $f; : >app.log
      gzip -c $f >archive/$f.gz; rm -f app.log-2026120${serial - 1}`,
    )));

scenario("a file of checksums beside each copy gives no warning", {
  needs: ["gzip", "sha256sum"],
  only: ["follow"],
}, async (dir, log) => {
  await followThrough(
    dir,
    log,
    (serial) =>
      sh(dir, `f=app.log-2026120${serial}; mv app.log $f; gzip $f; sha256sum $f.gz >$f.gz.sha256`),
  );
  await log.until((records) => records.every(({ kind }) => kind !== "warning"));
});

scenario("the last copy is called app.log.old until it gets a date", {
  needs: ["gzip"],
  only: ["follow"],
}, (dir, log) =>
  followThrough(dir, log, (serial) =>
    sh(
      dir,
      `f=app.log-2026120${serial}; [ ! -e app.log.old ] || { mv app.log.old $f; gzip $f; }
      mv app.log app.log.old`,
    ), TWO_AT_FIRST));

scenario("old copies that are compressed anew, the newest first, come again only with a warning", {
  needs: ["logrotate", "gzip", "xz"],
  cases: { xz: "zcat $f | xz >${f%.gz}.xz; rm $f", gzip: "zcat $f | gzip -9 >new; mv new $f" },
}, async (dir, log, script) => {
  const rotate = () => dir.logrotate("app.log", "create", "compress");
  writeGenerations(dir, 0, 3, rotate);
  await log.reach("line 8");
  writeGenerations(dir, 4, 4, rotate);
  sh(dir, `for f in app.log.*.gz; do ${script}; sleep 0.02; done`);
  const records = await log.finish();
  // Their text was never seen, so nothing tells them from new generations under a counter that goes up.
  assert.deepEqual(storyOf(records).slice(-2), linesOf(4));
  assert.ok(records.some(({ message }) => message?.includes("compressed anew")));
});

scenario("a cursor is exact where two programs rotate one log", {
  needs: ["logrotate", "gzip"],
  only: ["resumed"],
  hasCursor: true,
}, (dir, log) =>
  followThrough(dir, log, (serial) => {
    if (serial % 2) dir.logrotate("app.log", "create", "compress");
    else dir.rename("app.log", `app.log-2026120${serial}`);
  }, TWO_AT_FIRST));

scenario("a copy is compressed and kept once, and only the plain one is shifted", {
  needs: ["logrotate", "gzip"],
  hasCursor: true,
}, (dir, log) =>
  followThrough(dir, log, (serial) => {
    dir.logrotate("app.log", "create");
    if (serial === 3) sh(dir, "gzip -k app.log.2");
  }));

scenario("a tree reads a past of app.1.log and app.2.log.gz from its oldest copy", {
  needs: ["logrotate", "gzip"],
  options: { from: "oldest" },
}, async (dir, log) => {
  const directives = ["create", "compress", "delaycompress", "extension .log"];
  writeGenerations(dir, 0, 4, () => dir.logrotate("app.log", ...directives));
  await log.reach("line 10");
  writeGenerations(dir, 5, 6, () => dir.logrotate("app.log", ...directives));
  await log.tells(numbered(14));
});

const KEEPERS = { "gzip -k": "gzip -k $f", "gzip -c": "gzip -c $f >$f.gz", zstd: "zstd -q $f" };
for (const [label, command] of Object.entries(KEEPERS)) {
  scenario(`copies that count up keep their order if ${label} leaves each twice`, {
    needs: [label.split(" ")[0]],
    cases: { "with lines": (serial) => `old ${serial}\nold\n`, "with one": () => "old\n" },
  }, async (dir, log, oldText) => {
    const rotate = (serial) => {
      nextTick();
      sh(dir, `f=app.log.${serial}; mv app.log $f; ${command}; : >app.log`);
    };
    for (const serial of [1, 2]) dir.write("app.log", oldText(serial)), rotate(serial);
    dir.append("app.log", "line 1\n");
    await log.reach("line 1");
    for (const serial of [2, 3, 4, 5]) {
      dir.append("app.log", `line ${serial}\n`), rotate(serial + 1);
    }
    dir.append("app.log", "line 6\n");
    await log.tells(numbered(6));
  });
}

scenario("a backup that was given up holds up no line", async (dir, log) => {
  dir.append("app.log", asText(numbered(20)));
  await log.reach("line 20");
  sh(dir, "mv app.log app.log.1; echo line 21 >app.log");
  await log.reach("line 21");
  sh(dir, "head -c 100 app.log.1 >app.log-20261201");
  for (const number of [22, 23]) {
    dir.append("app.log", `line ${number}\n`);
    await log.reach(`line ${number}`);
  }
  await log.tells(numbered(23));
});

scenario("one copy by hand does not make other files of its shape the log's", {
  only: ["follow"],
}, async (dir, log) => {
  const rotate = (serial) => sh(dir, `mv app.log app.log.${serial}`);
  for (const serial of [0, 1]) {
    writeGenerations(dir, serial, serial, rotate);
    await log.reach(linesOf(serial).at(-1));
  }
  sh(dir, "cp -p app.log.1 app.log-20261201");
  await log.look();
  writeGenerations(dir, 2, 2, rotate);
  sh(dir, "echo of another host >app.log-20261202");
  await log.reach("line 6");
  assert.deepEqual((await log.finish()).flatMap(({ text }) => text ?? []), numbered(6));
});

scenario("a generation that is filed by copying is no backup of an equal one", {
  only: ["follow"],
}, async (dir, log) => {
  const texts = [["old"], ["first"], ["start", "ok"], ["start", "ok"], ["last"]];
  for (const [serial, lines] of texts.entries()) {
    if (serial > 1) sh(dir, `mkdir 2026120${serial}; cp app.log.1 2026120${serial}/`), nextTick();
    if (serial > 0) dir.rename("app.log", "app.log.1");
    dir.append("app.log", asText(lines)), nextTick();
    if (serial === 1) await log.reach("first");
  }
  await log.tells(texts.slice(1).flat());
});

scenario("a tree follows another host's copy that has only the log's banner", {
  only: ["watchDir"],
  optionsOfTree: { recursive: true },
}, async (dir, log) => {
  const banner = ["starting", "ready"];
  dir.write("app.log", asText([...banner, "line 1"]));
  await log.reach("line 1");
  sh(dir, "mv app.log app.log.1; echo line 2 >app.log");
  await log.reach("line 2");
  dir.write("web2/app.log-20261220", asText(banner));
  await log.until((records) => records.some(({ path }) => path.includes("web2")));
  await log.tells([...banner, ...numbered(2), ...banner]);
});
