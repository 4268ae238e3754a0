import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { follow } from "../../mod.ts";
import { asText, lacks, numbered, scratch } from "../support.ts";
import { consume, MODES, openWriter, spyFileSystem } from "./consumer.ts";
import { onWindows, test } from "./test.ts";

const needsLogrotate = { ignore: lacks("logrotate") };
const posix = { ignore: onWindows };

for (const [mode, base] of Object.entries(MODES)) {
  /** Runs `body` with a follower that has delivered the line "first" of app.log. */
  const following = (name, body, { options = {}, ...settings } = {}) =>
    test(`follow, ${mode}: ${name}`, settings, async () => {
      using dir = scratch();
      dir.write("app.log", "first\n");
      await using log = consume(
        follow(dir.path("app.log"), { ...base, from: "start", ...options }),
      );
      await log.reach("first");
      log.forget();
      await body(dir, log);
    });
  const told = async (log, last, story) => {
    await log.reach(last);
    assert.deepEqual((await log.finish()).story, story);
  };

  following("unseen lines, a rename and a new file come in that order", async (dir, log) => {
    dir.append("app.log", "old\n");
    dir.rename("app.log", "app.log.1");
    dir.write("app.log", "new\n");
    await told(log, "new", ["old", "<rotation renamed>", "new"]);
    assert.notEqual(log.records[0].generation, log.records[2].generation);
    assert.equal(log.records[2].offset, 0);
  });

  following("a late writer's lines come too, and its half line stays whole", async (dir, log) => {
    using writer = openWriter(dir.path("app.log"));
    writer.write("ha");
    dir.rename("app.log", "elsewhere.txt");
    dir.write("app.log", "new\n");
    await log.reach("new");
    writer.write("lf\nlate\n");
    await told(log, "late", ["<rotation replaced>", "new", "half", "late"]);
  });

  following("a renamed file is let go after the grace, with its half line", async (dir, log) => {
    dir.append("app.log", "half");
    dir.rename("app.log", "app.log.1");
    dir.write("app.log", "new\n");
    await log.reach("half…");
    dir.append("app.log.1", "too late\n");
    dir.append("app.log", "last\n");
    await log.reach("<warning late-writer>");
    dir.append("app.log.1", "later still\n");
    const { lines, story } = await log.finish();
    assert.deepEqual(lines.sort(), ["half", "last", "new"]);
    assert.equal(story.filter((each) => each.startsWith("<warning")).length, 1);
  }, { options: { rotationGrace: 30 } });

  following("half a line is not joined to what is written after a truncation", async (dir, log) => {
    dir.append("app.log", "whole\nhalf");
    await log.reach("whole");
    dir.write("app.log", "rewritten\n");
    await told(log, "rewritten", [
      "whole",
      "half…",
      "<gap truncated>",
      "<rotation truncated>",
      "rewritten",
    ]);
  });

  for (
    const [size, text] of [["past the old offset", "much longer than before"], [
      "to the same size",
      "other",
    ]]
  ) {
    following(
      `a file that is truncated and written ${size} is read from byte 0`,
      async (dir, log) => {
        dir.write("app.log", `${text}\n`);
        await told(log, text, ["<gap truncated>", "<rotation truncated>", text]);
      },
    );
  }

  for (
    const directives of [
      ["create"],
      ["nocreate"],
      ["create", "compress"],
      ["create", "compress", "delaycompress"],
      ["copytruncate"],
      ["copytruncate", "compress"],
      ["copytruncate", "compress", "delaycompress"],
      ["create", "extension .log", "compress"],
      ["copytruncate", "extension .log"],
      ["create", "start 0"],
      ["create", "renamecopy"],
    ]
  ) {
    following(`three unseen runs of logrotate with ${directives.join(", ")}`, async (dir, log) => {
      for (let run = 0; run < 3; run++) {
        dir.append("app.log", asText(numbered(3000, 1 + 3000 * run)));
        dir.logrotate("app.log", ...directives);
      }
      dir.append("app.log", "last\n");
      await log.reach("last");
      assert.deepEqual((await log.finish()).lines, [...numbered(9000), "last"]);
      assert.deepEqual(log.story.filter((entry) => /^<(?!rotation)/.test(entry)), []);
      assert.equal(log.records.filter(({ kind }) => kind === "rotation").length, 3);
    }, needsLogrotate);
  }

  following("the rotated option finds copies in logrotate's olddir", async (dir, log) => {
    for (const line of numbered(3)) {
      dir.append("app.log", `${line}\n`);
      dir.logrotate("app.log", "copytruncate", "compress", "olddir old", "createolddir");
    }
    dir.write("old/other.log.1", "not ours\n");
    dir.append("app.log", "last\n");
    await log.reach("last");
    assert.deepEqual((await log.finish()).lines, [...numbered(3), "last"]);
  }, { ...needsLogrotate, options: { rotated: "old/*" } });

  following("with rotated: false no copy is read", async (dir, log) => {
    dir.append("app.log", "unread\n");
    dir.copy("app.log", "app.log.1");
    dir.write("app.log", "new\n");
    await told(log, "new", ["<gap truncated>", "<rotation truncated>", "new"]);
  }, { options: { rotated: false } });

  for (
    const names of [
      ["app.log-20261218", "app.log-20261219", "app.log-20261220"],
      ["app.log.2026-12-31_23", "app.log.2027-01-01_00", "app.log.2027-01-01_01"],
      [
        "app-2026-12-20T09-59-59.999.log",
        "app-2026-12-20T10-00-00.000.log",
        "app-2026-12-20T10-00-00.001.log",
      ],
      ["app-8.log", "app-9.log", "app-10.log"],
      ["app1.log", "app2.log", "app3.log"],
      ["app.log.1002", "app.log.1102", "app.log.1202"],
    ]
  ) {
    following(`unseen generations are found under names like ${names[0]}`, async (dir, log) => {
      for (const name of names) {
        dir.append("app.log", `${name}\n`);
        dir.rename("app.log", name);
      }
      dir.write("app.log", "last\n");
      await told(log, "last", [...names.flatMap((name) => [name, "<rotation renamed>"]), "last"]);
    });
  }

  following("a generation that is compressed out of reach gives a gap", async (dir, log) => {
    dir.append("app.log", "held\n");
    dir.write("app.log.2.xz", "\xfd7zXZ ours");
    dir.remove("app.log");
    dir.write("app.log.1.xz", "\xfd7zXZ unseen");
    dir.write("app.log", "new\n");
    await log.reach("new");
    assert.deepEqual(log.story.filter((entry) => !entry.startsWith("<rot")), [
      // On Windows the deleted file was not held open.
      onWindows ? "<gap unreadable>" : "held",
      "<gap unreadable>",
      "new",
    ]);
  });

  following("a damaged gzip gives what it has, and a gap", async (dir, log) => {
    const packed = gzipSync(asText(numbered(50_000)));
    dir.rename("app.log", "app.log.2");
    dir.write("app.log.1.gz", packed.subarray(0, packed.length >> 1));
    dir.write("app.log", "new\n");
    await log.reach("new");
    const whole = log.records.filter(({ kind, partial }) => kind === "line" && !partial).slice(
      0,
      -1,
    );
    assert.ok(whole.length > 10_000);
    assert.deepEqual(whole.map(({ text }) => text), numbered(whole.length));
    assert.deepEqual(log.story.slice(-3), ["<gap unreadable>", "<rotation renamed>", "new"]);
  });

  following("a deleted generation in between gives a gap", async (dir, log) => {
    dir.rename("app.log", "app.log.3");
    dir.write("app.log.1", "kept\n");
    dir.write("app.log", "new\n");
    await told(log, "new", [
      "<gap missing>",
      "<rotation renamed>",
      "kept",
      "<rotation renamed>",
      "new",
    ]);
  });

  following("neighbours are never delivered, even with equal content", async (dir, log) => {
    for (const rotate of ["rename", "copy"]) {
      dir.append("app.log", `before ${rotate}\n`);
      dir.write("app.log.lock", "4711\n");
      dir.write("app-2.log", `${dir.read("app.log")}the other program\n`);
      if (rotate === "copy") dir.rename("app.log.1", "app.log.2");
      dir[rotate]("app.log", "app.log.1");
      dir.write("app.log", `after ${rotate}\n`);
      await log.reach(`after ${rotate}`);
    }
    assert.deepEqual((await log.finish()).lines, [
      "before rename",
      "after rename",
      "before copy",
      "after copy",
    ]);
  });

  following("a link is never read as a rotated copy", async (dir, log) => {
    dir.write("secret", "secret\n");
    dir.rename("app.log", "app.log.2");
    dir.link("app.log.1", "secret");
    dir.write("app.log", "new\n");
    await log.reach("new");
    assert.deepEqual((await log.finish()).lines, ["new"]);
  }, posix);

  following("the hole that a writer without O_APPEND leaves is skipped", async (dir, log) => {
    using writer = openWriter(dir.path("app.log"), "r+");
    writer.write("first\n");
    for (let run = 0; run < 3; run++) {
      writer.write(asText(numbered(10_000, 1 + 10_000 * run)));
      dir.logrotate("app.log", "copytruncate");
      if (run === 0) await log.count(10_000);
    }
    writer.write("last\n");
    await log.reach("last");
    assert.deepEqual((await log.finish()).lines, [...numbered(30_000), "last"]);
    assert.equal(log.records.at(-1).end, fs.statSync(dir.path("app.log")).size);
  }, needsLogrotate);

  test(`follow, ${mode}: a file that is deleted and made again later is read from byte 0`, async () => {
    using dir = scratch();
    const { counts, fileSystem } = spyFileSystem();
    dir.write("app.log", "same\n");
    await using log = consume(
      follow(dir.path("app.log"), { ...base, from: "start", rotationGrace: 20, fileSystem }),
    );
    await log.reach("same");
    dir.remove("app.log");
    // With the handle closed, the inode is free to be used again.
    await log.reach("<removed>");
    await log.idleUntil(() => counts.handles === 0);
    dir.write("app.log", "same\nmore\n");
    await told(log, "more", [
      "same",
      ...onWindows ? ["<gap missing>"] : [],
      "<removed>",
      "<appeared>",
      "<rotation replaced>",
      "same",
      "more",
    ]);
  });

  following("a file that is renamed away and back repeats nothing", async (dir, log) => {
    dir.rename("app.log", "aside");
    await log.reach("<removed>");
    dir.rename("aside", "app.log");
    dir.append("app.log", "more\n");
    await told(log, "more", ["<removed>", "<appeared>", "more"]);
  });

  test(
    `follow, ${mode}: the folder may be missing at the start, and be made again`,
    posix,
    async () => {
      using dir = scratch();
      await using log = consume(follow(dir.path("a/b/app.log"), base));
      for (const line of numbered(3)) {
        dir.write("a/b/app.log", `${line}\n`);
        await log.reach(line);
        dir.append("a/b/app.log", `${line} again\n`);
        await log.reach(`${line} again`);
        dir.remove("a");
      }
      assert.deepEqual(
        (await log.finish()).lines,
        numbered(3).flatMap((line) => [line, `${line} again`]),
      );
    },
  );

  test(
    `follow, ${mode}: a link on the way that is pointed elsewhere leads to byte 0`,
    posix,
    async () => {
      using dir = scratch();
      dir.write("v1/app.log", "one\n");
      dir.write("v2/app.log", "two\n");
      dir.link("current", "v1");
      await using log = consume(follow(dir.path("current/app.log"), base));
      dir.append("v1/app.log", "one more\n");
      dir.link("current", "v2");
      await told(log, "two", ["one more", "<rotation replaced>", "two"]);
    },
  );

  test(
    `follow, ${mode}: a link's target is followed through its own rotations`,
    posix,
    async () => {
      using dir = scratch();
      dir.write("pods/0.log", "");
      dir.link("containers/app.log", dir.path("pods/0.log"));
      await using log = consume(follow(dir.path("containers/app.log"), base));
      for (const [i, line] of numbered(2).entries()) {
        dir.append("pods/0.log", `${line}\n`);
        dir.rename("pods/0.log", `pods/0.log.20261220-10000${i}`);
      }
      dir.write("pods/0.log", "last\n");
      await log.reach("last");
      assert.deepEqual((await log.finish()).lines, [...numbered(2), "last"]);
    },
  );

  for (const symlinks of ["safe", "always"]) {
    following(`a file that is replaced by a link, with symlinks: ${symlinks}`, async (dir, log) => {
      dir.write("secret", "secret\n");
      dir.link("app.log", "secret");
      if (symlinks === "always") {
        return await told(log, "secret", ["<rotation replaced>", "secret"]);
      }
      await told(log, "<warning symlink>", ["<warning symlink>"]);
      assert.match(log.records[0].message, /symlinks: "always"/);
    }, { ...posix, options: { symlinks } });
  }

  following(
    "by descriptor stays with the renamed file, through a truncation too",
    async (dir, log) => {
      dir.rename("app.log", "moved");
      dir.write("app.log", "not followed\n");
      dir.append("moved", "followed\n");
      await log.reach("followed");
      dir.write("moved", "again\n");
      await told(log, "again", ["followed", "<gap truncated>", "<rotation truncated>", "again"]);
    },
    { options: { by: "descriptor" } },
  );

  for (const directives of [["create"], ["nocreate", "compress", "delaycompress"]]) {
    following(`25 runs of logrotate with ${directives} under a busy writer`, async (dir, log) => {
      const run = (script, ...args) =>
        spawn("sh", ["-c", script, "sh", ...args], { cwd: dir.root });
      const writer = run(`trap 'exec >> app.log' HUP; exec >> app.log; i=0
        until [ -e stop ]; do i=$((i+1)); echo "line $i"; done; echo "end $i"`);
      await log.reach("line 1");
      const reopen = ["postrotate", `kill -HUP ${writer.pid}`, "endscript"];
      const rotator = run(
        'for i in $(seq 25); do logrotate "$@"; sleep 0.02; done; : > stop',
        ...dir.logrotateArgs("app.log", ...directives, ...reopen),
      );
      const done = Promise.all([once(writer, "exit"), once(rotator, "exit")]);
      await log.until(() => log.lines.at(-1).startsWith("end"));
      await done;
      const { lines } = await log.finish();
      assert.equal(lines.pop(), `end ${lines.length}`);
      assert.equal(lines.findIndex((line, i) => line !== `line ${i + 1}`), -1);
      assert.deepEqual(log.records.filter(({ kind }) => kind === "gap" || kind === "warning"), []);
    }, needsLogrotate);
  }

  following(
    "a file that logrotate sets aside, because a writer made it first, is read",
    async (dir, log) => {
      for (const line of numbered(2)) {
        dir.append("app.log", `${line}\n`);
        dir.logrotate("app.log", "create");
      }
      dir.append("app.log", "set aside\n");
      dir.rename("app.log", "app.log-2026122002.backup");
      dir.write("app.log", "last\n");
      await log.reach("last");
      assert.deepEqual((await log.finish()).lines, [...numbered(2), "set aside", "last"]);
    },
    needsLogrotate,
  );

  test(`follow, ${mode}: a thousand rotations and deletions keep the handles flat`, async () => {
    using dir = scratch();
    const { counts, fileSystem } = spyFileSystem();
    dir.write("app.log", "");
    await using log = consume(follow(dir.path("app.log"), { ...base, fileSystem }));
    for (const line of numbered(1000)) {
      dir.append("app.log", `${line}\n`);
      await log.until(() => log.records.at(-1)?.text === line);
      dir.rename("app.log", "app.log.1");
      dir.remove("app.log.1");
    }
    assert.deepEqual((await log.finish()).lines, numbered(1000));
    assert.ok(counts.mostHandles <= 12, `${counts.mostHandles} handles`);
    assert.deepEqual([counts.handles, counts.watchers], [0, 0]);
  });
}

