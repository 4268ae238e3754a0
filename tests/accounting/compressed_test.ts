import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { watchDir } from "../../mod.ts";
import { collect, consume } from "../portable/consumer.ts";
import { asText, lacks, numbered, ROOT, scratch } from "../support.ts";
import { assertStory, nextTick, scenario, sh } from "./scenario.ts";

/** For each program, its suffix and the arguments with which it replaces the file `$f`. */
const PACKERS = {
  gzip: ["gz", "$f"],
  zstd: ["zst", "-q --rm $f"],
  zip: ["zip", "-qm $f.zip $f"],
  bzip2: ["bz2", "$f"],
  xz: ["xz", "$f"],
  lz4: ["lz4", "-qm --rm $f"],
};

/** Compresses a file, and returns its new name. */
function pack(dir, program, name) {
  const [suffix, args] = PACKERS[program];
  sh(dir, `f=${name}; ${program} ${args}`);
  return `${name}.${suffix}`;
}

const cutTo = (length) => (bytes) => bytes.subarray(0, length);
const halved = (bytes) => bytes.subarray(0, bytes.length >> 1);
const flipped = (index) => (bytes) => bytes.with(index, bytes.at(index) ^ 1);
const flippedHalfWay = (bytes) => flipped(bytes.length >> 1)(bytes);

/** Longer than a read block. */
const UNREAD = numbered(10_000);

/** Puts `lines` between "first" and "last" in a copy that is never seen plain. Returns its path. */
async function rotateUnseen(dir, log, program, change, lines = UNREAD) {
  dir.write("app.log", "first\n");
  await log.reach("first");
  dir.rename("app.log", "app.log.2");
  dir.write("app.log.1", asText(lines));
  const path = dir.path(pack(dir, program, "app.log.1"));
  fs.writeFileSync(path, change(fs.readFileSync(path)));
  dir.write("app.log", "last\n");
  return path;
}

/** A damaged copy may give the start of its lines, and must give a gap. Returns that gap. */
async function assertGap(log, path, lines = UNREAD) {
  const records = await log.finish();
  const rescued = records.filter(({ kind }) => kind === "line").slice(1, -1);
  const start = rescued.map(({ text, partial }, i) =>
    partial && i === rescued.length - 1 ? `${lines[i]?.slice(0, text.length)}…` : lines[i] ?? ""
  );
  assertStory(records, ["first", ...start, "<gap unreadable>", "last"]);
  const gap = records.find(({ kind }) => kind === "gap");
  assert.equal(gap.file, path);
  assert.ok(gap.message);
  return gap;
}

for (const program of ["gzip", "zstd", "zip", "bzip2", "xz"]) {
  scenario(`${program}: a half-read generation and two unseen ones are read`, {
    needs: [program],
  }, async (dir, log) => {
    dir.write("app.log", asText(numbered(5000)));
    await log.reach("line 5000");
    for (const [run, copy] of ["app.log.3", "app.log.2", "app.log.1"].entries()) {
      dir.append("app.log", asText(numbered(7000, 5001 + 7000 * run)));
      dir.rename("app.log", copy);
      pack(dir, program, copy);
    }
    dir.write("app.log", "last\n");
    await log.tells([...numbered(26_000), "last"]);
  });

  // It compresses in a pipe, so sizes are not known beforehand, and the suffix may be anything.
  scenario(`${program}: logrotate's copies are read, even if they are called .gz`, {
    needs: [program, "logrotate"],
  }, async (dir, log) => {
    dir.write("app.log", "line 1\n");
    await log.reach("line 1");
    const packing = [`compresscmd ${program}`, "compressoptions -q", "compressext .gz"];
    for (const line of numbered(3, 2)) {
      dir.append("app.log", `${line}\n`);
      dir.logrotate("app.log", "copytruncate", "compress", ...packing);
    }
    await log.tells(numbered(4));
  });

  scenario(`${program}: a damaged copy gives no garbled line, and a gap that names it`, {
    needs: [program],
    cases: { "with a flipped bit": flippedHalfWay, "cut in half": halved, "empty": cutTo(0) },
  }, async (dir, log, damage) => {
    await assertGap(log, await rotateUnseen(dir, log, program, damage));
  });

  if (program === "zip") continue;
  scenario(`${program}: two streams in one file are both read`, {
    needs: [program],
  }, async (dir, log) => {
    await rotateUnseen(dir, log, program, (bytes) => Uint8Array.of(...bytes, ...bytes), ["twice"]);
    await log.tells(["first", "twice", "twice", "last"]);
  });
}

scenario("gzip: a wrong trailer gives a gap", {
  needs: ["gzip"],
  cases: { checksum: flipped(-8), length: flipped(-4) },
}, async (dir, log, damage) => {
  await assertGap(log, await rotateUnseen(dir, log, "gzip", damage));
});

const FEW = numbered(3);
const SMALL = gzipSync(asText(FEW));

scenario("gzip: a copy that is cut short at any length gives a gap", {
  needs: ["gzip"],
  cases: Object.fromEntries(Array.from(SMALL.keys(), (length) => [`${length} bytes`, length])),
  options: { watch: "poll" }, // So many followers at once could use up the watchers.
}, async (dir, log, length) => {
  const path = await rotateUnseen(dir, log, "gzip", () => SMALL.subarray(0, length), FEW);
  await assertGap(log, path, FEW);
});

scenario("gzip: zeros after the end are no damage", {
  needs: ["gzip"],
  cases: { "1 byte": 1, "a block": 512 },
}, async (dir, log, count) => {
  const padded = (bytes) => Uint8Array.from([...bytes, ...new Uint8Array(count)]);
  await rotateUnseen(dir, log, "gzip", padded);
  await log.tells(["first", ...UNREAD, "last"]);
});

