// File data has no checksum, and a writer may store an inode before the data that it points to.
// Until that arrives, the blocks read as zeros, or as whatever a deleted file left in them.

import type { Inode } from "./inode.ts";
import { LONGEST_CHANGE } from "./retry.ts";

/** A tool writes its cached blocks in one burst, in any order. Linux writes the data first. */
const BURST = 25;

/** By how many milliseconds `data`, read at `position`, might lag behind its inode. */
export function lagOf(inode: Inode, data: Uint8Array, position: number): number {
  if (looksUnwritten(data, position, inode.volume.layout.blockSize)) return LONGEST_CHANGE;
  return inode.isToolMade ? BURST : 0;
}

/** Text has no two NULs at the end of a block, not even as UTF-16. */
function looksUnwritten(data: Uint8Array, position: number, blockSize: number): boolean {
  const zerosBefore = (end: number) => data[end - 1] === 0 && !data[end - 2];
  for (let end = blockSize - position % blockSize; end < data.length; end += blockSize) {
    if (zerosBefore(end)) return true;
  }
  return zerosBefore(data.length);
}
