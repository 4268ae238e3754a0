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
  const numbersOf = (texts) =>
    texts.flatMap((text) => /^(\d+) \/.*é/.exec(text)?.[1] ?? []).map(Number);
  const numbers = numbersOf(lines.filter(({ partial }) => !partial).map(({ text }) => text));
  const someAreDeleted = log.generations.some(({ destroyed }) => destroyed);

  // A generation of which only a shared banner was seen can be taken for another: after a crash,
  // or once it is deleted. That is a limit, but it must cost no line while all files are there.
  if (log.style.banner && !log.style.copies) {
    if (someAreDeleted) return;
    if (records.some(({ kind }) => kind === "crash")) {
      const written = numbersOf(log.generations.flatMap(({ text }) => text.split("\n")));
      return assert.deepEqual(new Set(numbers), new Set(written));
    }
  }
  // A file that was empty when it was rotated has no known place among the others.
  const ascending = (list) => list.toSorted((a, b) => a - b);
  const inOrder = log.generations.some(({ startedLate }) => startedLate)
    ? ascending(numbers)
    : numbers;
  assert.deepEqual(inOrder, ascending([...new Set(numbers)]), "lines repeat or are out of order");

  const delivered = [...Map.groupBy(lines, ({ generation }) => generation).values()].map(
    (lines) => {
      let position = lines[0].offset;
      const texts = lines.map(({ text, partial, offset, end }) => {
        const raw = partial ? text : `${text}\n`;
        assert.deepEqual([offset, end], [position, position += Buffer.byteLength(raw)]);
        return raw;
      });
      return { start: lines[0].offset, text: texts.join("") };
    },
  );

  const hasGap = records.some(({ kind }) => kind === "gap");
  // Generations with the very same bytes cannot be told apart, as docs/rotation.md says.
  const isDistinct = ({ text }) => !/^#*\n?$/.test(text);
  const written = log.generations.filter(isDistinct);
  const got = new Map();
  for (
    const { start, text } of delivered.filter(isDistinct).sort((a, b) =>
      b.text.length - a.text.length
    )
  ) {
    const fits = written.filter((each) =>
      !got.has(each) && each.start === start && each.text.startsWith(text)
    );
    const match = fits.find((each) => each.text === text && !each.destroyed) ?? fits.find((each) =>
      each.text === text
    ) ?? fits[0];
    assert.ok(match, `never written, or delivered twice: ${brief(text)} at ${start}`);
    got.set(match, text.length);
  }
  for (const generation of written) {
    const { text, copied = text.length, destroyed } = generation;
    if ((got.get(generation) ?? 0) >= copied) continue;
    const cameAndWentUnseen = !got.has(generation);
    // A stub can be taken for the copy of a deleted generation, which gives a gap.
    const isStub = Buffer.byteLength(text) < 512 &&
      written.some((each) => each.destroyed || each.copied === 0);
    assert.ok(
      (destroyed && cameAndWentUnseen) || ((destroyed || isStub) && hasGap),
      `lost: ${brief(text)}`,
    );
  }
}

const brief = (text) =>
  JSON.stringify(text.replace(/([x#])\1{9,}/g, (run) => `${run[0]}*${run.length}`));
