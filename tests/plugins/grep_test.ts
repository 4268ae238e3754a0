import assert from "node:assert/strict";
import { grep } from "../../mod.ts";
import { texts, through } from "./support.ts";

Deno.test("grep() keeps and drops by pattern", async () => {
  const lines = ["error a", "error b", "info a", ""];
  const cases = [
    ["^error", ["error a", "error b"]],
    [/ERROR/giy, ["error a", "error b"]],
    [{ drop: /a$/ }, ["error b", ""]],
    [{ keep: "error", drop: "b" }, ["error a"]],
    ["", lines],
  ];
  for (const [options, kept] of cases) {
    assert.deepEqual(texts(await through([grep(options)], lines)), kept);
  }
});

Deno.test("grep() refuses wrong options", () => {
  assert.throws(() => grep({}), /grep takes keep, drop or both/);
  assert.throws(() => grep("("), /grep.keep takes a valid regular expression, not "\("/);
  assert.throws(() => grep({ kep: "a" }), /grep.kep is not an option; there are keep, drop/);
});
