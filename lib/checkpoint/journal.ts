// The journal's format: one line for each save, a checksum and then the changes as JSON.

import { hash } from "../identify/fingerprint.ts";
import { damaged, encodeTables, type Entries, readTables } from "./format.ts";

/** Where a journal's next line goes. */
export interface JournalEnd {
  /** The id of the checkpoint file that the journal continues. */
  base: string;
  saves: number;
  bytes: number;
}

const [LF, SPACE] = [10, 32];

const checksumOf = (json: Uint8Array) => `${hash(json)} `;

export function lineFor(changes: Entries, { base, saves }: JournalEnd): Uint8Array {
  const json = encodeTables({ base, save: saves + 1 }, changes);
  const checksum = new TextEncoder().encode(checksumOf(json));
  const line = new Uint8Array(checksum.length + json.length + 1);
  line.set(checksum);
  line.set(json, checksum.length);
  return line.fill(LF, -1);
}

export function after(line: Uint8Array, { base, saves, bytes }: JournalEnd): JournalEnd {
  return { base, saves: saves + 1, bytes: bytes + line.length };
}

/** A last line without its end is torn, and is left out. */
function* linesOf(journal: Uint8Array): Generator<Uint8Array> {
  for (let start = 0, end; (end = journal.indexOf(LF, start) + 1) > 0; start = end) {
    yield journal.subarray(start, end);
  }
}

/** Applies the saves that continue `base` to `entries`. */
export function replay(
  journal: Uint8Array | undefined,
  base: string,
  entries: Entries,
): JournalEnd {
  let end = { base, saves: 0, bytes: 0 };
  let isTorn = false;
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  for (const line of journal ? linesOf(journal) : []) {
    const start = line.indexOf(SPACE) + 1;
    const json = line.subarray(start, -1);
    if (decoder.decode(line.subarray(0, start)) !== checksumOf(json)) {
      isTorn = true;
      continue;
    }
    const root = JSON.parse(decoder.decode(json));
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
