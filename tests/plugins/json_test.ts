import assert from "node:assert/strict";
import { follow, json } from "../../mod.ts";
import { scratch } from "../support.ts";
import { pick, take, texts, through } from "./support.ts";

Deno.test("json() adds each line's value", async () => {
  const records = await through([json()], ['{"a":[1]}', "null", " ", '"é"']);
  assert.deepEqual(pick(records, "value").flat(), [{ a: [1] }, null, undefined, "é"]);
});

Deno.test("json() keeps bad lines, after one warning for each run of them", async () => {
  const records = await through([json()], ["1", "{", "}", "2", "x"]);
  assert.deepEqual(texts(records), ["1", "bad-json", "{", "}", "2", "bad-json", "x"]);
  assert.match(records[1].message, /offset 2 is not JSON/);
  assert.ok(!("value" in records[2]));
});

Deno.test("json() parses each version of a file, and warns of each bad one", async () => {
  using dir = scratch();
  dir.write("a.json", '\ufeff{\r\n"a": 1\r\n}');
  await using versions = follow(dir.path("a.json"), {
    strategy: "replace",
    debounce: 10,
    plugins: [json()],
  });
  assert.deepEqual(pick(await take(versions, 1), "value"), [[{ a: 1 }]]);
  for (const text of ["{", "[["]) {
    dir.write("a.json", text);
    assert.deepEqual(texts(await take(versions, 2)), ["bad-json", text]);
  }
});
