import assert from "node:assert/strict";
import { delimiter, dirname } from "node:path";
import process from "node:process";
import { onWindows, run } from "../cli/command.ts";
import { ROOT, scratch } from "../support.ts";
import { assertFollowsRotations, needsLogrotate } from "./rotation.ts";
import { exec } from "./runtimes.ts";

// What `deno install` writes is a script that looks for `deno` on the PATH.
const env = { PATH: dirname(Deno.execPath()) + delimiter + process.env.PATH };

function install(dir, name) {
  const flags = ["-g", "-A", "--config", "deno.json", "--name", name, "--root", dir.root];
  exec(ROOT, Deno.execPath(), "install", ...flags, "cli.ts");
  return dir.path(`bin/${name}`);
}

Deno.test("deno install -g makes a command that survives logrotate", needsLogrotate, async () => {
  using dir = scratch();
  await assertFollowsRotations([install(dir, "spoor"), "-F", "app.log"], env);
});

Deno.test("deno install -g as tail works, and says spoor", { ignore: onWindows }, async () => {
  using dir = scratch();
  dir.write("app.log", "one\ntwo\n");
  const program = [install(dir, "tail")];
  assert.deepEqual(await run(dir, ["-qn1", "app.log", "no"], { program, env }), {
    status: 1,
    out: "two\n",
    err: "spoor: cannot open 'no' for reading: No such file or directory\n",
  });
});
