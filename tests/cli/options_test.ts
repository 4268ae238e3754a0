import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { parseCommand } from "../../lib/cli/parse/parse.ts";
import { TIERS } from "../../lib/cli/parse/flags.ts";
import { asText, lacks, numbered, ROOT, scratch } from "../support.ts";
import { CLI, notLinux, onDeno, onWindows, printed, refused, run, SPOOR } from "./command.ts";

Deno.test("the older spellings mean what today's do", () => {
  for (
    const [old, modern] of [
      ["-l 3 a", "-n 3 a"],
      ["-l +3", "-n +3"],
      ["+lines 3 a b", "-n 3 a b"],
      ["a +bytes=+3", "-c +3 a"],
      ["+blocks 2 a", "-b 2 a"],
      ["+follow +quiet a", "-f -q a"],
      ["+silent a +verbose", "-v a"],
      ["-3lqv a b", "-n 3 -v a b"],
      ["+3cf a b", "-c +3 -f a b"],
      ["-5 -F a", "-n 5 -F a"],
      ["-5f a", "-n 5 -f a"],
      ["-cf a", "-c 10 -f a"],
    ]
  ) assert.deepEqual(parseCommand(old.split(" ")), parseCommand(modern.split(" ")), old);
});

Deno.test("an older spelling gives way to a file of that name", async () => {
  using dir = scratch();
  dir.write("a", "x".repeat(600) + "\ny\n");
  assert.deepEqual(
    await run(dir, ["-b", "1"], { input: "z".repeat(600) }),
    printed("z".repeat(512)),
  );
  assert.deepEqual(await run(dir, ["-b", "+2", "a"]), printed(""));
  assert.deepEqual(await run(dir, ["+lines", "1", "a"]), printed("y\n"));
  for (const name of ["1", "+lines", "+2"]) dir.write(name, `file ${name}\n`);
  assert.deepEqual(await run(dir, ["-b", "1"]), printed("file 1\n"));
  assert.deepEqual(await run(dir, ["+lines", "1", "-q"]), printed("file +lines\nfile 1\n"));
  assert.deepEqual(await run(dir, ["+2", "1", "-q"]), printed("file +2\nfile 1\n"));
});

Deno.test("no added option takes over an abbreviation of GNU's", () => {
  const parse = (arg) => parseCommand(["-f", arg, "1", "a"]);
  assert.equal(parse("--p").pid, 1);
  assert.equal(parse("--po").watch, "poll");
  assert.deepEqual(parse("--m").files, ["a"]);
  assert.deepEqual(parse("--mu").multiline, /1/);
  assert.deepEqual(parse("--multiline").multiline, /1/);
  assert.deepEqual(parseCommand(["--multiline=java"]).multiline, /java/);
  assert.equal(parseCommand(["--multiline-p=py"]).multiline, "python");
  assert.equal(parseCommand(["-F", "--re", "a"]).retry, true);
  assert.equal(parse("--image").image, "1");
  assert.throws(() => parse("--c"), /ambiguous; possibilities: '--checkpoint' '--config'$/);
});

Deno.test("--help and the reference name every option, and --version is the package's", async () => {
  using dir = scratch();
  const help = await run(dir, ["--help", "--no-such-option"]);
  const reference = fs.readFileSync(join(ROOT, "docs/command.md"), "utf8");
  assert.equal(help.status, 0);
  for (const { long, short } of TIERS.flat()) {
    const name = long ? `--${long}` : `-${short}`;
    assert.ok(reference.includes(name), name);
    assert.ok(name.startsWith("---") || help.out.includes(name), name);
  }
  const { version } = JSON.parse(fs.readFileSync(join(ROOT, "deno.json"), "utf8"));
  assert.deepEqual(await run(dir, ["--version"]), printed(`spoor ${version}\n`));
});

