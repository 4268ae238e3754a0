import { codeOf, messageOf } from "../../host/errors.ts";
import { baseName } from "../../host/path.ts";
import { hostProcess } from "../../host/process.ts";
import { printable } from "./quote.ts";
import { clearStatus } from "./status.ts";

/** The C library's wording, which scripts look for. Runtimes and systems each have their own. */
const REASONS: Record<string, string> = {
  EACCES: "Permission denied",
  EBADF: "Bad file descriptor",
  EISDIR: "Is a directory",
  ELOOP: "Too many levels of symbolic links",
  EMFILE: "Too many open files",
  ENAMETOOLONG: "File name too long",
  ENOENT: "No such file or directory",
  ENOSPC: "No space left on device",
  ENOTDIR: "Not a directory",
};

/** A command line that makes no sense. Its report points to `--help`. */
export class UsageError extends Error {
  constructor(message: string, readonly details: string[] = [], readonly suggestion?: string) {
    super(message);
  }
}

function programName(): string {
  const isTail = (path: string) => /^tail(\.\w+)?$/.test(baseName(path));
  return hostProcess.invokedAs().some(isTail) ? "tail" : "spoor";
}

/** Prints one line on standard error. */
export function complain(message: string): void {
  clearStatus();
  // The library names its own option.
  const text = message.replace(/; give a format, such/, "; give a --time-format, such");
  hostProcess.printError(`${programName()}: ${printable(text)}`);
}

export function complainOf(error: unknown): void {
  complain(messageOf(error));
  if (!(error instanceof UsageError)) return;
  error.details.forEach(hostProcess.printError);
  hostProcess.printError(`Try '${programName()} --help' for more information.`);
  if (error.suggestion) hostProcess.printError(error.suggestion);
}

/** Why a system call failed, without the runtime's decoration. Takes an error or its message. */
export function reasonOf(error: unknown): string {
  const message = messageOf(error);
  const [, nodeCode, nodeReason] = /^(E[A-Z]+): ([^,]+),/.exec(message) ?? [];
  const known = REASONS[codeOf(error) ?? nodeCode];
  if (known) return known;
  if (nodeReason) return nodeReason[0].toUpperCase() + nodeReason.slice(1);
  return /^([^:]+) \(os error \d+\)/.exec(message)?.[1] ?? message;
}
