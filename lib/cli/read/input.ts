import { fileError } from "../../host/errors.ts";
import type { FileSystem, OpenFile } from "../../host/file_system.ts";
import { hostFileSystem } from "../../host/host.ts";
import { hostProcess } from "../../host/process.ts";
import type { Stream } from "../../host/process_types.ts";
import { inspectStdin } from "../../host/stdin.ts";
import type { From } from "../../options.ts";
import { type Command, fromOf } from "../parse/command.ts";
import type { Operand } from "./operands.ts";
import { fileSystemOf, fromPosition } from "./redirected.ts";

/** An operand, opened. A stream that `isFinal` is not followed past its end. */
export type Input =
  | { kind: "file"; file: OpenFile; from: From; fileSystem?: FileSystem }
  | { kind: "stream"; stream: Stream; isFinal: boolean }
  | { kind: "directory" }
  | { kind: "failed"; error: unknown };

export function openInput(operand: Operand, command: Command): Input {
  try {
    return operand.name === "-" ? openStdin(command) : openPath(operand, command);
  } catch (error) {
    return { kind: "failed", error };
  }
}

export function closeInput(input: Input): void {
  if (input.kind === "file") input.file.close();
  if (input.kind === "stream") input.stream.close();
}

function openPath({ path, fileSystem }: Operand, command: Command): Input {
  if (path === "") throw fileError("ENOENT", "the name is empty");
  const fs = fileSystem ?? hostFileSystem;
  const { kind } = fs.stat(path);
  if (kind === "directory") return { kind };
  if (kind === "file" || fileSystem) {
    const file = fs.open(path);
    if (fileSystem || knowsItsSize(file)) {
      return { kind: "file", file, from: fromOf(command), fileSystem };
    }
    file.close();
  }
  if (command.checkpoint !== undefined) throw new Error("--checkpoint needs a regular file");
  return { kind: "stream", stream: hostProcess.openStream(path), isFinal: false };
}

function openStdin(command: Command): Input {
  const file = inspectStdin();
  if (file === "directory") return { kind: file };
  if (typeof file === "string" || !knowsItsSize(file)) {
    // POSIX has tail ignore -f for a pipe on standard input.
    return { kind: "stream", stream: hostProcess.stdin, isFinal: file === "pipe" };
  }
  return { kind: "file", file, from: fromPosition(file, command), fileSystem: fileSystemOf(file) };
}

/** Files in /proc claim to be empty, those in /sys a page long, and some cannot seek at all. */
function knowsItsSize(file: OpenFile): boolean {
  try {
    const before = file.stat();
    const count = file.read(new Uint8Array(2), Math.max(0, before.size - 1));
    if (count === Math.min(1, before.size)) return true;
    const after = file.stat();
    return after.size !== before.size || after.ctime !== before.ctime;
  } catch {
    return false;
  }
}
