import { unlessMissing } from "../host/errors.ts";
import type { FileInfo, FileSystem, OpenFile } from "../host/file_system.ts";
import type { Stamp } from "../host/stamp.ts";
import { type Fingerprint, lengthOf, type Sample } from "../identify/fingerprint.ts";
import type { GenerationState } from "../identify/history.ts";
import type { Unpacked } from "../unpack/unpacked.ts";

/** A generation, with what it takes to read it. */
export interface Generation extends GenerationState {
  /** Absent when it is finished, or has been closed to save handles, or must be found again. */
  file?: OpenFile;
  unpacked?: Unpacked;
  /** The handle is known not to be of a later file that got its inode and has its header. */
  isProven?: boolean;
  /** The compressed copy whose `mark` it has, while it is read from its deleted original. */
  packedIn?: FileInfo;
  /** The file's stamp when it was last read to its end. While that holds, it need not be opened. */
  idleStamp?: Stamp;
  /** It was closed after it had been both deleted and read to its end. */
  isSpent?: boolean;
  /** It could not be found, so it may have more than was read. */
  isMissed?: boolean;
  /** The last bytes that were delivered, if they ended a full block. */
  seam?: Sample;
  /** Where to stop, if only what is there now is wanted. */
  limit?: number;
  /** How many of the bytes before `offset` wait for the rest of their line. */
  unframed?: number;
}

export function newId(): string {
  const half = () => Math.floor(Math.random() * 36 ** 8).toString(36).padStart(8, "0");
  return half() + half();
}

/** The first byte that is in no record yet. */
export function framedUpTo({ offset, unframed = 0 }: Readonly<Generation>): number {
  return offset - unframed;
}

/** Notes that more of a generation has been seen than was read. */
export function see(generation: Generation, print: Fingerprint | undefined): void {
  const { print: before } = generation;
  const endsLine = framedUpTo(generation) === lengthOf(before);
  if (before && lengthOf(print) > lengthOf(before) && (endsLine || !generation.earlier)) {
    generation.earlier = before;
  }
  generation.print = print;
}

/** Describes the file of a generation that has left the log's path. */
export function rotatedInfo(fs: FileSystem, { file, path = "" }: Generation): FileInfo | undefined {
  return file?.stat() ?? unlessMissing(() => fs.lstat(path));
}

/** Takes the handle away, for the caller to keep or close. */
export function takeFile(generation: Generation): OpenFile | undefined {
  const file = generation.unpacked ?? generation.file;
  generation.file = generation.unpacked = generation.isProven = undefined;
  return file;
}

/** All that is left of it is its copy, since its own inode is free for any new file. */
export function finish(generation: Generation): void {
  const { id: fileId, mtime, birthtime } = generation.packedIn ?? {};
  if (fileId) Object.assign(generation, { fileId, mtime, birthtime, packedIn: undefined });
  closeFile(generation);
  generation.phase = "done";
}

export function closeFile(generation: Generation): void {
  takeFile(generation)?.close();
}
