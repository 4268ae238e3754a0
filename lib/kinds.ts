import type { DataRecord, TextRecord } from "./records.ts";

export function isText(record: { kind: string }): record is TextRecord {
  const { kind } = record;
  return kind === "line" || kind === "chunk" || kind === "replace";
}

export function isData(record: { kind: string }): record is DataRecord {
  return isText(record) || record.kind === "bytes";
}
