// Standard input that is a regular file, which an earlier program may have read part of.

import { findStart } from "../../frame/start.ts";
import type { FileSystem, OpenFile } from "../../host/file_system.ts";
import { hostProcess } from "../../host/process.ts";
import type { From } from "../../options.ts";
import { type Command, delimiterOf, fromOf, isFromThePast } from "../parse/command.ts";
import { BLOCK_SIZE } from "./source.ts";

/** Up to this much is always read to its end, where the next program expects the position. */
const CHEAP_TO_SKIP = 64 * 1024 * 1024;

/** Where to start in the whole file, given that nothing before its position counts. */
export function fromPosition(file: OpenFile, command: Command): From {
  const from = fromOf(command);
  const delimiter = delimiterOf(command);
  const { size } = file.stat();
  // A tail that lies wholly after the position is the same wherever that is.
  const wanted = command.fromStart || isFromThePast(command)
    ? Infinity
    : size - findStart(file, size, from, delimiter);
  const position = findPosition(file, Math.max(wanted, CHEAP_TO_SKIP));
  if (!position) return from;
  const rest = { read: (buffer: Uint8Array, at: number) => file.read(buffer, position + at) };
  return { byte: position + findStart(rest, Math.max(0, size - position), from, delimiter) };
}

/** No runtime tells the position, so this measures how far off the end is, up to `limit`. */
function findPosition(file: OpenFile, limit: number): number | undefined {
  const buffer = new Uint8Array(BLOCK_SIZE);
  for (let skipped = 0; skipped <= limit;) {
    // Taken before the read that meets the end, the size is right even if the file grows.
    const { size } = file.stat();
    const count = hostProcess.stdin.readSync(buffer);
    if (count === 0) return Math.max(0, size - skipped);
    skipped += count;
  }
}

/** A file system in which every path names `file`, so that `follow` can read it. */
export function fileSystemOf(file: OpenFile): FileSystem {
  const { stat } = file;
  return { open: () => file, stat, lstat: stat, readDir: () => [], realPath: (path) => path };
}
