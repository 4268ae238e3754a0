import assert from "node:assert/strict";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, scratch, until } from "./support.ts";

const PAGES = ["README.md", ...fs.readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
const read = (page) => fs.readFileSync(join(ROOT, page), "utf8");

Deno.test("the examples in the docs and in the JSDoc type-check", () => {
  const sources = fs.readdirSync(join(ROOT, "lib"), { recursive: true }).map((name) =>
    join("lib", name)
  )
    .filter((name) => name.endsWith(".ts") && read(name).includes("@example"));
  const args = ["check", "--quiet", "--doc-only", ...PAGES];
  for (const more of [args, ["check", "--quiet", "--doc", "mod.ts", ...sources]]) {
    const { success, stderr } = new Deno.Command(Deno.execPath(), { args: more, cwd: ROOT })
      .outputSync();
    assert.ok(success, new TextDecoder().decode(stderr));
  }
});

Deno.test("the links between the pages lead somewhere", () => {
  const slug = (heading) =>
    heading.toLowerCase().replace(/[^\w -]/g, "").trim().replaceAll(" ", "-");
  for (const page of PAGES) {
    for (const [, file, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      assert.ok(fs.existsSync(join(ROOT, target)), `${page} links to ${file}`);
      if (anchor) {
        assert.ok(read(target).match(/^#+ .*/gm).map(slug).includes(anchor), `${page}: #${anchor}`);
      }
    }
  }
});

Deno.test("the README's script follows a log through a rotation", async () => {
  using dir = scratch();
  dir.write("app.log", "old\n");
  dir.write("script.ts", /```ts\r?\n(.*?)```/s.exec(read("README.md"))[1]);
  const args = ["run", "-R", "--config", join(ROOT, "deno.json"), "script.ts"];
  await using child = new Deno.Command(Deno.execPath(), { args, cwd: dir.root, stdout: "piped" })
    .spawn();
  let output = "";
  const write = (text) => void (output += text);
  const piped = child.stdout.pipeThrough(new TextDecoderStream()).pipeTo(
    new WritableStream({ write }),
  );
  await until(() => output === "old\n", () => output);
  dir.append("app.log", "unread\n");
  dir.rename("app.log", "app.log.1");
  dir.write("app.log", "new\n");
  await until(() => output.endsWith("new\n"), () => output);
  assert.equal(output, "old\nunread\nnew\n");
  child.kill();
  await piped;
});
