// Plays one story about files to each kind of follower.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { follow, watchDir } from "../../mod.ts";
import { consume } from "../portable/consumer.ts";
import { lacks, scratch, until } from "../support.ts";

const ENTRIES = {
  follow: (dir, options) => follow(dir.path("app.log"), options),
  list(dir, options) {
    dir.append("quiet.txt", "");
    return follow([dir.path("app.log"), dir.path("quiet.txt")], options);
  },
  watchDir: (dir, options) => watchDir(dir.root, { exclude: ".logrotate.*", ...options }),
};

/** Either way, the follower runs only within these methods, and begins at the first call. */
export const MODES = {
  /** One follower, whose consumer does not ask in between. */
  paused(open) {
    let follower, consumer;
    const running = () => consumer ??= consume(follower = open({ pollInterval: 10 }));
    return {
      async reach(line) {
        const giveUp = setTimeout(() => follower.return(), 10_000);
        await running().reach(line).finally(() => clearTimeout(giveUp));
      },
      until: (test) => running().until(() => test(consumer.records)),
      // Turns of the event loop, unlike milliseconds, make room for polls on a busy machine too.
      look: (turns = 20) => running().idleUntil(() => --turns === 0),
      finish: async () => (await running().finish()).records,
      close: () => follower?.return(),
    };
  },
  /** A new follower each time, which goes on from the checkpoint. */
  stopped(open) {
    const [state, records] = [scratch(), []];
    const run = async () => {
      for await (const record of open({ live: false, checkpoint: state.path("state.json") })) {
        records.push(record);
      }
      return records;
    };
    return { ...inRuns(run), close: state[Symbol.dispose] };
  },
};

/** A new follower each time, which knows only the cursor after the last line. */
function resumed(open) {
  const records = [];
  let from = "start";
  const run = async () => {
    const follower = open({ live: false, from });
    for await (const record of follower) {
      records.push(record);
      if (record.kind === "line") from = { cursor: follower.cursor(record) };
    }
    return records;
  };
  return { ...inRuns(run), close() {} };
}

function inRuns(run) {
  return {
    reach: async (line) => assert.ok((await run()).some(({ text }) => text === line), line),
    until: async (test) => assert.ok(test(await run())),
    look: run,
    finish: run,
  };
}

/**
 * Defines a test that runs `body(dir, log, value)` for each entry, mode and value of `cases`.
 * `log.reach(line)` reads up to a line, `log.until(test)` until the records pass a test,
 * `log.look()` shows the follower the files as they are, and `log.tells(story)` reads all the
 * rest and compares everything since the start.
 */
export function scenario(name, settings, body = settings) {
  const { only = [], needs = [], ignore, cases = { "": undefined }, optionsOfTree } = settings;
  const { entries = ["follow", "watchDir"] } = settings;
  const ways = entries
    .flatMap((entry) => Object.keys(MODES).map((mode) => [entry, mode]))
    .concat(settings.hasCursor ? [["follow", "resumed"]] : [])
    .filter((way) => only.every((word) => way.includes(word)));

  async function play([entry, mode], value) {
    using dir = scratch();
    const options = { ...settings.options, ...entry === "watchDir" && optionsOfTree };
    const log = { ...MODES, resumed }[mode]((more) =>
      ENTRIES[entry](dir, { from: "start", ...options, ...more })
    );
    const tells = async (story) => assertStory(await log.finish(), story);
    try {
      await body(dir, { ...log, entry, mode, tells }, value);
    } finally {
      await log.close();
    }
  }

  // Side by side, because a follower gives a doubtful file a moment to mend itself.
  Deno.test(name, { ignore: ignore || lacks(...needs) }, async (t) => {
    await Promise.all(
      Object.entries(cases).flatMap(([label, value]) =>
        ways.map((way) => step(t, [...way, label].join(" ").trim(), () => play(way, value)))
      ),
    );
  });
}

/** A step that may run beside others, which Deno's sanitizers would forbid. */
export const step = (t, name, fn) =>
  t.step({ name, fn, sanitizeOps: false, sanitizeResources: false, sanitizeExit: false });

/** Directives for logrotate. */
export const ROTATIONS = {
  copytruncate: ["copytruncate"],
  "rename": ["create"],
  "rename and gzip": ["create", "compress"],
};

/** Cases for a story that is worth telling with a look after each step, and without. */
export const SEEN_OR_NOT = { "step by step": (log) => log.look(), "all at once": () => {} };

/** Lines as their text, and trouble as `<gap missing>` or `<warning binary>`. */
export const storyOf = (records) =>
  records.flatMap(({ kind, text, partial, reason, code }) => {
    if (kind === "line") return text + (partial ? "…" : "");
    // A follower is free to say that it cannot place a file.
    const trouble = kind === "gap" || (kind === "warning" && code !== "unexplained");
    return trouble ? `<${kind} ${reason ?? code}>` : [];
  });

export function assertStory(records, story) {
  assert.deepEqual(condensed(storyOf(records)), condensed(story));
}

/** Writes a run of numbered lines as "line 1 to 500", so that a failure can be read. */
function condensed(story) {
  const runs = [];
  let next;
  for (const entry of story) {
    if (entry === next) runs.at(-1)[1] = entry.split(" ").at(-1);
    else runs.push([entry]);
    next = entry.match(/ \d+$/) && entry.replace(/\d+$/, (number) => Number(number) + 1);
  }
  return runs.map((run) => run.join(" to "));
}

export const sh = (dir, script) => execFileSync("sh", ["-ec", script], { cwd: dir.root });

/** Lets file times move on, which they do in ticks. It blocks, so that no follower runs meanwhile. */
export const nextTick = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);

/** Waits until a follower can be sure that any further change to a file will have a later time. */
export function pastTick(dir, name) {
  const time = Math.floor(statSync(dir.path(name)).mtimeMs);
  // A whole second may be all that the file system keeps.
  return until(() => Date.now() > time + (time % 1000 ? 40 : 2040));
}
