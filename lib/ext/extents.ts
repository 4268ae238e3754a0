import { u16, u32, wide } from "./bytes.ts";
import type { Inode } from "./inode.ts";
import type { Run } from "./run.ts";

/** The size of a node's header, and of each entry after it. */
const ENTRY = 12;
const MAX_DEPTH = 5;
/** A length above this marks an extent that is allocated, but not written yet. */
const MAX_LENGTH = 32768;

export const EXTENT_BLOCKS = 2 ** 32;

/** Finds the run that starts at a file's block `index`, in its extent tree. */
export function extentRun(inode: Inode, index: number): Run {
  let node = inode.root;
  let end = EXTENT_BLOCKS;
  // Each step must lead one level down, so a tree that points back into itself is caught.
  for (let depth = Math.min(u16(node, 6), MAX_DEPTH);; depth--) {
    if (!isNode(node, depth)) throw inode.damage("has a broken extent tree");
    let found = 0;
    for (let at = ENTRY; at <= u16(node, 2) * ENTRY; at += ENTRY) {
      if (u32(node, at) <= index) found = at;
      else end = Math.min(end, u32(node, at));
    }
    if (found === 0) return { count: end - index };
    if (depth === 0) return leafRun(node.subarray(found), index, end);
    node = inode.volume.metadata(wide(u32(node, found + 4), u16(node, found + 8)));
    inode.verify(node, "an extent block", node.length - node.length % ENTRY);
  }
}

function isNode(node: Uint8Array, depth: number): boolean {
  const [count, capacity] = [u16(node, 2), u16(node, 4)];
  if (u16(node, 0) !== 0xf30a || u16(node, 6) !== depth) return false;
  if (count > capacity || (capacity + 1) * ENTRY > node.length) return false;
  for (let at = ENTRY, next = 0; at <= count * ENTRY; at += ENTRY) {
    const length = depth === 0 ? lengthOf(u16(node, at + 4)) : 1;
    if (u32(node, at) < next || length === 0) return false;
    next = u32(node, at) + length;
  }
  return true;
}

function leafRun(extent: Uint8Array, index: number, end: number): Run {
  const skip = index - u32(extent, 0);
  const count = lengthOf(u16(extent, 4)) - skip;
  if (count <= 0) return { count: end - index };
  if (u16(extent, 4) > MAX_LENGTH) return { count };
  return { block: wide(u32(extent, 8), u16(extent, 6)) + skip, count };
}

function lengthOf(field: number): number {
  return field > MAX_LENGTH ? field - MAX_LENGTH : field;
}
