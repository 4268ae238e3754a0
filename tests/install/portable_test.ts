// Runs each file of tests/portable on Node and Bun, bundled, since Node 20 has no `using`.

import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { start } from "../cli/command.ts";
import { ROOT, scratch, until } from "../support.ts";
import { exec, fetched, npm, oldestNode, RUNTIMES } from "./runtimes.ts";

const PORTABLE = join(ROOT, "tests/portable");
const PASSED = process.env.SPOOR_NO_SKIPS ? /(?<=^ok ).+/gm : /(?<=^(ok|skip) ).+/gm;

const dir = scratch();
addEventListener("unload", () => dir[Symbol.dispose]());

function bundle(file) {
  if (!fs.existsSync(dir.path("node_modules"))) {
    const { dependencies } = JSON.parse(fs.readFileSync(join(ROOT, "package.json"), "utf8"));
    dir.write("package.json", JSON.stringify({ type: "module", dependencies }));
    npm(dir.root, "install");
  }
  const esbuild = join(fetched("esbuild", "0.28.2"), "bin/esbuild");
  const flags = ["--bundle", "--packages=external", "--format=esm", "--target=node20.16"];
  dir.write("bundle.js", exec(ROOT, oldestNode(), esbuild, ...flags, file));
  return dir.path("bundle.js");
}

/** The tests that Deno finds in `file`. A runtime that runs out of events ends before the last. */
function namesIn(file) {
  const list = `Deno.test = (test) => console.log(test.name); await import(Deno.args[0]);`;
  return exec(ROOT, Deno.execPath(), "eval", list, pathToFileURL(file).href).match(/.+/g) ?? [];
}

for (const name of fs.readdirSync(PORTABLE).filter((name) => name.endsWith("_test.ts"))) {
  for (const runtime of ["Node 20.16", "Bun"]) {
    Deno.test(`${runtime}: portable/${name}`, async () => {
      const file = join(PORTABLE, name);
      await using tests = start(dir, [bundle(file)], { program: [RUNTIMES[runtime]()] });
      const report = () => tests.out + tests.err;
      await until(() => (tests.child.exitCode ?? tests.child.signalCode) !== null, report, 150_000);
      assert.equal(await tests.ended, 0, report());
      assert.deepEqual(tests.out.match(PASSED), namesIn(file), report());
    });
  }
}
