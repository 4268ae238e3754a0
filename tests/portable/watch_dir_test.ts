import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { relative, sep } from "node:path";
import { gzipSync } from "node:zlib";
import { follow, watchDir } from "../../mod.ts";
import { asText, lacks, numbered, scratch } from "../support.ts";
import { collect, consume, MODES, spyFileSystem, WATCH_ONLY } from "./consumer.ts";
import { onLinux, onWindows, test } from "./test.ts";

const posix = { ignore: onWindows };

/** Each file's texts, by its path below the scratch directory's `logs`. */
function byFile(dir, records) {
  const files = {};
  for (const { path, text } of records) {
    if (text !== undefined) {
      (files[relative(dir.path("logs"), path).replaceAll(sep, "/")] ??= []).push(text);
    }
  }
  return files;
}
const troubles = (log) => log.story.filter((entry) => /^<(gap|warning)/.test(entry));

for (const [mode, base] of Object.entries(MODES)) {
  /** Runs `body` once the `files` in logs/ have each delivered their one line. */
  const watching = (name, files, body, { options = {}, ...settings } = {}) =>
    test(`watchDir, ${mode}: ${name}`, settings, async () => {
      using dir = scratch();
      for (const file of files) dir.write(`logs/${file}`, `first of ${file}\n`);
      await using log = consume(
        watchDir(dir.path("logs"), { ...base, from: "start", recursive: true, ...options }),
      );
      await log.count(files.length);
      log.forget();
      await body(dir, log);
    });
  const ends = async (dir, log, last, expected) => {
    await log.reach(last);
    assert.deepEqual(byFile(dir, (await log.finish()).records), expected);
  };

  for (const maxOpenFiles of [1, 128]) {
    for (
      const directives of [
        ["create"],
        ["create", "compress", "delaycompress"],
        ["copytruncate"],
        ["copytruncate", "compress"],
        ["create", "extension .log"],
        ["copytruncate", "extension .log"],
      ]
    ) {
      const name = `logrotate's copies come once (${directives}, ${maxOpenFiles} open)`;
      watching(name, ["app.log", "other.log"], async (dir, log) => {
        for (const line of numbered(6)) {
          dir.append("logs/app.log", `${line}\n`);
          dir.logrotate("logs/app.log", ...directives);
          if (line > "line 2") await log.reach(line);
        }
        dir.append("logs/app.log", "last\n");
        await ends(dir, log, "last", { "app.log": [...numbered(6), "last"] });
        assert.deepEqual(troubles(log), []);
      }, { ignore: lacks("logrotate"), options: { maxOpenFiles } });
    }

    watching(`a file and a folder that move keep their positions (${maxOpenFiles} open)`, [
      "a.log",
      "in/b.log",
      "z.log",
    ], async (dir, log) => {
      dir.append("logs/a.log", "second\nhal");
      await log.reach("second");
      dir.rename("logs/a.log", "logs/deep/moved.log");
      dir.rename("logs/in", "logs/out");
      dir.append("logs/deep/moved.log", "f\n");
      await log.reach("half");
      dir.append("logs/out/b.log", "last\n");
      await ends(dir, log, "last", {
        "a.log": ["second"],
        "deep/moved.log": ["half"],
        "out/b.log": ["last"],
      });
      const [second, half] = log.records.filter(({ kind }) => kind === "line");
      assert.deepEqual([half.generation, half.offset], [second.generation, second.end]);
      assert.deepEqual(troubles(log), []);
    }, { options: { maxOpenFiles } });
  }

  for (const copy of ["app-old.log", "saved.log", "archive/app.log", "app.log.old"]) {
    watching(
      `a copy as ${copy}, seen before the truncation, repeats nothing`,
      ["app.log"],
      async (dir, log) => {
        dir.copy("logs/app.log", `logs/${copy}`);
        dir.write("logs/marker", "marker\n");
        await log.reach("marker");
        dir.append("logs/app.log", "unread\n");
        dir.append(`logs/${copy}`, "unread\n");
        dir.write("logs/app.log", "new\n");
        await log.reach("unread");
        await log.reach("new");
        assert.deepEqual((await log.finish()).lines.sort(), ["marker", "new", "unread"]);
      },
    );
  }

  watching(
    "a file renamed over another keeps its position",
    ["a.log", "b.log"],
    async (dir, log) => {
      dir.rename("logs/b.log", "logs/a.log");
      dir.append("logs/a.log", "last\n");
      await ends(dir, log, "last", { "a.log": ["last"] });
    },
  );

  watching("compressed files are never delivered as garbage", ["app.log"], async (dir, log) => {
    for (const name of ["orphan.gz", "app.log.1.gz.tmp", "packed"]) {
      dir.write(`logs/${name}`, gzipSync("packed\n"));
    }
    dir.write("logs/zzz-longest-name.log", "last\n");
    await ends(dir, log, "last", { "zzz-longest-name.log": ["last"] });
  });

  watching(
    "files with the same long banner, or the same content, are all followed",
    ["seed.log"],
    async (dir, log) => {
      const banner = numbered(1000, 1, "banner");
      dir.write("logs/app.log", asText([...banner, "one"]));
      dir.write("logs/app-2.log", asText([...banner, "two"]));
      dir.write("logs/twin.log", asText([...banner, "two"]));
      await log.count(3003);
      await ends(dir, log, "two", {
        "app.log": [...banner, "one"],
        "app-2.log": [...banner, "two"],
        "twin.log": [...banner, "two"],
      });
    },
  );

  watching(
    "1,000 files and nested folders that appear at once are read from byte 0",
    ["seed.log"],
    async (dir, log) => {
      const names = numbered(1000).map((line, i) =>
        `${i % 2 ? `a/${i % 7}/${i % 13}/` : ""}${line}.log`
      );
      for (const name of names) dir.write(`logs/${name}`, `${name}\n`);
      await log.count(1000);
      await ends(dir, log, names[0], Object.fromEntries(names.map((name) => [name, [name]])));
    },
    { options: { from: { lastLines: 1 } } },
  );

  watching("the watched folder may be deleted and made again", ["in/app.log"], async (dir, log) => {
    for (const line of numbered(3)) {
      dir.remove("logs");
      dir.write("logs/in/app.log", `${line}\n`);
      dir.write(`logs/${line}`, `new ${line}\n`);
      await log.reach(line);
      await log.reach(`new ${line}`);
    }
    assert.equal((await log.finish()).lines.length, 6);
  }, posix);

  test(
    `watchDir, ${mode}: the root may be missing at first, and a link that is repointed`,
    posix,
    async () => {
      using dir = scratch();
      await using log = consume(watchDir(dir.path("logs"), base));
      for (const version of ["v1", "v2"]) {
        dir.write(`${version}/app.log`, `${version}\n`);
        dir.write(`${version}/${version}.log`, `only ${version}\n`);
        dir.link("logs", version);
        await log.reach(version);
        await log.reach(`only ${version}`);
      }
      await ends(dir, log, "v2", {
        "app.log": ["v1", "v2"],
        "v1.log": ["only v1"],
        "v2.log": ["only v2"],
      });
    },
  );

  test(`watchDir, ${mode}: what cannot be followed is skipped with one warning`, {
    ignore: !onLinux,
  }, async () => {
    using dir = scratch();
    const { counts, fileSystem } = spyFileSystem((real) => ({
      readDir: (path) => {
        if (path.endsWith("closed")) throw Object.assign(new Error("denied"), { code: "EACCES" });
        return real.readDir(path);
      },
    }));
    dir.write("logs/closed/app.log", "closed\n");
    dir.write("outside/secret.log", "secret\n");
    await using log = consume(
      watchDir(dir.path("logs"), { ...base, from: "start", recursive: true, fileSystem }),
    );
    await log.reach("<warning unreadable>");
    execFileSync("sh", ["-c", "mkfifo fifo; printf 'x\\n' > \"$(printf 'bad\\377')\""], {
      cwd: dir.path("logs"),
    });
    for (
      const [name, target] of Object.entries({
        self: "self",
        up: ".",
        dir: "../outside",
        file: "../outside/secret.log",
      })
    ) {
      fs.symlinkSync(target, dir.path(`logs/${name}`));
    }
    for (const line of numbered(3)) {
      dir.append("logs/app.log", `${line}\n`);
      dir.write(`logs/${line}`, "");
      await log.reach(line);
      counts.looks = 0;
      await log.idleUntil(() => counts.looks > 10);
    }
    await log.finish();
    execFileSync("sh", ["-c", "rm bad*"], { cwd: dir.path("logs") });
    assert.deepEqual(log.lines, numbered(3));
    assert.deepEqual(
      log.records.filter(({ kind }) => kind === "warning").map(({ path, code }) =>
        `${path.split("/").at(-1)} ${code}`
      ).sort(),
      [
        "bad\ufffd bad-name",
        "closed unreadable",
        "dir symlink",
        "fifo not-a-file",
        "file symlink",
        "self symlink",
        "up symlink",
      ],
    );
  });

  test(`watchDir, ${mode}: replace delivers each version of a ConfigMap, once`, posix, async () => {
    using dir = scratch();
    const publish = (version) => {
      dir.write(`logs/..2026_${version}/app.json`, version);
      dir.link("logs/..data", `..2026_${version}`);
    };
    publish("v1");
    dir.link("logs/app.json", "..data/app.json");
    await using log = consume(
      watchDir(dir.path("logs"), { ...base, recursive: true, strategy: "replace", debounce: 20 }),
    );
    await log.reach("v1");
    for (const [old, version] of [["v1", "v2"], ["v2", "v3"]]) {
      publish(version);
      dir.remove(`logs/..2026_${old}`);
      await log.reach(version);
    }
    await ends(dir, log, "v3", { "app.json": ["v1", "v2", "v3"] });
  });
}

