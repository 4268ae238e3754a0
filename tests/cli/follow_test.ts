import assert from "node:assert/strict";
import fs from "node:fs";
import { asText, lacks, numbered, scratch, until } from "../support.ts";
import { onDeno, onWindows, printed, run, start } from "./command.ts";

const unix = { ignore: onWindows };
const said = (...messages) => asText(messages.map((message) => `spoor: ${message}`));

for (const flags of [["-F"], ["-F", "--poll", "-s.02"]]) {
  Deno.test(`${flags.join(" ")} tells of each event as GNU tail does`, unix, async () => {
    using dir = scratch();
    await using spoor = start(dir, [...flags, "a"]);
    const expected = [];
    const step = async (change, message, line) => {
      change();
      expected.push(message);
      await spoor.shows(said(...expected), "err");
      if (line) await spoor.shows(line);
    };
    const put = (text) => (dir.write("new", text), dir.rename("new", "a"));
    await step(() => {}, "cannot open 'a' for reading: No such file or directory");
    await step(() => put("one\n"), "'a' has appeared;  following new file", "one\n");
    await step(() => dir.write("a", "2\n"), "a: file truncated", "2\n");
    await step(() => put("three\n"), "'a' has been replaced;  following new file", "three\n");
    await step(() => dir.remove("a"), "'a' has become inaccessible: No such file or directory");
    await step(() => put("four\n"), "'a' has appeared;  following new file", "four\n");
    dir.write("secret", "secret\n");
    await step(
      () => dir.link("a", "secret"),
      "'a' has been replaced with an untailable symbolic link; see --symlinks",
    );
    assert.equal(await spoor.stop("SIGINT"), "SIGINT");
    assert.deepEqual([spoor.out, spoor.err], ["one\n2\nthree\nfour\n", said(...expected)]);
  });
}

Deno.test("each file's tail comes whole and in order, then headers mark each switch", async () => {
  using dir = scratch();
  const long = asText(numbered(50_000));
  dir.write("a", long);
  dir.write("empty", "");
  dir.write("b", "b1");
  await using spoor = start(dir, ["-f", "-n+1", "a", "empty", "b"]);
  await spoor.shows("b1");
  for (const [name, text] of [["b", "b2\n"], ["a", "a1\n"], ["a", "a2\n"], ["empty", "e1\n"]]) {
    dir.append(name, text);
    await spoor.shows(text);
  }
  assert.equal(
    spoor.out.replace(long, "..."),
    "==> a <==\n...\n==> empty <==\n\n==> b <==\nb1b2\n\n==> a <==\na1\na2\n\n==> empty <==\ne1\n",
  );
});

Deno.test("-f stays with a renamed file, and passes binary data untouched", unix, async () => {
  using dir = scratch();
  const binary = Uint8Array.of(0xff, 0xfe, 0, 13, 10, 0xc3);
  dir.write("a", "x\0y\0");
  await using spoor = start(dir, ["-fz", "-n1", "a"]);
  await spoor.shows("y\0");
  dir.rename("a", "b");
  dir.write("a", "other\n");
  dir.append("b", binary);
  await until(() => spoor.bytes.length >= 8);
  assert.deepEqual([[...spoor.bytes], spoor.err], [[121, 0, ...binary], ""]);
});

Deno.test("--follow=name without --retry ends when no file is left", unix, async () => {
  using dir = scratch();
  dir.write("a", "1\n");
  await using spoor = start(dir, ["--follow=name", "a"]);
  await spoor.shows("1\n");
  dir.append("a", "2\n");
  dir.remove("a");
  assert.deepEqual([await spoor.ended, spoor.out], [1, "1\n2\n"]);
  assert.equal(spoor.err, said("a: No such file or directory", "no files remaining"));
});

Deno.test("-F waits for a directory to give way to a file", unix, async () => {
  using dir = scratch();
  fs.mkdirSync(dir.path("a"));
  await using spoor = start(dir, ["-F", "a"]);
  await spoor.shows("cannot follow", "err");
  dir.remove("a");
  dir.write("a", asText(numbered(3)));
  await spoor.shows(asText(numbered(3)));
  const opening = [
    "error reading 'a': Is a directory",
    "a: cannot follow end of this type of file",
  ];
  assert.ok(spoor.err.startsWith(said(...opening)), spoor.err);
});

