import assert from "node:assert/strict";
import * as fc from "fast-check";
import { container, definePlugin, grep, multiline } from "../../mod.ts";
import { asText, numbered, scratch } from "../support.ts";
import { abortAt, catchUp, followLog, testBoth, withoutEvents } from "./support.ts";

const LOG = "logs/app.log";
const cri = (...lines) => asText(lines.map((line) => `2026-01-31T12:00:00Z ${line}`));

testBoth("lines that multiline() holds are not passed over", async (open) => {
  using dir = scratch();
  const options = { plugins: [multiline({ continuation: /^ /, flushAfter: Infinity })] };
  dir.write(LOG, "one\n a\ntwo\n b\n");
  assert.deepEqual(await abortAt(1, open, dir, options), ["one\n a"]);
  dir.append(LOG, " c\n");
  assert.deepEqual(await catchUp(open, dir, options), ["two\n b\n c"]);
});

testBoth("a line that overtook a fragment in container() is not repeated", async (open) => {
  using dir = scratch();
  const options = { plugins: [container({ flushAfter: Infinity })] };
  dir.write(LOG, cri("stdout P a", "stderr P x"));
  await open(dir).return();
  dir.rename(LOG, `${LOG}.1`);
  dir.write(LOG, cri("stdout F b", "stdout F c"));
  assert.deepEqual(await abortAt(3, open, dir, options), ["<rotation renamed>", "ab", "c"]);
  dir.append(LOG, cri("stderr F y"));
  assert.deepEqual(await catchUp(open, dir, options), ["xy"]);
});

const fragment = fc.tuple(fc.constantFrom("stdout", "stderr"), fc.constantFrom("P", "F"));
const CHAINS = {
  "container()": [container()],
  "container(), grep(), multiline()": [
    container(),
    grep({ drop: /^\[\d*7\]/ }),
    multiline({ start: /^\[\d*[05]\]/ }),
  ],
};

for (const [name, plugins] of Object.entries(CHAINS)) {
  testBoth(`aborts at any record of ${name} repeat and lose nothing`, async (open) => {
    const generations = fc.array(fc.array(fragment, { minLength: 1 }), {
      minLength: 1,
      maxLength: 3,
    });
    const strides = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1 });
    const property = fc.asyncProperty(generations, strides, async (generations, strides) => {
      using dir = scratch();
      let count = 0;
      for (const [age, fragments] of generations.entries()) {
        if (age > 0) dir.rename(LOG, `${LOG}-2026010${age}`);
        dir.write(LOG, cri(...fragments.map(([stream, tag]) => `${stream} ${tag} [${count++}]`)));
        if (age === 0) await open(dir).return();
      }
      const options = { plugins, live: false };
      const whole = await catchUp(open, dir, { plugins, commit: "manual" });
      const seen = [];
      for (let run = 0, before = -1; before < seen.length && run < 99; run++) {
        before = seen.length;
        seen.push(...await abortAt(strides[run % strides.length], open, dir, options));
      }
      // Where a group ends depends on events, which come only once. Its lines do not.
      const linesOf = (briefs) => withoutEvents(briefs).flatMap((text) => text.split("\n"));
      assert.deepEqual(linesOf(seen), linesOf(whole));
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });
}

testBoth("a line that a plugin splits comes again until all of it is handled", async (open) => {
  using dir = scratch();
  const words = definePlugin("words", () => ({
    record: (record) => record.text.split(" ").map((text) => ({ ...record, text })),
  }));
  const options = { plugins: [words] };
  dir.write(LOG, "a b\nc d\n");
  const follower = open(dir, { ...options, commit: "manual" });
  const { value: first } = await follower.next();
  follower.commit(first);
  follower.commit(first);
  await follower.return();
  assert.deepEqual(await abortAt(2, open, dir, options), ["a", "b"]);
  assert.deepEqual(await catchUp(open, dir, options), ["c", "d"]);
});

testBoth("the line on which a plugin throws is not passed over", async (open) => {
  using dir = scratch();
  const picky = definePlugin("picky", () => ({
    record: (record) => record.text === "line 3" ? assert.fail() : record,
  }));
  dir.write(LOG, asText(numbered(4)));
  await assert.rejects(catchUp(open, dir, { plugins: [picky] }), /picky/);
  assert.deepEqual(await catchUp(open, dir), ["line 3", "line 4"]);
});

Deno.test("the position passes lines that a plugin drops", async () => {
  using dir = scratch();
  dir.write(LOG, asText(numbered(4)));
  assert.deepEqual(await catchUp(followLog, dir, { plugins: [grep("2")] }), ["line 2"]);
  assert.deepEqual(await catchUp(followLog, dir), []);
});
