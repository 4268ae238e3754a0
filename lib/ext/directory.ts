// An indexed directory hides its hash tree in entries that look unused, so it reads like any other.

import type { DirectoryEntry, FileKind } from "../host/file_system.ts";
import { text, u16, u32 } from "./bytes.ts";
import { runAt } from "./content.ts";
import { inlineRest } from "./inline.ts";
import { Inode } from "./inode.ts";

const NAME_AT = 8;
/** The size of the false entry that ends a block and holds its checksum. */
const TAIL = 12;
const KINDS: Record<number, FileKind> = { 1: "file", 2: "directory", 7: "symlink" };

export interface Entry {
  name: string;
  inode: number;
  /** Absent where the file system does not record it. */
  kind?: FileKind;
  /** Which of the directory's blocks holds it. */
  index: number;
}

/** The entries in a directory's blocks from `first` up to `end`, `.` and `..` among them. */
export function* entriesOf(directory: Inode, first = 0, end = Infinity): Generator<Entry> {
  if (directory.is("inline")) {
    yield { name: "..", inode: u32(directory.root, 0), index: 0 };
    yield* parse(directory, directory.root.subarray(4), 0);
    yield* parse(directory, inlineRest(directory), 0);
    return;
  }
  const { volume } = directory;
  if (directory.size === 0) throw directory.damage("is a directory without blocks");
  end = Math.min(end, Math.ceil(directory.size / volume.layout.blockSize));
  const seen = new Set<number>();
  for (let index = first; index < end;) {
    const { block, count } = runAt(directory, index);
    if (block === undefined) {
      if (index === 0) throw directory.damage("is a directory without its first block");
      index += count;
      continue;
    }
    if (seen.has(block)) throw directory.damage(`uses block ${block} twice`);
    seen.add(block);
    const bytes = volume.metadata(block);
    const isIndex = directory.is("indexed") && (index === 0 || spanAt(bytes, 0) === bytes.length);
    if (!isIndex) {
      directory.verify(bytes, "a directory block", bytes.length - TAIL, bytes.length - 4);
    }
    yield* parse(directory, bytes, index++);
  }
}

/** Lists a directory, and makes sure that a walk of the tree comes to it by one way only. */
export function list(directory: Inode, parent: Inode, entries: Entry[]): DirectoryEntry[] {
  if (entries.find(({ name }) => name === "..")?.inode !== parent.number) {
    throw directory.damage("is a directory that names another as its parent");
  }
  const children = new Set<number>();
  return entries.filter(({ name }) => name !== "." && name !== "..").map((entry) => {
    const kind = entry.kind ?? new Inode(directory.volume, entry.inode).kind;
    if (kind === "directory") {
      if (children.has(entry.inode)) throw directory.damage("holds one directory under two names");
      children.add(entry.inode);
    }
    return { name: entry.name, kind };
  });
}

function* parse(directory: Inode, bytes: Uint8Array, index: number): Generator<Entry> {
  const { hasFileTypes } = directory.volume.layout;
  for (let at = 0; at < bytes.length; at += spanAt(bytes, at)) {
    const [inode, span, nameLength] = [u32(bytes, at), spanAt(bytes, at), bytes[at + 6] ?? 0];
    if (span % 4 !== 0 || span < NAME_AT + nameLength || at + span > bytes.length) {
      throw directory.damage("has a directory entry of impossible length");
    }
    if (inode === 0) continue;
    const name = text(bytes.subarray(at + NAME_AT, at + NAME_AT + nameLength));
    if (name === "" || name.includes("/") || name.includes("\0")) {
      throw directory.damage("has a directory entry with an impossible name");
    }
    const type = hasFileTypes ? bytes[at + 7] : 0;
    yield { name, inode, kind: type === 0 ? undefined : KINDS[type] ?? "other", index };
  }
}

/** The distance to the next entry. Its 16 bits cannot say 64 KiB, for which two values stand. */
function spanAt(bytes: Uint8Array, at: number): number {
  const span = u16(bytes, at + 4);
  return bytes.length === 0x10000 && (span === 0 || span === 0xffff) ? 0x10000 : span;
}