test("follow: a hundred unseen generations are read in order with few handles", async () => {
  using dir = scratch();
  const { counts, fileSystem } = spyFileSystem();
  dir.write("app.log", "");
  await using log = consume(follow(dir.path("app.log"), { fileSystem }));
  for (const [i, line] of numbered(100).entries()) {
    dir.write(`app.log.${100 - i}.gz`, gzipSync(`${line}\n`));
  }
  dir.append("app.log", "last\n");
  await log.reach("last");
  assert.deepEqual(log.lines, [...numbered(100), "last"]);
  assert.ok(counts.mostHandles <= 20, `${counts.mostHandles} handles`);
});

test("follow: copies from before the start are not delivered, not even after a late write", async () => {
  using dir = scratch();
  dir.write("app.log.2.gz", gzipSync("older\n"));
  dir.write("app.log.1", "old\nlines\n");
  dir.write("app.log", "");
  await using log = consume(follow(dir.path("app.log"), { from: "start" }));
  dir.append("app.log.1", "late\n");
  dir.append("app.log", "new\n");
  await log.reach("new");
  assert.deepEqual((await log.finish()).story, ["new"]);
});

test("follow: a writer's last old line comes first, though written just after a look at its file", async () => {
  using dir = scratch();
  let beforeRead;
  const { fileSystem } = spyFileSystem((real) => ({
    open(path) {
      const file = real.open(path);
      const isNew = fs.existsSync(dir.path("app.log.1")) && path.endsWith("app.log");
      return { ...file, read: (...args) => (isNew && beforeRead?.(), file.read(...args)) };
    },
  }));
  dir.write("app.log", "first\n");
  await using log = consume(follow(dir.path("app.log"), { ...MODES.polling, fileSystem }));
  dir.rename("app.log", "app.log.1");
  dir.write("app.log", "header\n");
  await log.reach("header");
  beforeRead = () => {
    beforeRead = undefined;
    dir.append("app.log.1", "old\n");
    dir.append("app.log", "new\n");
  };
  await log.count(3);
  assert.deepEqual(log.lines, ["header", "old", "new"]);
});

