// Runs each file of tests/portable on Node and Bun.

import assert from "node:assert/strict";
import { start } from "../cli/command.ts";
import { until } from "../support.ts";
import { bundle, dir, PORTABLE, testsIn } from "./bundle.ts";
import { RUNTIMES } from "./runtimes.ts";

for (const name of PORTABLE) {
  for (const runtime of ["Node 20.16", "Bun"]) {
    Deno.test(`${runtime}: portable/${name}`, async () => {
      const file = `tests/portable/${name}`;
      await using tests = start(dir, [bundle(file)], { program: [RUNTIMES[runtime]()] });
      const report = () => tests.out + tests.err;
      await until(() => (tests.child.exitCode ?? tests.child.signalCode) !== null, report, 150_000);
      assert.equal(await tests.ended, 0, report());
      assert.deepEqual(tests.out.match(/^(ok|skip) .+/gm), testsIn(file), report());
    });
  }
}