Deno.test("a wrong added option is refused by name, before any output", async () => {
  using dir = scratch();
  dir.write("a", "1\n");
  await Promise.all([
    ["--encoding=klingon a", /^spoor: --encoding takes .* not "klingon"\n$/],
    ["--encoding=klingon", /^spoor: --encoding takes .* not "klingon"\n$/],
    ["--grep=( a", /^spoor: --grep: Invalid regular expression.*\n$/],
    ["--symlinks=never a", /^spoor: invalid argument 'never' for '--symlinks'\n/],
    ["--glob=*.log a", /need --dir or --config\nTry 'spoor --help'/],
    ["--dir=. a", /take no file names/],
    ["--checkpoint=state.json", /--checkpoint needs a file/],
    ["--image-offset=1 a", /--image-offset needs --image/],
  ].map(async ([line, expected]) => {
    const { status, out, err } = await run(dir, line.split(" "));
    assert.deepEqual([status, out], [1, ""], line);
    assert.match(err, expected);
  }));
});

Deno.test("started as tail, it calls itself tail", { ignore: onWindows }, async () => {
  using dir = scratch();
  dir.write("tail.ts", `import ${JSON.stringify(CLI)};`);
  const program = [Deno.execPath(), "run", "--config", join(ROOT, "deno.json"), "tail.ts"];
  const { err } = await run(dir, ["-x"], { program });
  assert.equal(err, "tail: invalid option -- 'x'\nTry 'tail --help' for more information.\n");
});

Deno.test("a missing permission gives one line that names the flag", async () => {
  using dir = scratch();
  dir.write("a", "1\n");
  await Promise.all([
    [[], "a", "read"],
    [[], "-F a", "read"],
    [[], "--dir .", "read"],
    [["-R"], "-f --pid=1 a", "run"],
    [["-R"], "--checkpoint=state.json a", "write"],
    ...notLinux ? [] : [[["-R"], "/proc/version", "all"]],
  ].map(async ([flags, line, needed]) => {
    const { status, out, err } = await run(dir, line.split(" "), { program: onDeno(...flags) });
    assert.deepEqual([status, out], [1, ""], line);
    assert.match(err, new RegExp(`^spoor: .*--allow-${needed} flag\n$`));
  }));
  assert.deepEqual(
    await run(dir, ["-1"], { program: onDeno(), input: "1\n2\n" }),
    printed("2\n"),
  );
});

Deno.test("control characters in a name do not reach a terminal", {
  ignore: notLinux || lacks("script"),
}, async () => {
  using dir = scratch();
  const name = "a\x1b[2J\x9bb";
  dir.write(name, asText(numbered(1)));
  const onTerminal = async (args) => {
    const shell = `script -qec '$SPOOR ${args}' /dev/null`;
    return (await run(dir, [], { shell, env: { SPOOR: SPOOR.join(" "), NAME: name } })).out;
  };
  assert.equal(await onTerminal('-v "$NAME"'), "==> a\\033[2J\\302\\233b <==\r\nline 1\r\n");
  const json = await onTerminal('--json "$NAME"');
  assert.ok(!json.includes("\x1b") && !json.includes("\x9b"));
  assert.equal(JSON.parse(json).path, name);
  assert.deepEqual(await run(dir, ["-v", name]), printed(`==> ${name} <==\nline 1\n`));
  assert.deepEqual(
    await run(dir, ["\x1bc"]),
    refused("cannot open ''$'\\033''c' for reading: No such file or directory"),
  );
});

Deno.test("abbreviations keep their meaning, and a slip gets a suggestion", async () => {
  using dir = scratch();
  dir.write("a", "1\n2\n");
  for (const flag of ["--l=1", "--si --li=1", "--mu=. -n1", "--gr=2"]) {
    assert.deepEqual(await run(dir, [...flag.split(" "), "a"]), printed("2\n"));
  }
  assert.match((await run(dir, ["--con=x.json"])).err, /^spoor: x\.json: /);
  assert.match((await run(dir, ["--h"])).out, /^Usage.*\nExamples:\n( {2}.*\n)+$/s);
  const { err } = await run(dir, ["--folow", "a"]);
  assert.equal(
    err,
    "spoor: unrecognized option '--folow'\nTry 'spoor --help' for more information.\nDid you mean '--follow'?\n",
  );
  assert.doesNotMatch((await run(dir, ["--zebra"])).err, /mean/);
});