test("watchDir: select, exclude and recursive pick the files, and rules override defaults", async () => {
  using dir = scratch();
  for (
    const name of [
      "a.log",
      ".hidden.log",
      "b.json",
      "c.txt",
      "debug.log",
      "sub/d.log",
      "sub/e.json",
      "skip/f.log",
    ]
  ) {
    dir.write(`logs/${name}`, "1\n2\n");
  }
  const entered = [];
  const { fileSystem } = spyFileSystem((real) => ({
    readDir: (path) => (entered.push(path), real.readDir(path)),
  }));
  const read = async (options) =>
    byFile(
      dir,
      await collect(watchDir(dir.path("logs"), { live: false, from: "start", ...options })),
    );
  assert.deepEqual(Object.keys(await read()).sort(), [
    ".hidden.log",
    "a.log",
    "b.json",
    "c.txt",
    "debug.log",
  ]);
  const select = [
    { match: "debug.*", strategy: "ignore" },
    { match: "**/*.log", from: { lastLines: 1 } },
    { match: ["*.json"], strategy: "replace" },
  ];
  assert.deepEqual(
    await read({ recursive: true, select, exclude: ["skip", ".*"], fileSystem }),
    { "a.log": ["2"], "sub/d.log": ["2"], "b.json": ["1\n2\n"] },
  );
  assert.ok(!entered.includes(dir.path("logs/skip")));
  assert.deepEqual(
    await read({
      recursive: true,
      select: (path) => ({ "c.txt": "chunk", "sub/e.json": { delimiter: "2" } })[path],
    }),
    { "c.txt": ["1\n2\n"], "sub/e.json": ["1\n", "\n"] },
  );
});

