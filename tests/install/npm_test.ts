// The npm package as its users get it: built from a copy of the checkout, and installed elsewhere.

import assert from "node:assert/strict";
import fs from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { onWindows, printed, run } from "../cli/command.ts";
import { lacks, ROOT, scratch } from "../support.ts";
import { assertFollowsRotations, needsLogrotate } from "./rotation.ts";
import { bun, exec, fetched, npm, oldestNode, RUNTIMES } from "./runtimes.ts";

const FOLLOW = `
  import { follow } from "@spoor/spoor";
  for await (const record of follow("app.log", { from: "start" })) {
    if (record.kind === "line") console.log(record.text);
  }`;

const home = scratch();
addEventListener("unload", () => home[Symbol.dispose]());

function once(make) {
  let made;
  return () => made ??= make();
}

const checkout = once(() => {
  const filter = (path) => !/^(\.git|\.cache|node_modules|dist|spoor)$/.test(relative(ROOT, path));
  fs.cpSync(ROOT, home.path("checkout"), { recursive: true, filter });
  return home.path("checkout");
});

/** Makes a project that depends on `spec`, and returns a function that gives paths in it. */
function project(name, spec) {
  home.write(`${name}/package.json`, '{ "type": "module" }');
  home.write(`${name}/follow.js`, FOLLOW);
  npm(home.path(name), "install", spec);
  return (path = "") => join(home.path(name), path);
}

const fromTarball = once(() => {
  npm(checkout(), "pack", "--pack-destination", home.root);
  return project("tarball", home.path(fs.readdirSync(home.root).find((n) => n.endsWith(".tgz"))));
});

const fromGit = once(() => {
  const git = (...args) => exec(checkout(), "git", ...args);
  git("init");
  git("add", ".");
  git("-c", "user.name=a", "-c", "user.email=a@example.com", "commit", "--no-gpg-sign", "-m", "a");
  return project("git", `git+${pathToFileURL(checkout())}`);
});

const CLI = "node_modules/@spoor/spoor/dist/cli.js";
const BIN = "node_modules/.bin/spoor";
const readJson = (path) => JSON.parse(fs.readFileSync(path, "utf8"));

Deno.test("the tarball has the version of deno.json, and brings only these packages", () => {
  const path = fromTarball();
  const { version } = readJson(join(ROOT, "deno.json"));
  assert.equal(readJson(path("node_modules/@spoor/spoor/package.json")).version, version);
  const required = 'require("@spoor/spoor/package.json").version';
  assert.equal(exec(path(), oldestNode(), "-p", required), `${version}\n`);
  assert.equal(exec(path(), oldestNode(), CLI, "--version"), `spoor ${version}\n`);
  assert.deepEqual(
    fs.readdirSync(path("node_modules")).filter((name) => !name.startsWith(".")).sort(),
    [
      ...["@spoor", "jsonc-parser", "pako", "picomatch", "xz-decompress", "zstddec"],
      ...["unbzip2-stream", "base64-js", "buffer", "ieee754", "through"],
    ].sort(),
  );
});

Deno.test("the bin starts by itself, also through a link named tail", {
  ignore: onWindows,
}, async () => {
  using dir = scratch();
  dir.link("tail", fromTarball()(BIN));
  for (const [name, bin] of [["spoor", fromTarball()(BIN)], ["tail", dir.path("tail")]]) {
    const { err } = await run(dir, ["no"], { program: [bin] });
    assert.equal(err, `${name}: cannot open 'no' for reading: No such file or directory\n`);
  }
});

for (const [name, runtime] of Object.entries(RUNTIMES)) {
  for (const [source, installed] of [["the tarball", fromTarball], ["a git URL", fromGit]]) {
    const ignore = needsLogrotate.ignore || installed === fromGit && lacks("git");

    Deno.test(`${name}: follow() from ${source} survives logrotate`, { ignore }, async () => {
      await assertFollowsRotations([runtime(), installed()("follow.js")]);
    });

    Deno.test(`${name}: spoor -F from ${source} survives logrotate`, { ignore }, async () => {
      await assertFollowsRotations([runtime(), installed()(BIN), "-F", "app.log"]);
    });
  }

  Deno.test(`${name}: --checkpoint resumes after a rotation`, async () => {
    using dir = scratch();
    const program = [runtime(), fromTarball()(CLI)];
    const news = () => run(dir, ["--checkpoint", "state.json", "app.log"], { program });
    dir.write("app.log", "one\n");
    assert.deepEqual(await news(), printed("one\n"));
    dir.append("app.log", "two\n");
    dir.rename("app.log", "app.log.1");
    dir.write("app.log", "three\n");
    assert.equal((await news()).out, "two\nthree\n");
    assert.deepEqual(await news(), printed(""));
  });

  Deno.test(`${name}: --image and ./ext read inside an image`, { ignore: lacks("mke2fs") }, () => {
    using dir = scratch();
    dir.write("root/syslog", "inside\n");
    exec(dir.root, "mke2fs", "-t", "ext4", "-d", "root", "disk.img", "4M");
    const script = fromTarball()("image.js");
    fs.copyFileSync(join(ROOT, "tests/install/fixtures/image.js"), script);
    for (const args of [[script], [fromTarball()(CLI), "--image", "disk.img", "/syslog"]]) {
      assert.equal(exec(dir.root, runtime(), ...args), "inside\n");
    }
  });
}

Deno.test("tsc accepts a strict consumer, and rejects what the types rule out", () => {
  const path = fromTarball();
  fs.copyFileSync(join(ROOT, "tests/install/fixtures/consumer.ts"), path("consumer.ts"));
  const tsc = join(fetched("typescript", "5.9.3"), "bin/tsc");
  const flags = "--strict --noEmit --target es2022 --module nodenext --lib esnext,dom".split(" ");
  assert.equal(exec(path(), oldestNode(), tsc, ...flags, "consumer.ts"), "");
});

const bunBinary = once(() => {
  exec(fromTarball()(), bun(), "build", "--compile", CLI, "--outfile", home.path("spoor"));
  return home.path("spoor");
});

Deno.test("the Bun binary survives logrotate", needsLogrotate, async () => {
  await assertFollowsRotations([bunBinary(), "-F", "app.log"]);
});

Deno.test("the Bun binary gives the library to a .ts config", async () => {
  using dir = scratch();
  dir.write("logs/app.log", "INFO fine\nERROR broken\n");
  dir.write(
    "config.ts",
    `const pattern: RegExp = /ERROR/;
    export default ({ grep }) =>
      ({ dir: "logs", from: "start", live: false, plugins: [grep(pattern)] });`,
  );
  assert.deepEqual(
    await run(dir, ["-q", "--config", "config.ts"], { program: [bunBinary()] }),
    printed("ERROR broken\n"),
  );
});

Deno.test("Node 26: an example runs as it is", async () => {
  using dir = scratch();
  dir.write("app.log", "INFO up\nERROR first\n");
  fs.copyFileSync(join(ROOT, "examples/new_errors.ts"), fromTarball()("new_errors.ts"));
  const program = [RUNTIMES["Node 26"](), fromTarball()("new_errors.ts")];
  assert.deepEqual(
    await run(dir, ["app.log", "state.json"], { program }),
    printed("ERROR first\n"),
  );
});