test("follow: a backlog that is copied and overwritten half-way is finished from the copy", async () => {
  using dir = scratch();
  const [old, fresh] = [numbered(50_000, 1, "old"), numbered(50_000, 1, "new")];
  dir.write("app.log", asText(old));
  const lines = [];
  for await (const batch of follow(dir.path("app.log"), { from: "start", live: false }).batches()) {
    if (lines.length > 0 && !fs.existsSync(dir.path("app.log.1"))) {
      dir.copy("app.log", "app.log.1");
      dir.write("app.log", asText(fresh));
    }
    lines.push(...batch.flatMap(({ text }) => text ?? []));
  }
  assert.deepEqual(lines, [...old, ...fresh]);
});

test("a link that is away while its next target is empty gives no gap", posix, async () => {
  using dir = scratch();
  dir.write("app.1.log", "1\n");
  dir.link("current.log", "app.1.log");
  await using log = consume(follow(dir.path("current.log"), { ...MODES.polling, from: "start" }));
  const reach = (line) => log.until(() => log.lines.includes(line));
  await reach("1");
  dir.write("app.2.log", "2\n");
  dir.link("current.log", "app.2.log");
  await reach("2");
  dir.write("app.3.log", "");
  dir.remove("current.log");
  await log.until(() => log.records.filter(({ kind }) => kind === "rotation").length === 2);
  dir.link("current.log", "app.3.log");
  dir.append("app.3.log", "3\n");
  await reach("3");
  dir.write("app.4.log", "4\n");
  dir.link("current.log", "app.4.log");
  await reach("4");
  const told = log.records.filter(({ kind }) => kind === "line" || kind === "gap");
  assert.deepEqual(told.map(({ text, kind }) => text ?? kind), ["1", "2", "3", "4"]);
});
