// The command in a real terminal, and its completions in real shells.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import process from "node:process";
import { asText, lacks, numbered, scratch, until } from "../support.ts";
import { run, SPOOR } from "./command.ts";

const ignore = lacks("tmux");

/** Runs a line of `sh`, in which `spoor` is the command, in a tmux server of its own. */
function terminal(dir, line) {
  const env = { ...process.env, NO_COLOR: "", TMUX: "", HOME: dir.root, SHELL: "/bin/sh" };
  const tmux = (...args) =>
    execFileSync("tmux", ["-S", dir.path(".tmux"), "-f", "/dev/null", ...args], {
      cwd: dir.root,
      env,
      encoding: "utf8",
    });
  const command = [`env DENO_DIR='${denoDir()}'`, ...SPOOR.map((word) => `'${word}'`)].join(" ");
  dir.write(".script", `spoor() { ${command} "$@"; }\n${line}\necho "status $?"; sleep 60\n`);
  tmux("new-session", "-d", "-x", "120", "-y", "30", "sh .script");
  const screen = (...flags) => tmux("capture-pane", "-p", ...flags).trimEnd();
  return {
    screen,
    shows: (pattern) => until(() => pattern.test(screen()), screen),
    type: (...keys) => tmux("send-keys", ...keys),
    [Symbol.dispose]: () => tmux("kill-server"),
  };
}

function denoDir() {
  const { stdout } = new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync();
  return JSON.parse(new TextDecoder().decode(stdout)).denoDir;
}

Deno.test("on a terminal there are colours, unless NO_COLOR is set", { ignore }, async () => {
  using dir = scratch();
  dir.write("a", '{"level":"error","msg":"boom"}\n');
  using tty = terminal(dir, "spoor --pretty a; export NO_COLOR=1; spoor --pretty a");
  await tty.shows(/status 0/);
  const [colored, plain] = tty.screen("-e").split("\n");
  assert.ok(colored.includes("\x1b[31mERROR"), colored);
  assert.equal(plain, "ERROR boom");
});

Deno.test("under --dir, a line cannot overwrite its prefix", { ignore }, async () => {
  using dir = scratch();
  dir.write("logs/a", "x\ry\x1b[1Gz \x1b[32mgreen\nend\n");
  using tty = terminal(dir, "spoor --dir logs");
  await tty.shows(/end/);
  assert.equal(tty.screen(), "logs/a: x\\ry\\033[1Gz green\nlogs/a: end");
  assert.ok(tty.screen("-e").includes("\x1b[32mgreen"));
});

Deno.test(
  "a search of the last lines that finds nothing hints at --history",
  { ignore },
  async () => {
    using dir = scratch();
    dir.write("a", asText(numbered(30)));
    for (
      const line of [
        "spoor --grep 'e 3$' a",
        "spoor -F --grep 'e 3$' a",
        "sleep 60 | spoor --grep x",
      ]
    ) {
      using tty = terminal(dir, line);
      await tty.shows(/^spoor: .*last 10 lines; --history/);
    }
    using tty = terminal(dir, "spoor --grep 'e 30' a; spoor -n 5 --grep x a");
    await tty.shows(/status/);
    assert.equal(tty.screen(), "line 30\nstatus 0");
    assert.equal((await run(dir, ["--grep=x", "a"])).err, "");
  },
);

Deno.test(
  "a preset's name given to --multiline stays a pattern, with a hint",
  { ignore },
  async () => {
    using dir = scratch();
    dir.write("a", "java 1\n2\njava 3\n");
    using tty = terminal(dir, "spoor --multiline=java --grep 2 a");
    await tty.shows(/status/);
    assert.match(tty.screen(), /^spoor: .*--multiline-preset=java.*\njava 1\n2\nstatus 0$/s);
    assert.equal((await run(dir, ["--multiline=java", "a"])).err, "");
  },
);

Deno.test("a long search shows its progress, and leaves no trace of it", { ignore }, async () => {
  using dir = scratch();
  // The pattern takes long on each line.
  dir.write("a", `${`${"a".repeat(300)}\n`.repeat(8000)}b\n`);
  using tty = terminal(dir, "spoor --history --grep '(?=a)a*a*c|b' a");
  await tty.shows(/^searching: \d+%, \d+ MB left$/);
  dir.write("a", "");
  await tty.shows(/status/);
  assert.doesNotMatch(tty.screen(), /searching|left/);
});

const SHELLS = {
  bash: "spoor --completions bash > rc; bash --noprofile --rcfile rc",
  zsh: "(echo 'autoload -U compinit; compinit -u'; spoor --completions zsh) > .zshrc; zsh -d",
  fish: "spoor --completions fish > rc; fish --no-config -C 'source rc; function spoor; end'",
};

for (const [shell, line] of Object.entries(SHELLS)) {
  Deno.test(`--completions ${shell} completes options, values and files`, {
    ignore: lacks("tmux", shell),
  }, async () => {
    using dir = scratch();
    dir.write("only.log", "");
    using tty = terminal(dir, line);
    await tty.shows(/[#$%>]$/);
    for (
      const [typed, pattern] of [["spoor --hist", /--history$/], ["--level wa", /--level warn$/], [
        "--color=nev",
        /=never$/,
      ], ["onl", /only\.log$/]]
    ) {
      tty.type("-l", "--", typed);
      tty.type("Tab");
      await tty.shows(pattern);
    }
  });
}
