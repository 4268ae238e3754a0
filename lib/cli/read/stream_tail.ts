// Finds the tail of an input that cannot seek, in memory that depends only on the tail's size.

import type { Delimiter } from "../../frame/delimiter.ts";
import { findStart } from "../../frame/start.ts";
import type { From } from "../../options.ts";
import type { Block } from "./source.ts";
import { Spool } from "./spool.ts";

type Blocks = AsyncIterable<Block>;

/** How much is collected, beyond twice the tail, before the front is dropped. */
const SLACK = 2 * 1024 * 1024;

/** The part of `blocks` that `from` names. `delimiter` is not asked before the first block is in. */
export function tailOf(blocks: Blocks, from: From, delimiter: () => Delimiter): Blocks {
  if (from === "start" || from === "oldest") return blocks;
  if (from !== "end" && "byte" in from) return afterBytes(blocks, from.byte);
  if (from !== "end" && "line" in from) return afterLines(blocks, from.line - 1, delimiter);
  return last(blocks, from, delimiter);
}

async function* afterBytes(blocks: Blocks, start: number): Blocks {
  for await (const block of blocks) yield* cut(block, start);
}

async function* afterLines(blocks: Blocks, count: number, delimiterOf: () => Delimiter): Blocks {
  let start = 0;
  /** Half a UTF-16 code unit from the block before. */
  let odd: number[] = [];
  for await (const block of blocks) {
    if (count > 0) {
      const delimiter = delimiterOf();
      const bytes = odd.length > 0 ? Uint8Array.from([...odd, ...block.bytes]) : block.bytes;
      let after = 0;
      for (let at; count > 0 && (at = delimiter.next(bytes, after)) >= 0; count--) {
        after = at + delimiter.bytes.length;
      }
      start = block.offset - odd.length + after;
      odd = [...bytes.subarray(bytes.length - bytes.length % delimiter.unit)];
    }
    if (count === 0) yield* cut(block, start);
  }
}

async function* last(blocks: Blocks, from: From, delimiter: () => Delimiter): Blocks {
  const spool = new Spool();
  const start = () => spool.floor + findStart(spool, spool.length, from, delimiter());
  let limit = SLACK;
  for await (const { bytes } of blocks) {
    spool.append(bytes);
    if (spool.length < limit) continue;
    spool.dropBefore(start());
    limit = 2 * spool.length + SLACK;
  }
  const first = start();
  for (const block of spool.blocks()) yield* cut(block, first);
}

/** What `block` has from the position `start` on, if anything. */
function cut({ bytes, offset }: Block, start: number): Block[] {
  const skip = Math.max(0, start - offset);
  return skip < bytes.length ? [{ bytes: bytes.subarray(skip), offset: offset + skip }] : [];
}
