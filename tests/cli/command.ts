// Runs the command as a real process.

import { spawn, spawnSync } from "node:child_process";
import { Buffer } from "node:buffer";
import { basename, dirname, join } from "node:path";
import process from "node:process";
import { ROOT, until } from "../support.ts";

export const CLI = join(ROOT, "cli.ts");
export const notLinux = process.platform !== "linux";
export const onWindows = process.platform === "win32";

// Deno's `spawn` adds --allow-all wherever it sees its own path, so that is spelled another way.
const DENO = `${dirname(Deno.execPath())}/./${basename(Deno.execPath())}`;

/** The command on Deno with these permissions. */
export const onDeno = (...flags) => [DENO, "run", "--quiet", ...flags, CLI];

/** SPOOR_COMMAND, such as `bun /path/to/cli.ts`, runs the same tests on another runtime. */
export const SPOOR = process.env.SPOOR_COMMAND?.split(" ") ?? onDeno("--allow-all");

/** For a test's `ignore`: whether `tail` is not the GNU release whose behaviour is the reference. */
export function lacksGnuTail() {
  const version = spawnSync("tail", ["--version"], { encoding: "utf8" }).stdout ?? "";
  const lacks = notLinux || !version.startsWith("tail (GNU coreutils) 9.1\n");
  if (lacks && process.env.SPOOR_NO_SKIPS) throw new Error("GNU tail 9.1 not installed");
  return lacks;
}

/**
 * Starts `program` in `dir`, and kills it at the end of its `await using` block. `shell` is a line
 * of `sh` in which `"$@"` stands for the program and its arguments.
 */
export function start(dir, args, { program = SPOOR, shell, env } = {}) {
  const [file, ...rest] = [...shell ? ["sh", "-c", shell, "sh"] : [], ...program, ...args];
  const child = spawn(file, rest, {
    cwd: dir.root,
    env: { ...process.env, LC_ALL: "C", NO_COLOR: "", ...env },
  });
  const chunks = [];
  child.stdout.on("data", (chunk) => chunks.push(chunk));
  child.stderr.setEncoding("utf8").on("data", (text) => running.err += text);
  // The command is free to end without reading its input.
  child.stdin.on("error", () => {});
  const running = {
    child,
    err: "",
    get bytes() {
      return Buffer.concat(chunks);
    },
    get out() {
      return this.bytes.toString();
    },
    /** Resolves to the exit status, or the name of the signal. */
    ended: new Promise((resolve) => child.on("close", (code, signal) => resolve(signal ?? code))),
    /** Waits until standard output, or with `"err"` standard error, contains `text`. */
    shows: (text, stream = "out") =>
      until(
        () => running[stream].includes(text),
        () => JSON.stringify({ wanted: text, out: running.out.slice(-500), err: running.err }),
      ),
    /** Deno's `child.kill` sends only the first signal that it is given. */
    signal(name) {
      try {
        if (child.exitCode === null && child.signalCode === null) process.kill(child.pid, name);
      } catch (error) {
        if (error.code !== "ESRCH") throw error;
      }
    },
    stop(signal = "SIGTERM") {
      this.signal(signal);
      return this.ended;
    },
    async [Symbol.asyncDispose]() {
      child.stdin.destroy();
      child.stdout.resume();
      await this.stop("SIGKILL");
    },
  };
  return running;
}

/** Runs to the end, with `options.input` on standard input. */
export async function run(dir, args, options = {}) {
  await using running = start(dir, args, options);
  running.child.stdin.end(options.input);
  const status = await running.ended;
  return {
    status,
    out: running.bytes.toString(options.binary ? "latin1" : "utf8"),
    err: running.err,
  };
}

/** The result of a run that printed `out` and nothing else. */
export const printed = (out) => ({ status: 0, out, err: "" });

/** The result of a run that only complained, in one line. */
export const refused = (message) => ({ status: 1, out: "", err: `spoor: ${message}\n` });

export const recordsOf = (out) => out.split("\n").slice(0, -1).map((line) => JSON.parse(line));
