import { hostProcess } from "../host/process.ts";
import { type Command, isForDirectory } from "./parse/command.ts";
import { parseCommand } from "./parse/parse.ts";
import { complainOf } from "./print/diagnostics.ts";
import { hintAtPreset } from "./print/hint.ts";
import { Output, WriteError } from "./print/output.ts";
import { Session } from "./session.ts";
import { dieBy } from "./signals.ts";
import { tail } from "./tail.ts";

/** Runs the command line of this process, and ends the process. */
export async function main(): Promise<void> {
  try {
    hostProcess.exit(await run(parseCommand(hostProcess.args)) ? 0 : 1);
  } catch (error) {
    if (error instanceof WriteError && error.isClosedPipe) return dieBy("SIGPIPE");
    complainOf(error);
    hostProcess.exit(1);
  }
}

/** Returns whether all went well. What a plain `tail` does not need is loaded on demand. */
async function run(command: Command): Promise<boolean> {
  const { show, sinceText, untilText, timeFormat, timeZone, pretty } = command;
  if (show) {
    await new Output().write(await textOf(show));
    return true;
  }
  if ((sinceText ?? untilText ?? timeFormat ?? timeZone) !== undefined) {
    (await import("./parse/times.ts")).resolveTimes(command, Date.now());
  }
  hintAtPreset(command);
  const session = new Session(
    command,
    pretty ? (await import("./print/pretty.ts")).prettifier : undefined,
  );
  try {
    if (!isForDirectory(command)) return await tail(session);
    await (await import("./directory.ts")).tailDirectory(session);
    return true;
  } finally {
    await session.close();
  }
}

async function textOf(show: NonNullable<Command["show"]>): Promise<string> {
  if (show !== "help" && show !== "version") {
    return (await import("./parse/completions.ts")).COMPLETIONS[show]();
  }
  const { help, VERSION } = await import("./parse/help.ts");
  return show === "help" ? help() : VERSION;
}