test("watchDir: files at the call obey from, and later ones are read from byte 0", async () => {
  using dir = scratch();
  dir.write("logs/old.log", "before\n");
  dir.write("logs/new.log.1.gz", gzipSync("from before the start\n"));
  await using log = consume(watchDir(dir.path("logs")));
  dir.append("logs/old.log", "after\n");
  dir.write("logs/new.log", "all\n");
  assert.deepEqual(byFile(dir, (await log.finish()).records), {
    "old.log": ["after"],
    "new.log": ["all"],
  });
});

test("watchDir: links are followed, but no file twice", posix, async () => {
  using dir = scratch();
  dir.write("logs/real/app.log", "inside\n");
  dir.write("outside/app.log", "outside\n");
  for (
    const [name, target] of Object.entries({
      alias: "real/app.log",
      current: "real",
      ext: "../outside",
    })
  ) {
    dir.link(`logs/${name}`, target);
  }
  const options = { live: false, from: "start", recursive: true, symlinks: "always" };
  const records = await collect(watchDir(dir.path("logs"), options));
  assert.deepEqual(byFile(dir, records), {
    "real/app.log": ["inside"],
    "ext/app.log": ["outside"],
  });
});

test("watchDir: the pool bounds the handles, and parked files still deliver", async () => {
  using dir = scratch();
  const { counts, fileSystem } = spyFileSystem();
  for (const name of numbered(200)) dir.write(`logs/${name}.log`, "old\n");
  await using log = consume(
    watchDir(dir.path("logs"), { ...WATCH_ONLY, maxOpenFiles: 8, fileSystem }),
  );
  for (const round of [1, 2]) {
    for (const name of numbered(200)) dir.append(`logs/${name}.log`, `${name} round ${round}\n`);
    await log.count(200 * round);
  }
  assert.equal(new Set((await log.finish()).story).size, 400);
  assert.ok(counts.mostHandles <= 8, `${counts.mostHandles} handles`);
});

test("watchDir: one line does not wait for a file that floods", async () => {
  using dir = scratch();
  dir.write("logs/flood.log", Buffer.alloc(30e6, "flooding\n"));
  dir.write("logs/quiet.log", "");
  let flooded = 0;
  for await (const [record] of watchDir(dir.path("logs"), { from: "start" }).batches()) {
    if (record.text === "quiet") break;
    if (record.offset === 0) dir.append("logs/quiet.log", "quiet\n");
    flooded = record.offset;
  }
  assert.ok(flooded < 29e6);
});

