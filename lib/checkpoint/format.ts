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

export function damaged(where: string): Error {
  return new Error(
    `it is damaged ${where}; restore it from a backup, or delete it to start afresh`,
  );
}

/** The tables as fields of a JSON object, with `gap` before each table and entry. */
export function serializeTables(entries: Entries, gap = ""): string {
  return TABLES.map((table) => {
    const rows = Array.from(
      entries[table],
      ([key, json]) => `${gap}${JSON.stringify(key)}:${json}`,
    );
    return `${gap}"${table}":{${rows.join(",")}}`;
  }).join(",");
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

export function serialize(id: string, entries: Entries): string {
  const tables = serializeTables(entries, "\n");
  return `{"spoor":"checkpoint","version":${VERSION},"id":"${id}",${tables}}\n`;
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
