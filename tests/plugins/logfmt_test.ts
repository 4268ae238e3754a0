import assert from "node:assert/strict";
import { json, logfmt } from "../../mod.ts";
import { through } from "./support.ts";

const valuesOf = async (plugin, lines) =>
  (await through([plugin], lines)).map(({ value, code }) => value ?? code);

Deno.test("logfmt() reads pairs, quotes and escapes", async () => {
  const line = String.raw`a=1 msg="x \"y\"\n\u00e9 \q" empty= url=/p?q=1 flag __proto__=p`;
  const [value] = await valuesOf(logfmt(), [line]);
  assert.deepEqual(Object.entries(value), [
    ["a", "1"],
    ["msg", 'x "y"\né \\q'],
    ["empty", ""],
    ["url", "/p?q=1"],
    ["flag", true],
    ["__proto__", "p"],
  ]);
});

Deno.test("logfmt() warns once for a run of other lines", async () => {
  assert.deepEqual(await valuesOf(logfmt(), ["plain words", 'a="open', "", "a=1", "=x"]), [
    "bad-logfmt",
    undefined,
    undefined,
    undefined,
    { a: "1" },
    "bad-logfmt",
    undefined,
  ]);
});

Deno.test("a byte order mark in a later line troubles neither json() nor logfmt()", async () => {
  assert.deepEqual(await valuesOf(json(), ["1", "\ufeff2"]), [1, 2]);
  assert.deepEqual(await valuesOf(logfmt(), ["a=1", "\ufeffa=2"]), [{ a: "1" }, { a: "2" }]);
});
