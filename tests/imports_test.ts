import assert from "node:assert/strict";
import fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { ROOT } from "./support.ts";

const importsOf = (path) =>
  [...fs.readFileSync(path, "utf8").matchAll(/^(?:import|export|\}).* from "(\..*)";/gm)]
    .map(([, target]) => join(dirname(path), target))
    // A config's function is given all of mod.ts, so its type must name that.
    .filter((target) => target !== join(ROOT, "mod.ts"));

Deno.test("no files of lib import each other in a circle, not even for a type", () => {
  const done = new Set();
  function visit(path, importers) {
    const way = [...importers, path];
    assert.ok(!importers.includes(path), way.map((each) => relative(ROOT, each)).join(" > "));
    if (done.has(path)) return;
    for (const target of importsOf(path)) visit(target, way);
    done.add(path);
  }
  const lib = join(ROOT, "lib");
  for (const name of fs.readdirSync(lib, { recursive: true })) {
    if (name.endsWith(".ts")) visit(join(lib, name), []);
  }
});
