import { hostProcess } from "../host/process.ts";
import { type Command, parseCommand } from "./parse/command.ts";
import { complainOf } from "./print/diagnostics.ts";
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
  if (command.show) {
    await new Output().write((await import("./parse/help.ts"))[command.show]);
    return true;
  }
  const session = new Session(command);
  try {
    if (command.dir === undefined && command.config === undefined) return await tail(session);
    await (await import("./directory.ts")).tailDirectory(session);
    return true;
  } finally {
    await session.close();
  }
}
