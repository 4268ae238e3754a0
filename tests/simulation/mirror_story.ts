// A mirror is followed while syncs bring its files one by one.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Follower } from "./follower.ts";
import { MemoryFs } from "./memory_fs.ts";
import { DRAFTINGS, Mirror, NAMINGS } from "./mirror.ts";

/** With `stalls`, a sync may stand still for longer than it is waited for, or keep no times. */
export const stories = (stalls) =>
  fc.record({
    stalls: fc.constant(stalls),
    style: fc.record({
      naming: fc.constantFrom(...NAMINGS),
      packsFrom: fc.constantFrom(99, 1, 2),
      header: fc.constantFrom(false, false, "with the first line", "at once"),
      keepsTimes: fc.constantFrom(true, true, !stalls),
      deletes: fc.constantFrom("never", "before", "after"),
      isReversed: fc.constantFrom(false, false, true),
      setsFolderTime: fc.boolean(),
      retimes: fc.boolean(),
      drafting: fc.constantFrom(...DRAFTINGS),
    }, { noNullPrototype: true }),
    ctimeTick: fc.constantFrom(1, 1000),
    follower: fc.constantFrom("follow", "tree of logs", "tree of all"),
    /** At which step of each sync the follower is stopped, and goes on from its checkpoint. */
    restartsAt: fc.constantFrom(-1, -1, -1, 0, 1, 2, 3),
    beginsWithUpdate: fc.boolean(),
    startsEmpty: fc.constantFrom(false, false, true),
    /** It has been rotated and synced while it had no lines, before it is followed. */
    wasIdle: fc.boolean(),
    earlierRotations: fc.constantFrom(0, 1, 4),
    /** The milliseconds that pass within each file, and after it. */
    within: fc.constantFrom(0, 1, 50, 1500, ...stalls ? [12_000] : []),
    after: fc.constantFrom(0, 1, 300, ...stalls ? [1500, 7000] : []),
    /** Before each sync: the rotations, the lines after the last, and those before the first. */
    syncs: fc.array(
      fc.tuple(
        fc.constantFrom(0, 0, 1, 1, 2, 3),
        fc.constantFrom(2, 2, 1, 0),
        fc.constantFrom(2, 2, 0),
      ),
      {
        minLength: 1,
        maxLength: 4,
      },
    ),
  }, { noNullPrototype: true });

/** Returns the lines that are owed, and the records. */
export function play(story, trace) {
  const fs = new MemoryFs(4, true);
  fs.ctimeTick = story.ctimeTick ?? 1;
  const mirror = new Mirror(fs, story.style);
  for (let i = 0; i < story.earlierRotations; i++) mirror.write(2), mirror.rotate();
  mirror.lines = story.style.header === "at once" ? ["time,text"] : [];
  // Without times, it takes an update of more than a header; see below.
  const startsEmpty = story.startsEmpty && story.style.keepsTimes;
  mirror.write(startsEmpty ? 0 : 2);
  Array.from(mirror.sync());
  if (startsEmpty && story.wasIdle) {
    mirror.lines = [];
    mirror.rotate();
    Array.from(mirror.sync());
  }
  const follower = new Follower(fs, {
    tree: story.follower !== "follow",
    selectsAll: story.follower === "tree of all",
    checkpoint: story.restartsAt >= 0,
    maxOpenFiles: 128,
  }, trace);
  const run = (time) => {
    for (let end = fs.now + time, steps = 0; fs.now < end; steps++) {
      assert.ok(steps < 15_000, "the engine spins");
      if (!follower.step()) fs.now = Math.max(fs.now + 1, Math.min(end, follower.dueAt));
    }
  };
  run(3000);
  // A limit in docs/rotation.md: without times or copies, nothing else shows a mirror.
  const hasUpdate = story.beginsWithUpdate || !story.style.keepsTimes ||
    (!story.stalls && story.earlierRotations === 0);
  let syncs = 0;
  for (const [rotations, lines, first = 2] of [...hasUpdate ? [[0, 1]] : [], ...story.syncs]) {
    for (let i = 0; i < rotations; i++) mirror.write(i ? 2 : first), mirror.rotate();
    mirror.write(lines);
    let steps = 0;
    // Until then, a draft with a name like a word is a log.
    const drafting = story.style.keepsTimes || syncs++ > 0 ? story.style.drafting : "hidden";
    for (const step of mirror.sync(drafting)) {
      trace?.(`* ${step}`);
      if (steps++ === story.restartsAt) follower.stop();
      run(story[step]);
    }
    run(3000);
  }
  run(12_000);
  return { story, owed: mirror.lines, records: follower.records };
}

export function judge({ story, owed, records }) {
  const { stalls } = story;
  const notices = records.flatMap(({ message }) => message ?? []);
  let got = records.flatMap(({ text }) => text ?? []);
  // A limit in docs/rotation.md: a tree follows such copies as logs, between which there is no order.
  const areLogs = story.follower === "tree of all" && story.style.naming === "app.1.log";
  if ((stalls || areLogs) && notices.length > 0) return;
  if (areLogs) {
    [got, owed] = [got, owed].map((all) =>
      all.filter((each) => /\d/.test(each) && owed.includes(each)).sort()
    );
  }
  // Likewise a generation that is deleted when only its header has been seen.
  if (stalls && story.syncs.some(([rotations, , first]) => rotations > 0 && first === 0)) {
    [got, owed] = [got, owed].map((all) => all.filter((each) => /\d/.test(each)));
  }
  // And a copy that comes long before the rest of its sync, as if the writer had moved on to it.
  const paths = new Set(records.flatMap(({ path, text }) => text ? path : []));
  if (stalls && paths.size > 1) [got, owed] = [got.toSorted(), owed.toSorted()];
  assert.deepEqual([got, notices], [owed, []]);
}