test(
  "watchDir: watchers alone find new files and folders, whatever other followers do",
  posix,
  async () => {
    using dir = scratch();
    dir.write("logs/sub/app.log", "first\n");
    await using log = consume(
      watchDir(dir.path("logs"), { ...WATCH_ONLY, from: "start", recursive: true }),
    );
    await log.reach("first");
    const others = [
      () => follow(dir.path("logs/sub/app.log"), { from: "start" }),
      () => watchDir(dir.path("logs/sub"), { from: "start" }),
      () => watchDir(dir.root, { from: "start", recursive: true }),
    ];
    for (const [i, start] of others.entries()) {
      for await (const _ of start()) break;
      for (
        const name of [
          "sub/app.log",
          `sub/new${i}.log`,
          `made${i}/deep/app.log`,
          `made${i}/deep/app.log`,
        ]
      ) {
        const line = `${name} ${log.records.length}`;
        setTimeout(() => dir.append(`logs/${name}`, `${line}\n`), 80);
        await log.reach(line);
      }
    }
    assert.equal(log.lines.length, 13);
  },
);

test("watchDir: a wrong option throws at the call, with its path", async () => {
  using dir = scratch();
  for (
    const [options, message] of [
      [{ select: [{ match: "*" }, { match: "*", strategy: "x" }] }, /^select\[1\]\.strategy takes/],
      [{ select: [{ strategy: "line" }] }, /^select\[0\]\.match takes a glob/],
      [{ select: [{ match: "*", live: true }] }, /^select\[0\]\.live is not an option/],
      [{ maxOpenFiles: 0 }, /^maxOpenFiles takes a whole number from 1/],
    ]
  ) assert.throws(() => watchDir(dir.root, options), { message });
  dir.write("app.log", "");
  await assert.rejects(
    collect(watchDir(dir.root, { select: () => "lines" })),
    /select\("app.log"\)\.strategy takes/,
  );
  await assert.rejects(
    collect(watchDir(dir.path("app.log"), { live: false })),
    /is not a directory/,
  );
  await assert.rejects(collect(watchDir(dir.path("missing"), { mustExist: true })), {
    code: "ENOENT",
  });
});

for (const [rotated, olddir] of [["old/*", "old"], ["../old/*", "../old"]]) {
  test(`watchDir: copies under rotated: ${rotated} belong to their log`, {
    ignore: lacks("logrotate"),
  }, async () => {
    using dir = scratch();
    const rotate = () =>
      dir.logrotate("logs/app/app.log", "create", `olddir ${olddir}`, "createolddir");
    dir.write("logs/app/app.log", "from before\n");
    rotate();
    await using log = consume(
      watchDir(dir.path("logs"), { recursive: true, from: "start", rotated }),
    );
    for (const line of numbered(2)) dir.append("logs/app/app.log", `${line}\n`), rotate();
    dir.append("logs/app/app.log", "last\n");
    assert.deepEqual(byFile(dir, (await log.finish()).records), {
      "app/app.log": [...numbered(2), "last"],
    });
  });
}

test(
  "watchDir: with live: false too, what is refused gives a warning and the rest goes on",
  posix,
  async () => {
    using dir = scratch();
    for (const name of ["outside", "logs/large.json", "logs/archive/old.log", "logs/z.log"]) {
      dir
        .write(name, "text\n");
    }
    dir.link("logs/a.log", "../outside");
    const select = [{ match: "*.json", strategy: "replace", maxFileBytes: 3 }, { match: "**" }];
    const options = { live: false, from: "start", recursive: true, exclude: "archive/", select };
    const records = await collect(watchDir(dir.path("logs"), options));
    assert.deepEqual(records.map(({ text, code }) => text ?? code).sort(), [
      "symlink",
      "text",
      "too-large",
    ]);
  },
);

test("watchDir: a closed file of one line that is renamed and added to keeps its position", {
  ignore: !onLinux,
}, async () => {
  using dir = scratch();
  dir.write("logs/a.log", "header\n");
  dir.write("logs/other.log", "other\n");
  await using log = consume(watchDir(dir.path("logs"), { maxOpenFiles: 1 }));
  dir.rename("logs/a.log", "logs/b.log");
  dir.append("logs/b.log", "row\n");
  assert.deepEqual(byFile(dir, (await log.finish()).records), { "b.log": ["row"] });
  assert.deepEqual(troubles(log), []);
});
