import { hostProcess } from "../../host/process.ts";
import { complain, UsageError } from "../print/diagnostics.ts";
import { type Command, isForDirectory } from "./command.ts";
import { TIERS } from "./flags.ts";
import { OptionReader } from "./getopt.ts";
import { plusOption, withoutOldGroup } from "./old_forms.ts";

/** Throws for a wrong command line, and warns of options that have no effect. */
export function parseCommand(args: string[]): Command {
  const command: Command = { files: [], unit: "lines" };
  const reader = new OptionReader(TIERS, command);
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
  checkForClashes(command);
  if (isForDirectory(command)) checkForDirectory(command);
  else checkForFiles(command);
  if (command.ignoreCase) {
    for (const key of ["grep", "drop"] as const) {
      command[key] &&= command[key].map((each) => new RegExp(each, "i"));
    }
  }
  return command;
}

function checkForFiles(command: Command): void {
  const { files, follow, retry, pid, recursive, globs, exclude, image, checkpoint } = command;
  if (recursive || globs || exclude) {
    throw new UsageError("--recursive, --glob and --exclude need --dir or --config");
  }
  if (command.ignoreOlder !== undefined) {
    throw new UsageError("--ignore-older needs --dir or --config");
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

function checkForClashes(command: Command): void {
  const { count, history, sinceText, untilText, checkpoint, json, pretty } = command;
  const clash = count !== undefined && (history || sinceText !== undefined)
    ? `-n and -c do not go with --${history ? "history" : "since"}`
    : untilText !== undefined && checkpoint !== undefined
    ? "--until does not go with --checkpoint, which would pass the later lines"
    : json && pretty && "--json does not go with --pretty";
  if (clash) throw new UsageError(clash);
}
