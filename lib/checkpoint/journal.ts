// The journal's format: one line for each save, a checksum and then the changes as JSON.

import { hash } from "../identify/fingerprint.ts";
import { damaged, type Entries, readTables, serializeTables } from "./format.ts";

/** Where a journal's next line goes. */
export interface JournalEnd {
  /** The id of the checkpoint file that the journal continues. */
  base: string;
  saves: number;
  bytes: number;
}

const encoder = new TextEncoder();

export const byteLength = (text: string): number => encoder.encode(text).length;

const sealed = (json: string) => `${hash(encoder.encode(json))} ${json}\n`;

export function lineFor(changes: Entries, { base, saves }: JournalEnd): string {
  return sealed(`{"base":${JSON.stringify(base)},"save":${saves + 1},${serializeTables(changes)}}`);
}

export function after(line: string, { base, saves, bytes }: JournalEnd): JournalEnd {
  return { base, saves: saves + 1, bytes: bytes + byteLength(line) };
}

/** Applies the saves that continue `base` to `entries`. */
export function replay(
  journal: Uint8Array | undefined,
  base: string,
  entries: Entries,
): JournalEnd {
  let end = { base, saves: 0, bytes: 0 };
  let isTorn = false;
  for (
    const line of new TextDecoder("utf-8", { ignoreBOM: true }).decode(journal).split(/(?<=\n)/)
  ) {
    const json = line.slice(line.indexOf(" ") + 1, -1);
    if (line !== sealed(json)) {
      isTorn = true;
      continue;
    }
    const root = JSON.parse(json);
    if (root.base !== base && end.saves === 0) break;
    // A crash can tear only the last save, so none may follow a broken or missing one.
    if (isTorn || root.base !== base || root.save !== end.saves + 1) {
      throw damaged(`(line ${end.saves + 1} of its .journal file)`);
    }
    readTables(root, entries, { mayRemove: true });
    end = after(line, end);
  }
  return end;
}
