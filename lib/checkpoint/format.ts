// The checkpoint file. Released versions must stay readable: see docs/checkpoint_format.md.

import { isObject, TEXT } from "../check.ts";
import { decodeFile } from "../frame/codec.ts";
import { ENTRY, type Table } from "./entries.ts";

const VERSION = 2;
const TABLES = Object.keys(ENTRY) as Table[];

/** Each entry is kept as JSON, so that a save serializes only those that changed. */
export type Entries = Record<Table, Map<string, string>>;

/** In a set of changes, stands for an entry that is gone. */
export const REMOVED = "null";

export function noEntries(): Entries {
  return Object.fromEntries(TABLES.map((table) => [table, new Map()])) as Entries;
}

/** They take at least this many bytes when written. */
export function leastBytesOf(entries: Entries): number {
  let bytes = 0;
  for (const table of TABLES) {
    for (const [key, json] of entries[table]) bytes += key.length + json.length;
  }
  return bytes;
}

export function damaged(where: string): Error {
  return new Error(
    `it is damaged ${where}; restore it from a backup, or delete it to start afresh`,
  );
}

/** A JSON object of `fields` and the tables, with `gap` before each table and entry, and after all. */
export function encodeTables(fields: object, entries: Entries, gap = ""): Uint8Array {
  const pieces = [JSON.stringify(fields).slice(0, -1)];
  for (const table of TABLES) {
    pieces.push(`,${gap}"${table}":{`);
    let before = gap;
    for (const [key, json] of entries[table]) {
      pieces.push(`${before}${JSON.stringify(key)}:`, json);
      before = `,${gap}`;
    }
    pieces.push("}");
  }
  pieces.push(`}${gap}`);
  // One string of all would take megabytes of the heap with each save. Unused pages cost nothing.
  const bytes = new Uint8Array(3 * pieces.reduce((sum, { length }) => sum + length, 0));
  const encoder = new TextEncoder();
  let end = 0;
  for (const piece of pieces) end += encoder.encodeInto(piece, bytes.subarray(end)).written;
  return bytes.subarray(0, end);
}

/** Checks the tables of `root` and puts them in `entries`. */
export function readTables(
  root: Record<string, unknown>,
  entries: Entries,
  { mayRemove = false } = {},
): void {
  for (const table of TABLES) {
    const rows = root[table];
    if (!isObject(rows)) throw damaged(`(no ${table})`);
    for (const [key, entry] of Object.entries(rows)) {
      if (entry === null && mayRemove) entries[table].delete(key);
      else if (ENTRY[table].accepts(entry)) entries[table].set(key, JSON.stringify(entry));
      else throw damaged(`(the entry for ${key})`);
    }
  }
}

export function serialize(id: string, entries: Entries): Uint8Array {
  return encodeTables({ spoor: "checkpoint", version: VERSION, id }, entries, "\n");
}

/**
 * Gives no `id` for version 1, which has no journal. Throws an error that says what is wrong with
 * the file, and what to do about it.
 */
export function parse(bytes: Uint8Array): { id?: string; entries: Entries } {
  let root;
  try {
    root = JSON.parse(decodeFile(bytes));
  } catch {
    throw damaged("or no checkpoint (not valid JSON)");
  }
  if (root?.spoor !== "checkpoint") throw new Error("it is no Spoor checkpoint; name another file");
  if (root.version > VERSION) {
    throw new Error(`it has version ${root.version}, newer than ${VERSION}; upgrade Spoor`);
  }
  if (root.version === 1) root = { copies: {}, ...root, id: undefined };
  else if (root.version !== VERSION) throw damaged("(no version)");
  else if (!TEXT.accepts(root.id)) throw damaged("(no id)");
  const entries = noEntries();
  readTables(root, entries);
  return { id: root.id, entries };
}
