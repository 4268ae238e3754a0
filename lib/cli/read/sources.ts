import { findStart } from "../../frame/start.ts";
import { isMissing } from "../../host/errors.ts";
import type { OpenFile } from "../../host/file_system.ts";
import { hostFileSystem } from "../../host/host.ts";
import type { From } from "../../options.ts";
import { type Command, delimiterOf, fromOf, isFromThePast, strategyOf } from "../parse/command.ts";
import { closeInput, type Input, openInput } from "./input.ts";
import type { Operand } from "./operands.ts";
import { type Batches, BLOCK_SIZE, bytesRecord, type Source } from "./source.ts";

/** Each batch costs a few promises, so a plain copy makes few. */
const COPY_SIZE = 4 * BLOCK_SIZE;

/** Picks the way to read an operand, once it has been opened. */
export type Sources = (operand: Operand, input: Input) => Promise<Source>;

/** Operands that are followed by name share a follower, which fixes their start positions now. */
export async function sourcesFor(command: Command, operands: Operand[]): Promise<Sources> {
  const group = command.follow === "name" && operands.length > 1 ? groupOf(command, operands) : [];
  const shared = group.length > 1
    ? (await import("./followed_source.ts")).followedSources(command, group)
    : undefined;
  const members = new Set(group);
  return async (operand, input) => {
    if (!shared || !members.has(operand)) return await sourceOf(command, operand, input);
    closeInput(input);
    return shared(operand, input);
  };
}

/** A file that is named twice is printed twice, so only its first name is in the group. */
function groupOf(command: Command, operands: Operand[]): Operand[] {
  const seen = new Set<string>();
  const isFirst = (key: string) => !seen.has(key) && Boolean(seen.add(key));
  return operands.filter((operand) => {
    const { name, path, fileSystem } = operand;
    if (name === "-" || path === "" || fileSystem !== operands[0].fileSystem || !isFirst(path)) {
      return false;
    }
    try {
      const { kind, id } = (fileSystem ?? hostFileSystem).stat(path);
      if (kind !== "file" || !isFirst(`\0${id}`)) return false;
    } catch (error) {
      return isMissing(error) && command.retry;
    }
    const input = openInput(operand, command);
    closeInput(input);
    return input.kind === "file";
  });
}

/** The plain copy loads nothing more, so it starts quickly. */
async function sourceOf(command: Command, operand: Operand, input: Input): Promise<Source> {
  const { follow, checkpoint } = command;
  if (input.kind === "stream") {
    return (await import("./stream_source.ts")).streamSource(command, operand.name, input);
  }
  if (input.kind !== "file" && (operand.path === "" || !isStillWanted(command, input))) return {};
  const isPast = isFromThePast(command);
  const isPlain = !follow && checkpoint === undefined && !isPast && strategyOf(command) === "bytes";
  // A slow reader of the output would keep the file open, and its writer from rotating it.
  if (
    input.kind === "file" && isPlain && !(input.fileSystem ?? hostFileSystem).isBlockedByHandles
  ) {
    return { initial: copy(command, operand.name, input.file, input.from) };
  }
  const { followedSources } = await import("./followed_source.ts");
  closeInput(input);
  const how = input.kind === "file"
    ? { from: input.from, fileSystem: input.fileSystem }
    : { from: isPast ? fromOf(command) : "start" as const };
  return followedSources(command, [operand], how)(operand, input);
}

function isStillWanted(command: Command, input: Input): boolean {
  const { follow, retry, checkpoint } = command;
  if (input.kind !== "failed") return follow === "name" && retry === true;
  // Its rotated copies may still be there.
  const hasPast = checkpoint !== undefined || isFromThePast(command);
  return follow ? retry === true : hasPast && isMissing(input.error);
}

function* copy(command: Command, name: string, file: OpenFile, from: From): Batches {
  try {
    const { size } = file.stat();
    let offset = findStart(file, size, from, delimiterOf(command));
    const buffer = new Uint8Array(Math.min(COPY_SIZE, size - offset));
    while (offset < size) {
      const count = file.read(buffer.subarray(0, size - offset), offset);
      if (count === 0) return;
      yield [bytesRecord(name, { bytes: buffer.subarray(0, count), offset })];
      offset += count;
    }
  } finally {
    file.close();
  }
}