scenario(
  "a format that cannot be read is named in the gap",
  { needs: ["lz4"] },
  async (dir, log) => {
    const path = await rotateUnseen(dir, log, "lz4", (bytes) => bytes);
    const { message } = await assertGap(log, path, []);
    assert.match(message.replaceAll("app.log.1.lz4", ""), /lz4/i);
  },
);

/** Only in a new process does a look have to wait for a library. Returns what `script` prints. */
function inNewProcess(dir, script) {
  const imports = `import { follow, watchDir } from "${import.meta.resolve("../../mod.ts")}";`;
  const args = ["eval", "--config", `${ROOT}deno.json`, imports + script];
  return String(execFileSync(Deno.execPath(), args, { cwd: dir.root, timeout: 60_000 }));
}

for (const program of ["zstd", "bzip2", "xz"]) {
  Deno.test(`old ${program} copies do not delay a tree's start`, { ignore: lacks(program) }, () => {
    using dir = scratch();
    for (let n = 0; n < 100; n++) {
      dir.write(`${n}/app.log`, "before\n");
      dir.write(`${n}/app.log.1`, "old\n");
    }
    pack(dir, program, "*/app.log.1");
    const script = `const records = watchDir(".", { recursive: true, from: "end" });
      for (let n = 0; n < 100; n++) Deno.writeTextFileSync(n + "/app.log", "after\\n", { append: true });
      records.finish();
      for await (const { text } of records) console.log(text);`;
    assert.equal(inNewProcess(dir, script), "after\n".repeat(100));
  });

  for (const call of ['follow("logs/app.log"', 'watchDir("logs"']) {
    const name = `${call}) ends after it has loaded the library for ${program}`;
    Deno.test(name, { ignore: lacks(program) }, () => {
      using dir = scratch();
      const script = `const options = { from: "start", live: false, checkpoint: "state" };
        for await (const { text } of ${call}, options)) if (text) console.log(text);`;
      dir.write("logs/app.log", "");
      assert.equal(inNewProcess(dir, script), "");
      dir.write("logs/app.log.1", "line 1\n");
      pack(dir, program, "logs/app.log.1");
      sh(dir, ": > logs/new; mv logs/new logs/app.log");
      assert.equal(inNewProcess(dir, script), "line 1\n");
    });
  }
}

scenario("a copy that was compressed before its last lines repeats none after a restart", {
  only: ["stopped"],
  cases: { "under its own name": "app.log.gz", "as a counted copy": "app.log.1.gz" },
}, async (dir, log, copy) => {
  dir.write("app.log", asText(numbered(200)));
  await log.reach("line 200");
  dir.write(copy, gzipSync(asText(numbered(190))));
  dir.remove("app.log");
  if (copy === "app.log.1.gz") dir.write("app.log", "line 201\n");
  const records = await log.finish();
  assert.deepEqual(
    records.flatMap(({ text }) => text ?? []),
    numbered(copy === "app.log.gz" ? 200 : 201),
  );
});

Deno.test("such a copy gives no gap either if it was seen while the original was open", async () => {
  using dir = scratch();
  const options = { from: "start", checkpoint: dir.path("state.json"), pollInterval: 10 };
  dir.write("logs/app.log", asText(numbered(200)));
  const first = consume(watchDir(dir.path("logs"), options));
  await first.reach("line 200");
  dir.write("logs/app.log.gz", gzipSync(asText(numbered(190))));
  dir.remove("logs/app.log");
  await first.until(() => first.records.some(({ kind }) => kind === "removed"));
  await first.finish();
  assertStory(await collect(watchDir(dir.path("logs"), { ...options, live: false })), []);
});

/** Gives three copies the date before their extension, and packs each with a script. */
async function rotateWithDates(dir, log, script) {
  dir.write("app.log", "line 1\n");
  await log.reach("line 1");
  for (const day of [1, 2, 3]) {
    dir.append("app.log", `line ${day + 1}\n`);
    sh(dir, `f=app.2026-12-0${day}.log; mv app.log $f; ${script}; rm $f`);
  }
  dir.write("app.log", "line 5\n");
}

scenario("a copy in a tar archive is read", {
  needs: ["tar", "gzip"],
  cases: { tar: "tar -cf $f.tar $f", "tar.gz": "tar -czf $f.tar.gz $f", tgz: "tar -czf $f.tgz $f" },
}, async (dir, log, script) => {
  await rotateWithDates(dir, log, script);
  await log.tells(numbered(5));
});

scenario("copies with an unknown suffix give a gap", {
  optionsOfTree: { select: [{ match: "app.log" }] },
}, async (dir, log) => {
  await rotateWithDates(dir, log, "tr a-z '\\001-\\032' <$f >$f.secret");
  const gaps = (await log.finish()).filter(({ kind }) => kind === "gap");
  assert.ok(gaps.some(({ file }) => file?.endsWith(".secret")));
});

scenario("the NULs that a writer has set aside are no part of a compressed copy", {
  needs: ["gzip"],
  cases: { "a short text": 2, "a long one": 200 },
}, async (dir, log, count) => {
  for (const n of [0, 1, 2, 3]) {
    if (n > 1) sh(dir, `gzip app.log.${n - 1}`);
    if (n > 0) dir.rename("app.log", `app.log.${n}`);
    dir.write("app.log", `${numbered(count, n * count + 1).join("\n")}\n${"\0".repeat(70_000)}`);
    nextTick();
    if (n !== 1) await log.reach(`line ${(n + 1) * count}`);
  }
  await log.tells(numbered(4 * count));
});
