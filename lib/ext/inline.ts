import { holds, u16, u32 } from "./bytes.ts";
import type { Inode } from "./inode.ts";

const ATTRIBUTES_MAGIC = 0xea020000;
const SYSTEM_PREFIX = 7;
const NAME_AT = 16;

/** Inline content fills the inode's root, and goes on in the attribute `system.data`: this. */
export function inlineRest(inode: Inode): Uint8Array {
  const entries = inode.attributes.subarray(4);
  let at = 0;
  while (u32(inode.attributes, 0) === ATTRIBUTES_MAGIC && u32(entries, at) !== 0) {
    const [nameLength, prefix] = [entries[at], entries[at + 1]];
    if (prefix === SYSTEM_PREFIX && nameLength === 4 && holds(entries, at + NAME_AT, "data")) {
      const [start, length] = [u16(entries, at + 2), u32(entries, at + 8)];
      if (start + length > entries.length) break;
      return entries.subarray(start, start + length);
    }
    at += NAME_AT + Math.ceil(nameLength / 4) * 4;
  }
  throw inode.damage("has lost its inline data");
}