Deno.test("--pid prints all that the process wrote, then ends", async () => {
  using dir = scratch();
  dir.write("a", "1\n");
  await using writer = start(dir, ["eval", "setInterval(() => {}, 1e3)"], {
    program: [Deno.execPath()],
  });
  const args = ["-F", "--poll", "-s", "1000", `--pid=${writer.child.pid}`, "a"];
  await using spoor = start(dir, args);
  await spoor.shows("1\n");
  dir.append("a", "2\nunfinished");
  await writer.stop();
  assert.deepEqual([await spoor.ended, spoor.out, spoor.err], [0, "1\n2\nunfinished", ""]);
  assert.deepEqual(await run(dir, args), printed("1\n2\nunfinished"));
  assert.equal((await run(dir, [...args, "missing"])).status, 1);
});

for (const permission of ["--allow-read", "--allow-read=app.log"]) {
  Deno.test(`-F follows a rotation with only ${permission}`, unix, async () => {
    using dir = scratch();
    dir.write("app.log", "1\n");
    await using spoor = start(dir, ["-F", "-s.02", "app.log"], { program: onDeno(permission) });
    await spoor.shows("1\n");
    dir.append("app.log", "2\n");
    dir.rename("app.log", "app.log.1");
    dir.write("app.log", "3\n");
    await spoor.shows("3\n");
    assert.equal(spoor.out, "1\n2\n3\n");
  });
}

/** Lets `rotate` run three times while the command is stopped, and returns what it then prints. */
async function acrossUnseenRotations(dir, flags, rotate) {
  dir.write("app.log", "line 1\n");
  await using spoor = start(dir, ["-F", ...flags, "app.log"]);
  await spoor.shows("line 1\n");
  spoor.signal("SIGSTOP");
  for (const first of [2, 102, 202]) {
    dir.append("app.log", asText(numbered(100, first)));
    rotate(first);
  }
  dir.append("app.log", "line 302\n");
  spoor.signal("SIGCONT");
  await spoor.shows("line 302\n");
  return spoor.out;
}

for (const directives of [["create"], ["create", "compress"], ["copytruncate"]]) {
  Deno.test(`-F loses nothing to unseen runs of logrotate with ${directives.join(", ")}`, {
    ignore: lacks("logrotate"),
  }, async () => {
    using dir = scratch();
    const out = await acrossUnseenRotations(dir, [], () => dir.logrotate("app.log", ...directives));
    assert.equal(out, asText(numbered(302)));
  });
}

Deno.test("--rotated finds copies elsewhere, and --no-rotated reads none", unix, async () => {
  using dir = scratch();
  const into = (folder) => (n) => dir.rename("app.log", `${folder}/app.log.${1000 - n}`);
  assert.equal(
    await acrossUnseenRotations(dir, ["--rotated=old/*"], into("old")),
    asText(numbered(302)),
  );
  assert.equal(
    await acrossUnseenRotations(dir, ["--no-rotated"], into(".")),
    asText([...numbered(101), "line 302"]),
  );
});

Deno.test("--symlinks=always follows a link that takes the file's place", unix, async () => {
  using dir = scratch();
  dir.write("a", "1\n");
  dir.write("elsewhere/b", "2\n");
  await using spoor = start(dir, ["-F", "--symlinks=always", "a"]);
  await spoor.shows("1\n");
  dir.link("a", "elsewhere/b");
  await spoor.shows("1\n2\n");
  assert.equal(spoor.err, said("'a' has been replaced;  following new file"));
});

Deno.test("-F says more than that the file was truncated if its copy has expired", {
  ignore: lacks("logrotate"),
}, async () => {
  using dir = scratch();
  dir.write("app.log", "line 1\n");
  await using spoor = start(dir, ["-F", "app.log"]);
  await spoor.shows("line 1\n");
  spoor.signal("SIGSTOP");
  for (const line of numbered(2, 2)) {
    dir.append("app.log", `${line}\n`);
    dir.logrotate("app.log", "copytruncate", "rotate 1");
  }
  spoor.signal("SIGCONT");
  await spoor.shows("line 3\n");
  await until(() => spoor.err.includes("file truncated"));
  assert.match(spoor.err, /^spoor: app.log: data may be lost: the file was truncated/);
});
