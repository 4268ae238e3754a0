import assert from "node:assert/strict";
import { Buffer } from "node:buffer";

/** Holds what the consumer got against what was written. */
export function judge({ logs, records, leaks }) {
  assert.equal(leaks, 0, "handles or watchers are left open");
  const unique = withoutRepeats(records);
  const paths = logs.map(({ path }) => path);
  assert.deepEqual(unique.filter(({ kind, path }) => kind === "line" && !paths.includes(path)), []);
  for (const log of logs) judgeLog(log, unique.filter(({ path = log.path }) => path === log.path));
}

/** Only a crash excuses a repeat, and the repeat must have the same generation and offset. */
function withoutRepeats(records) {
  const seen = new Map();
  let crashes = 0;
  return records.filter(({ kind, generation, offset }) => {
    if (kind === "crash") crashes++;
    if (kind !== "line") return true;
    const key = `${generation} ${offset}`;
    const earlier = seen.get(key);
    assert.notEqual(earlier, crashes, `${key} is repeated without a crash`);
    seen.set(key, crashes);
    return earlier === undefined;
  });
}

function judgeLog(log, records) {
  const lines = records.filter(({ kind }) => kind === "line");
  const numbers = numbersIn(lines.filter(({ partial }) => !partial).map(({ text }) => text));
  // A generation of which only a shared banner was seen can be taken for another. That is a limit
  // in docs/rotation.md, but it must cost no other line for as long as all files are there.
  const hasBanner = log.style.banner > 0 && !log.style.copies;
  if (hasBanner && log.generations.some(({ destroyed }) => destroyed)) return;
  if (!hasBanner || !records.some(({ kind }) => kind === "crash")) judgeOrder(log, numbers);
  if (!hasBanner) return judgeBytes(log, lines, records.some(({ kind }) => kind === "gap"));
  const written = numbersIn(log.generations.flatMap(({ text }) => text.split("\n")));
  assert.deepEqual(new Set(numbers), new Set(written));
}

function judgeOrder({ generations }, numbers) {
  const ascending = (list) => list.toSorted((a, b) => a - b);
  // A file that was empty when it was rotated has no known place among the others.
  const actual = generations.some(({ startedLate }) => startedLate) ? ascending(numbers) : numbers;
  assert.deepEqual(actual, ascending([...new Set(numbers)]), "lines repeat or are out of order");
}

function judgeBytes({ generations }, lines, hasGap) {
  const written = generations.filter(({ text }) => text !== "");
  const lengths = new Map();
  for (const ofOne of Map.groupBy(lines, ({ generation }) => generation).values()) {
    const [start, text] = [ofOne[0].offset, textOf(ofOne)];
    const match = written.find((each) => each.start === start && each.text.startsWith(text));
    assert.ok(match && !lengths.has(match), `never written, or delivered twice: ${brief(text)}`);
    lengths.set(match, text.length);
  }
  const lacksACopy = written.some(({ destroyed, copied }) => destroyed || copied === 0);
  for (const generation of written) {
    const { text, copied = text.length, destroyed } = generation;
    if ((lengths.get(generation) ?? 0) >= copied) continue;
    const cameAndWentUnseen = destroyed && !lengths.has(generation);
    const mayPassForACopy = lacksACopy && Buffer.byteLength(text) < 512;
    assert.ok(
      cameAndWentUnseen || (hasGap && (destroyed || mayPassForACopy)),
      `lost: ${brief(text)}`,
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

const numbersIn = (texts) =>
  texts.flatMap((text) => /^(\d+) \/.*é/.exec(text)?.[1] ?? []).map(Number);

const brief = (text) =>
  JSON.stringify(text.replace(/([x#])\1{9,}/g, (run) => `${run[0]}*${run.length}`));
