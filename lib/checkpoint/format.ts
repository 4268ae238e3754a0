// The checkpoint file. Released versions must stay readable: see docs/checkpoints.md.

import { isObject } from "../check.ts";
import { decodeFile } from "../frame/codec.ts";
import { ENTRY, type Table } from "./entries.ts";

const VERSION = 1;

/** Each entry is kept as JSON, so that a save serializes only those that changed. */
export type Entries = Record<Table, Map<string, string>>;

export function serialize({ directories, files, copies }: Entries): string {
  const table = (entries: Map<string, string>) =>
    Array.from(entries, ([key, json]) => `\n${JSON.stringify(key)}:${json}`).join(",");
  return `{"spoor":"checkpoint","version":${VERSION},\n` +
    `"directories":{${table(directories)}},\n"files":{${table(files)}}` +
    `${copies.size > 0 ? `,\n"copies":{${table(copies)}}` : ""}}\n`;
}

/** Throws an error that says what is wrong with the file, and what to do about it. */
export function parse(bytes: Uint8Array): Entries {
  const unusable = (why: string) =>
    new Error(`${why}; restore it from a backup, or delete it to start afresh`);
  let root;
  try {
    root = JSON.parse(decodeFile(bytes));
  } catch {
    throw unusable("it is damaged or no checkpoint (not valid JSON)");
  }
  if (root?.spoor !== "checkpoint") throw new Error("it is no Spoor checkpoint; name another file");
  if (root.version > VERSION) {
    throw new Error(`it has version ${root.version}, newer than ${VERSION}; upgrade Spoor`);
  }
  if (root.version !== VERSION) throw unusable("it is damaged (no version)");
  root.copies ??= {};
  const table = (name: Table) => {
    if (!isObject(root[name])) throw unusable(`it is damaged (no ${name})`);
    return new Map(
      Object.entries(root[name]).map(([key, entry]) => {
        if (!ENTRY[name].accepts(entry)) throw unusable(`it is damaged (the entry for ${key})`);
        return [key, JSON.stringify(entry)];
      }),
    );
  };
  return { directories: table("directories"), files: table("files"), copies: table("copies") };
}
