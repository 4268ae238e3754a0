// Follows a real writer through its rotations: live, paused and stopped, all at the same time.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { follow, watchDir } from "../../mod.ts";
import { assertStory, MODES, step } from "../accounting/scenario.ts";
import { asText, lacks, numbered, scratch, until } from "../support.ts";

/** The size at which a writer should rotate: some 400 lines. */
export const SIZE = 4096;
const BATCH = 100;

/** A writer that logs its standard input and rotates by itself. It runs in the logs' folder. */
export function piped(dir, program, ...args) {
  fs.mkdirSync(dir.path("logs"), { recursive: true });
  const child = spawn(program, args, { cwd: dir.path("logs"), stdio: ["pipe", 1, 2] });
  const ended = once(child, "close");
  return { write: (text) => child.stdin.write(text), close: () => (child.stdin.end(), ended) };
}

/** Appends to logs/app.log, and has a program rotate it between any two writes. */
export function rotatedBy(dir, program, ...args) {
  return {
    async write(text) {
      if (fs.existsSync(dir.path("logs/app.log"))) {
        const child = spawn(program, args, { cwd: dir.path("logs"), stdio: "inherit" });
        assert.deepEqual(await once(child, "close"), [0, null]);
      }
      dir.append("logs/app.log", text);
    },
    close() {},
  };
}

function live(open) {
  const [follower, records] = [open({}), []];
  const ended = (async () => {
    for await (const record of follower) records.push(record);
  })();
  let late;
  return {
    reach: (line) =>
      until(() => records.findLast(({ text }) => text === line), () => line, 10_000)
        .catch((error) => late ??= error),
    async finish() {
      follower.finish();
      await ended;
      // A line that only `finish()` brings out was not followed.
      return late ? [...records, { kind: "line", text: late.message }] : records;
    },
    close: () => follower.return(),
  };
}

/** The numbered lines of each file that has some. The writer may be moving them meanwhile. */
function contents(folder) {
  return fs.readdirSync(folder, { recursive: true }).flatMap((name) => {
    const program = { gz: "gzip", zip: "gzip", xz: "xz" }[name.split(".").at(-1)];
    try {
      const input = fs.readFileSync(join(folder, name));
      const lines = String(program ? spawnSync(program, ["-dc"], { input }).stdout : input)
        .match(/(?<=^|\0)line \d+(?=\n)/gm);
      return lines ? [lines] : [];
    } catch (error) {
      if (error.code === "ENOENT" || error.code === "EISDIR") return [];
      throw error;
    }
  });
}

/**
 * Defines a test of the writer that `start(dir)` gives. It follows the name `path`, or else all that
 * matches `glob`. Only a writer that `overwrites` its own files may cause a gap.
 */
export function testWriter(name, { needs, path = "app.log", glob, overwrites }, start) {
  Deno.test(name, { ignore: lacks(...needs) }, async (t) => {
    using dir = scratch();
    await using stack = new AsyncDisposableStack();
    const writer = stack.adopt(start(dir), (writer) => writer.close());
    const folder = dir.path("logs");
    const firstLines = new Set();
    let [written, generations] = [0, 0];

    async function writeBatch() {
      await writer.write(asText(numbered(BATCH, written + 1)));
      const last = `line ${written += BATCH}`;
      const files = await until(() => {
        const files = contents(folder);
        return files.some((lines) => lines.includes(last)) && files;
      }, () => `the writer has not written ${last}`);
      // A ring makes no new file, and a mere copy has no new first line.
      for (const [first] of files) firstLines.add(first);
      generations = Math.max(firstLines.size, files.length);
    }

    await writeBatch();
    const open = (options) =>
      glob
        ? watchDir(folder, { from: "start", select: [{ match: glob }], ...options })
        : follow(join(folder, path), { from: "start", mustExist: false, ...options });
    const logs = Object.entries({ live, ...MODES })
      .map(([mode, begin]) => ({ mode, ...stack.adopt(begin(open), (log) => log.close()) }));

    // The first three rotations are of an unknown kind, and the next three have old copies about.
    for (let round = 0; round < 2; round++) {
      // A follower that falls short here shows it in its own step below.
      await Promise.allSettled(logs.map((log) => log.reach(`line ${written}`)));
      for (const goal = generations + 3; generations < goal;) await writeBatch();
    }
    await writer.close();

    const held = new Set(contents(folder).flat());
    const owed = numbered(written).filter((line) => overwrites || held.has(line));
    const counts = ({ kind, reason }) => !(overwrites && kind === "gap" && reason === "truncated");
    await Promise.all(
      logs.map(({ mode, finish }) =>
        step(t, mode, async () => assertStory((await finish()).filter(counts), owed))
      ),
    );
  });
}
