// Fills `dist/`, which is what npm installs: the JavaScript and types from `deno pack`, with a
// command that starts Node. The manifest is our own `package.json`, as `deno pack` writes no `bin`.

const ARCHIVE = "dist/pack.tgz";
const COMMAND = "dist/cli.js";

function run(program: string, ...args: string[]): void {
  const { success, stderr } = new Deno.Command(program, { args }).outputSync();
  if (!success) throw new Error(`${program} failed: ${new TextDecoder().decode(stderr)}`);
}

Deno.mkdirSync("dist", { recursive: true });
for (const { name } of Deno.readDirSync("dist")) {
  Deno.removeSync(`dist/${name}`, { recursive: true });
}

run(Deno.execPath(), "pack", "--allow-dirty", "--no-source-maps", "--output", ARCHIVE);
const others = ["package.json", "README.md", "LICENSE"].map((name) => `--exclude=${name}`);
run("tar", "-xzf", ARCHIVE, "-C", "dist", "--strip-components=1", ...others);
Deno.removeSync(ARCHIVE);

const command = Deno.readTextFileSync(COMMAND).replace(/^#!.*/, "#!/usr/bin/env node");
Deno.writeTextFileSync(COMMAND, command, { mode: 0o755 });
