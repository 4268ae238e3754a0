// The other histories have few names and much disorder. These have many names and no disorder.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Checkpoint } from "../../lib/checkpoint/checkpoint.ts";
import { FileFeed } from "../../lib/drive/file_feed.ts";
import { settle } from "../../lib/options.ts";
import { rulesOf } from "../../lib/tree/rules.ts";
import { TreeFeed } from "../../lib/tree/tree_feed.ts";
import { MemoryDisk } from "./memory_disk.ts";
import { MemoryFs } from "./memory_fs.ts";
import { schemes, Writer } from "./naming.ts";

export const stories = fc.record({
  scheme: schemes,
  isTree: fc.boolean(),
  isStopped: fc.boolean(),
  /** With a `cursor`, each stop forgets all else. */
  from: fc.constantFrom("start", "start", "oldest", "cursor"),
  earlierRotations: fc.constantFrom(0, 1, 3, 8),
  startsEmpty: fc.boolean(),
  /** How many rotations each pause has. */
  pauses: fc.array(fc.constantFrom(1, 2, 4, 6), { minLength: 1, maxLength: 3 }),
}, { noNullPrototype: true });

/** Returns the lines that are owed, and the records. */
export function play(story, trace) {
  const { scheme, earlierRotations, startsEmpty, pauses } = story;
  const hasCursor = story.from === "cursor" && !isInTree(story) && !startsEmpty;
  const isStopped = story.isStopped || hasCursor;
  const options = { from: story.from === "oldest" ? "oldest" : "start", rotationGrace: 1500 };
  const [fs, disk, records] = [new MemoryFs(4, true), new MemoryDisk(), []];
  const world = { fs: fs.view(), clock: fs.clock, timeOfDay: fs.timeOfDay, trace };
  const writer = new Writer(fs, scheme);
  let feed, progress;

  function start() {
    if (isStopped && !hasCursor) {
      progress = new Checkpoint(disk.view(), "/state.json", world, (path) => path);
    }
    feed = isInTree(story)
      ? new TreeFeed(
        world,
        [{ path: "/logs", rules: rulesOf({ ...options, recursive: true }) }],
        progress,
      )
      : new FileFeed({ ...world, path: writer.path, settings: settle(options) }, progress);
    feed.start();
  }

  function catchUp() {
    if (isStopped || !feed) start();
    for (const end = fs.now + 3500; fs.now < end;) {
      const step = feed.step();
      if (step?.failure) throw step.failure;
      if (!step) fs.now = Math.max(fs.now + 1, Math.min(end, feed.dueAt));
      for (const record of step?.records ?? []) {
        records.push(record), progress?.handled(record);
        if (hasCursor && record.text) options.from = { cursor: feed.cursors.after(record) };
      }
    }
    if (isStopped) feed.close(), progress?.close(true);
  }

  for (let i = 0; i < earlierRotations; i++) {
    writer.write();
    if (options.from === "start") writer.lines = [];
    writer.rotate();
  }
  if (!startsEmpty) writer.write();
  fs.now += 3000;
  catchUp();
  for (const rotations of pauses) {
    for (let i = 0; i < rotations; i++) writer.write(), writer.rotate();
    writer.write();
    catchUp();
  }
  return { story, owed: writer.lines, records };
}

const isInTree = ({ isTree, scheme }) => isTree || scheme.rotation === "move on";

/** What a story does not hold the engine to. Each cause is a limit in docs/rotation.md. */
function excusesFor(story) {
  const { scheme: { log, place, stamp, rotation, compress, counter, header }, startsEmpty } = story;
  const isUnrelated = place.startsWith("archive");
  const isConventional = place.startsWith("SE") ||
    (!isUnrelated && /^(?!%H).*%Y(?!%H)/.test(stamp));
  const mayBeOthers = !isConventional && (rotation === "rename" || rotation === "copy");
  const losesInode = rotation === "copy" || compress !== "never";
  const shifts = counter.counts === "down";
  // Only its name can lead to the first copy of a log without lines.
  const hasNoLead = mayBeOthers && startsEmpty && (losesInode || isInTree(story));
  // A tree follows such copies as logs, between which there is no order.
  const areLogs = mayBeOthers && isInTree(story) &&
    (story.from === "oldest" || ((place[0] !== "S" || stamp) && (losesInode || shifts)));
  const looksLikeMinutes = stamp.endsWith("%H") && counter.width === 2 && shifts &&
    counter.first !== "bare";
  const runsIntoTime = stamp.includes("%e%H");
  const runsIntoName = place[0] === "T" && /^\d/.test(log) && counter.first === "bare";
  // A start in the past goes by names alone.
  const hidesPast = story.from !== "start" && !isConventional && place[0] !== "S" &&
    rotation !== "move on";
  return {
    silence: ((hidesPast || runsIntoTime) && story.from === "oldest") ||
      (looksLikeMinutes && story.from === "cursor") ||
      (hasNoLead && isUnrelated && !isInTree(story) && (rotation === "copy" || header)),
    notices: hidesPast || hasNoLead || runsIntoTime || looksLikeMinutes || (areLogs && shifts),
    order: looksLikeMinutes || runsIntoTime ||
      (isInTree(story) && (hasNoLead || areLogs || runsIntoName)),
  };
}

export function judge({ story, owed, records }) {
  const excuses = excusesFor(story);
  const trouble = records.filter(({ kind }) => kind === "gap" || kind === "warning");
  if (excuses.silence || (excuses.notices && trouble.length > 0)) return;
  let got = records.flatMap(({ text }) => text ?? []);
  if (isInTree(story)) {
    // Old files may be followed as logs, each with its header.
    const first = parseInt(owed.find((line) => parseInt(line)));
    [got, owed] = [got, owed].map((lines) => lines.filter((line) => parseInt(line) >= first));
  }
  if (excuses.order) [got, owed] = [got.toSorted(), owed.toSorted()];
  assert.deepEqual([got, trouble.map(({ message }) => message)], [owed, []]);
}
