import { u32 } from "./bytes.ts";
import type { Inode } from "./inode.ts";
import type { Run } from "./run.ts";

/** So many pointers in an inode lead to data. The three after them lead through 1 to 3 tables. */
const DIRECT = 12;

/** Finds the run that starts at a file's block `index`, through its block pointers. */
export function indirectRun(inode: Inode, index: number): Run {
  if (index < DIRECT) return runIn(inode.root.subarray(0, DIRECT * 4), index);
  const fanOut = inode.volume.layout.blockSize / 4;
  let rest = index - DIRECT;
  for (let levels = 1; levels <= 3; levels++) {
    const span = fanOut ** levels;
    if (rest < span) return descend(inode, u32(inode.root, (DIRECT + levels - 1) * 4), span, rest);
    rest -= span;
  }
  throw inode.damage("has an impossible size");
}

/** Finds block `index` of the `span` that the table at `pointer` covers. */
function descend(inode: Inode, pointer: number, span: number, index: number): Run {
  if (pointer === 0) return { count: span - index };
  const table = inode.volume.metadata(pointer);
  const each = span / (table.length / 4);
  if (each === 1) return runIn(table, index);
  return descend(inode, u32(table, Math.floor(index / each) * 4), each, index % each);
}

function runIn(table: Uint8Array, index: number): Run {
  const block = u32(table, index * 4);
  const continues = (count: number) => u32(table, (index + count) * 4) === (block && block + count);
  let count = 1;
  while (index + count < table.length / 4 && continues(count)) count++;
  return { block: block || undefined, count };
}
