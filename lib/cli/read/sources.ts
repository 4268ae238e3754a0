import { findStart } from "../../frame/start.ts";
import { isMissing } from "../../host/errors.ts";
import type { OpenFile } from "../../host/file_system.ts";
import type { From } from "../../options.ts";
import { type Command, delimiterOf, strategyOf } from "../parse/command.ts";
import type { Input } from "./input.ts";
import type { Operand } from "./operands.ts";
import { type Batches, BLOCK_SIZE, bytesRecord, type Source } from "./source.ts";

/** Picks the way to read an input. The plain copy loads nothing more, so it starts quickly. */
export async function sourceOf(command: Command, operand: Operand, input: Input): Promise<Source> {
  const { follow, checkpoint } = command;
  if (input.kind === "stream") {
    return (await import("./stream_source.ts")).streamSource(command, operand.name, input);
  }
  if (input.kind !== "file" && (operand.path === "" || !isStillWanted(command, input))) return {};
  const isPlain = !follow && checkpoint === undefined && strategyOf(command) === "bytes";
  if (input.kind === "file" && isPlain) {
    return { initial: copy(command, operand.name, input.file, input.from) };
  }
  return (await import("./followed_source.ts")).followedSource(command, operand, input);
}

function isStillWanted({ follow, retry, checkpoint }: Command, input: Input): boolean {
  if (input.kind !== "failed") return follow === "name" && retry === true;
  // A checkpoint may know of rotated copies that are still there.
  return follow ? retry === true : checkpoint !== undefined && isMissing(input.error);
}

function* copy(command: Command, name: string, file: OpenFile, from: From): Batches {
  try {
    const { size } = file.stat();
    let offset = findStart(file, size, from, delimiterOf(command));
    const buffer = new Uint8Array(Math.min(BLOCK_SIZE, size - offset));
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
