import assert from "node:assert/strict";
import fs from "node:fs";
import { delimiter, dirname, join } from "node:path";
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

Deno.test("deno.json and its lock have only what runs, and dev.json has the same versions", () => {
  const read = (name) => JSON.parse(fs.readFileSync(join(ROOT, name), "utf8"));
  const [{ imports }, { dependencies }, dev] = ["deno.json", "package.json", "dev.json"].map(read);
  const wanted = Object.entries(dependencies).map((
    [name, range],
  ) => [name, `npm:${name}@${range}`]);
  assert.deepEqual(imports, Object.fromEntries(wanted));
  assert.deepEqual({ ...dev.imports, ...imports }, dev.imports);
  const { npm, specifiers } = read("deno.lock");
  assert.equal(Object.keys(specifiers).length, wanted.length);
  assert.doesNotMatch(Object.keys(npm).join(), /nats|chokidar|fast-check|@types/);
});

Deno.test("the Deno snippet of install.md works from another folder", () => {
  using dir = scratch();
  const page = fs.readFileSync(join(ROOT, "docs/install.md"), "utf8");
  const [config, script] = ["json", "ts"].map((kind) =>
    page.split("```" + kind)[1].split("```")[0]
  );
  dir.write("deno.json", config.replace('"../spoor"', JSON.stringify(ROOT)));
  dir.write("main.ts", script);
  dir.write("app.log", "one\n");
  assert.equal(exec(dir.root, Deno.execPath(), "run", "--check", "-R", "main.ts"), "one\n");
});
