// While all files are kept: the exact lines in order, headers included, no gap, and one text for each
// generation and offset.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { excusesFor, isEachALog, mayPassForCopy } from "./excuses.ts";

/** Holds what the consumer got against what was written. */
export function judge({ history, logs, records, leaks }) {
  assert.equal(leaks, 0, "handles or watchers are left open");
  const ownerOf = ({ path }) => logs.find((log) => isPathOf(log, path));
  assert.deepEqual(records.filter((each) => each.kind === "line" && !ownerOf(each)), []);
  // Its line must come all the same, under either path.
  for (const { tag } of logs.filter(mayPassForCopy)) {
    const others = records.filter(({ text, kind }) => kind !== "line" || !text.includes(tag));
    assert.ok(others.length < records.length, `lost: the line of ${tag}`);
    records = others;
  }
  for (const log of logs.filter((each) => !mayPassForCopy(each))) {
    const isAbove = ({ code, path }) => code === "unreadable" && log.path.startsWith(`${path}/`);
    let own = records.filter((each) => !each.path || ownerOf(each) === log || isAbove(each));
    if (isEachALog(history)) own = withoutEarlier(own, log);
    judgeLog(log, own, excusesFor(history, log, own));
  }
}

function withoutEarlier(records, { earlier }) {
  const lines = new Set(earlier.map(({ text }) => text.split("\n").at(-2)));
  const ids = new Set(
    records.filter(({ text }) => lines.has(text?.replace(/^\0+/, ""))).map((each) =>
      each.generation
    ),
  );
  return records.filter(({ generation }) => !ids.has(generation));
}

/** Its own path, or that of one of its rotated copies. */
function isPathOf({ paths }, path) {
  const folder = /(\/old)?(\/2026-\d\d)?(?=\/[^/]*$)/;
  const bare = path.replace(folder, "").replace(/\.gz$/, "").replace(/\.\d+|-2026-\d\d-\d\d/, "");
  return paths.includes(bare);
}

/** Only a crash excuses a repeat, and the repeat must have the same generation and offset. */
function withoutRepeats(records) {
  const seen = new Map();
  let crashes = 0;
  return records.filter(({ kind, generation, offset, text, partial }) => {
    if (kind === "crash") crashes++;
    if (kind !== "line") return true;
    const key = `${generation} ${offset}`;
    const earlier = seen.get(key);
    assert.notEqual(earlier?.crashes, crashes, `${key} is repeated without a crash`);
    // The end of a line may have missed the copy.
    const isSame = earlier?.text === text || (partial && earlier?.text.startsWith(text));
    assert.ok(!earlier || isSame, `${key} has two texts`);
    seen.set(key, { crashes, text });
    return earlier === undefined;
  });
}

function judgeLog(log, records, excuses) {
  const { generations, header } = log;
  const isHeader = ({ text }) => header.startsWith(text);
  const hasGap = records.some(({ kind }) => kind === "gap");
  assert.ok(!hasGap || excuses.gap, `${log.tag}: a gap, though nothing is lost`);
  const warnings = records.filter(({ kind, code }) => kind === "warning" && code !== "unreadable");
  assert.ok(
    excuses.gap ||
      warnings.every(({ code, message }) =>
        code === "no-watch" || (excuses.mayBeRepacked && message.includes("compressed anew")) ||
        (excuses.hasBackups && message.includes("seems to be a backup")) ||
        (code === "no-times" && excuses.isUntimed) || (code === "unexplained" && excuses.wasAway)
      ),
    `${log.tag}: a warning`,
  );

  if (excuses.ring) return;
  if (excuses.repeats) return judgeLoosely(log, records, hasGap, excuses);

  const all = withoutRepeats(records)
    .filter(({ kind, partial }) => kind === "line" && !(partial && excuses.halves));
  const groups = [...Map.groupBy(all, ({ generation }) => generation).values()]
    .map((lines) => ({ start: lines[0].offset, text: textOf(lines) }));
  const lengths = new Map();
  for (const { start, text } of groups.filter((group) => !isHeader(group))) {
    const match = generations.find((each) => each.start === start && each.text.startsWith(text));
    if (!match || lengths.has(match)) {
      assert.fail(`never written, or delivered twice: ${brief(text)}`);
    }
    lengths.set(match, text.length);
  }
  for (const generation of generations.filter((each) => !isHeader(each))) {
    const { text, copied = text.length, destroyed, damaged } = generation;
    // Half a line waits for its writer, as long as its file is followed as a log.
    const owed = excuses.halves ? text.lastIndexOf("\n", copied - 1) + 1 : copied;
    if ((lengths.get(generation) ?? header.length) >= owed) continue;
    const cameAndWentUnseen = destroyed && !lengths.has(generation);
    // A copy that cannot be read is taken for the generation that should be in its place.
    if (damaged && excuses.deleted) continue;
    const isTold = hasGap && (destroyed || damaged || excuses.mistakenCopy);
    assert.ok(cameAndWentUnseen || isTold, `lost: ${brief(text)}`);
  }

  const written = generations.map(({ text }) => ({
    text: excuses.halves ? text.slice(0, text.lastIndexOf("\n") + 1) : text,
  }))
    .filter(({ text }) => text !== "");
  const texts = (list) => list.map(({ text }) => text);
  const assertSame = (got, expected) => {
    if (got.join("|") !== expected.join("|")) assert.deepEqual(got.map(brief), expected.map(brief));
  };
  if (!excuses.headers) assertSame(texts(groups).sort(), texts(written).sort());
  if (excuses.order) return;
  // Lines of different paths have no order, unless a writer went from one to the next.
  const byPath = Map.groupBy(all, ({ path }) => excuses.paths && path);
  for (const lines of byPath.values()) {
    const numbers = lines.filter(({ partial }) => !partial)
      .flatMap(({ text }) => /^(\d+) .*é/.exec(text)?.[1] ?? []).map(Number);
    assert.deepEqual(numbers, numbers.toSorted((a, b) => a - b), `${log.tag}: out of order`);
  }
  if (excuses.headers || excuses.paths) return;
  // Half a line waits for its writer.
  const whole = (list) => texts(list.filter(({ text }) => text.includes("\n")));
  assertSame(whole(groups), whole(written));
}

/** Every line that was kept comes, unless a gap does, or a warning of a copy that has no log. */
function judgeLoosely({ generations, header }, records, hasGap, { deleted }) {
  const hasStray = records.some(({ code }) => code === "unexplained" || code === "binary");
  const got = new Set([header.trim(), ...records.map(({ text }) => text)]);
  for (const { text, copied, destroyed, damaged, stranded } of generations) {
    const lost = text.slice(0, copied).split("\n").slice(0, -1).filter((line) => !got.has(line));
    assert.ok(
      lost.length === 0 || hasGap || destroyed || (stranded && hasStray) || (damaged && deleted),
      `lost: ${brief(lost.join())}`,
    );
  }
}

/** The bytes of consecutive lines, whose offsets must be exact. */
function textOf(lines) {
  let position = lines[0].offset;
  return lines.map(({ text, partial, offset, end }) => {
    const raw = partial ? text : `${text}\n`;
    assert.deepEqual([offset, end], [position, position += Buffer.byteLength(raw)]);
    return raw;
  }).join("");
}

const brief = (text) =>
  JSON.stringify(text.replace(/([x#])\1{9,}/g, (run) => `${run[0]}*${run.length}`));
