import { Delimiter } from "../../frame/delimiter.ts";
import { hostProcess } from "../../host/process.ts";
import type { From, Settings } from "../../options.ts";
import { complain, UsageError } from "../print/diagnostics.ts";
import { ADDED_FLAGS, GNU_FLAGS } from "./flags.ts";
import { OptionReader } from "./getopt.ts";
import { plusOption, withoutOldGroup } from "./old_forms.ts";

type Passed = "watch" | "delimiter" | "encoding" | "rotated" | "symlinks" | "checkpoint";

/** What a command line asks for. What it leaves out is `undefined`, so a config can fill it in. */
export interface Command extends Partial<Pick<Settings, Passed>> {
  files: string[];
  unit: "lines" | "bytes" | "blocks";
  count?: number;
  fromStart?: boolean;
  follow?: "name" | "descriptor";
  retry?: boolean;
  pid?: number;
  /** In milliseconds. */
  interval?: number;
  headers?: boolean;
  show?: "HELP" | "VERSION";
  json?: boolean;
  grep?: RegExp;
  multiline?: RegExp;
  dir?: string;
  recursive?: boolean;
  globs?: string[];
  exclude?: string[];
  config?: string;
  image?: string;
  imageOffset?: number;
}

/** Throws for a wrong command line, and warns of options that have no effect. */
export function parseCommand(args: string[]): Command {
  const command: Command = { files: [], unit: "lines" };
  const reader = new OptionReader([GNU_FLAGS, ADDED_FLAGS], command);
  const rest = [...withoutOldGroup(args)];
  for (let arg; (arg = rest.shift()) !== undefined;) {
    const modern = plusOption(arg);
    if (modern) rest.unshift(...modern);
    else if (arg === "--") command.files.push(...rest.splice(0));
    else if (/^-./s.test(arg)) reader.read(arg, rest);
    else if (hostProcess.env("POSIXLY_CORRECT") === undefined) command.files.push(arg);
    else command.files.push(arg, ...rest.splice(0));
    if (command.show) return command;
  }
  if (command.dir === undefined && command.config === undefined) checkForFiles(command);
  else checkForDirectory(command);
  return command;
}

function checkForFiles(command: Command): void {
  const { files, follow, retry, pid, recursive, globs, exclude, image, checkpoint } = command;
  if (recursive || globs || exclude) {
    throw new UsageError("--recursive, --glob and --exclude need --dir or --config");
  }
  if (files.length === 0) files.push("-");
  if (files.includes("-")) {
    if (image !== undefined) throw new UsageError("--image needs the path of a file in the image");
    if (checkpoint !== undefined) throw new UsageError("--checkpoint needs a file, not '-'");
    if (follow === "name") throw new Error("cannot follow '-' by name");
  }
  if (retry && !follow) complain("warning: --retry ignored; --retry is useful only when following");
  if (retry && follow === "descriptor") {
    complain("warning: --retry only effective for the initial open");
  }
  if (pid && !follow) complain("warning: PID ignored; --pid=PID is useful only when following");
}

function checkForDirectory(command: Command): void {
  if (command.files.length > 0) {
    throw new UsageError("--dir and --config take no file names; quote a pattern for --glob");
  }
  Object.assign(command, { follow: "name", retry: true });
}

/** Where `-n`, `-c` and their kin say to start. */
export function fromOf({ unit, count = 10, fromStart }: Command): From {
  const amount = Math.min(unit === "blocks" ? 512 * count : count, Number.MAX_SAFE_INTEGER);
  if (!fromStart) return unit === "lines" ? { lastLines: amount } : { lastBytes: amount };
  if (amount <= 1) return "start";
  return unit === "lines" ? { line: amount } : { byte: amount - 1 };
}

/** The strategy that gives the output asked for. Only `"bytes"` is GNU tail's. */
export function strategyOf({ json, grep, multiline, encoding }: Command) {
  if (json || grep || multiline) return "line";
  return encoding === undefined ? "bytes" : "chunk";
}

/** What ends a line in undecoded bytes. */
export function delimiterOf({ delimiter = "\n" }: Command): Delimiter {
  return new Delimiter(Uint8Array.of(delimiter.charCodeAt(0)));
}
