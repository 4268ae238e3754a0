import { fileError } from "../host/errors.ts";
import { text } from "./bytes.ts";
import { EXTENT_BLOCKS, extentRun } from "./extents.ts";
import { indirectRun } from "./indirect.ts";
import { inlineRest } from "./inline.ts";
import type { Inode } from "./inode.ts";
import type { Run } from "./run.ts";

const MAX_LINK_BYTES = 4096;
/** So many zeros are read in about a second. */
const HARMLESS_SIZE = 2 ** 30;

/** Finds the run that starts at a file's block `index`. */
export function runAt(inode: Inode, index: number): Run {
  if (index >= EXTENT_BLOCKS) throw inode.damage("has an impossible size");
  return inode.is("extents") ? extentRun(inode, index) : indirectRun(inode, index);
}

/** Fills `buffer` from `position` in a file, and returns the part of it that was filled. */
export function readContent(inode: Inode, buffer: Uint8Array, position: number): Uint8Array {
  const wanted = buffer.subarray(0, Math.max(0, inode.size - position));
  if (inode.is("inline")) {
    // A file that was extended without being written is longer than what is stored.
    const stored = Uint8Array.from([...inode.root, ...inlineRest(inode)]);
    wanted.fill(0).set(stored.subarray(position, position + wanted.length));
    return wanted;
  }
  const { blockSize } = inode.volume.layout;
  for (let done = 0; done < wanted.length;) {
    const skip = (position + done) % blockSize;
    const { block, count } = runAt(inode, Math.floor((position + done) / blockSize));
    const piece = wanted.subarray(done, done + count * blockSize - skip);
    if (block === undefined) piece.fill(0);
    else inode.volume.fill(piece, block, skip);
    done += piece.length;
  }
  return wanted;
}

export function readLink(inode: Inode): string {
  const { size, root } = inode;
  if (size === 0 || size > MAX_LINK_BYTES) throw inode.damage("is a link of impossible length");
  if (size < root.length) return text(root.subarray(0, size));
  return text(readContent(inode, new Uint8Array(size), 0));
}

/** One wrong bit in a size adds terabytes of zeros, which a reader would never get through. */
export function checkSize(inode: Inode): void {
  const { blockSize, blockCount } = inode.volume.layout;
  if (inode.size <= Math.max(HARMLESS_SIZE, blockSize * blockCount)) return;
  const last = Math.floor((inode.size - 1) / blockSize);
  if (inode.is("inline") || runAt(inode, last).block === undefined) {
    throw inode.damage(`claims ${inode.size} bytes, more than the file system, and ends in a hole`);
  }
}

export function refuseEncrypted(inode: Inode, path: string): void {
  if (!inode.is("encrypted")) return;
  throw fileError(
    "ENOTSUP",
    `${path} is encrypted (the feature encrypt); mount the image and unlock it with its key`,
  );
}
