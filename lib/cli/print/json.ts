import type { FollowRecord, LineRecord } from "../../records.ts";

/** Writes records as JSON, one a line. */
export function jsonLines(records: FollowRecord[]): string {
  let lines = "";
  let last: LineRecord | undefined;
  let [head, tail] = ["", ""];
  for (const record of records) {
    if (record.kind !== "line" || !isPlain(record)) {
      const plain = record.kind === "bytes" ? { ...record, bytes: base64(record.bytes) } : record;
      lines += `${JSON.stringify(plain)}\n`;
      continue;
    }
    // What all lines share is written once, which takes a third of the time.
    if (record.path !== last?.path || record.generation !== last.generation) {
      head = `{"kind":"line","path":${JSON.stringify(record.path)},"text":`;
      tail = `,"generation":${JSON.stringify(record.generation)}}\n`;
      last = record;
    }
    lines += `${head}${
      JSON.stringify(record.text)
    },"offset":${record.offset},"end":${record.end}${tail}`;
  }
  return lines;
}

function isPlain(record: LineRecord): boolean {
  let fields = 0;
  for (const _ in record) fields++;
  return fields === 6;
}

function base64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
