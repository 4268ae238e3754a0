import type { FollowRecord, Span } from "../records.ts";

/** Consecutive records of one generation, or one record that has no position. */
export type Item<File> = { file: File } & ({ span: Span } | { record: FollowRecord });

/** The records that have come out but are not handled yet. It keeps no line's text. */
export class Ledger<File> {
  items: Item<File>[] = [];

  add(file: File, records: FollowRecord[]): void {
    let span: Span | undefined;
    for (const record of records) {
      if (!("generation" in record)) {
        this.items.push({ file, record });
        span = undefined;
      } else if (span?.generation === record.generation && span.end <= record.offset) {
        span.end = record.end;
      } else {
        span = { generation: record.generation, offset: record.offset, end: record.end };
        this.items.push({ file, span });
      }
    }
  }

  /** Takes out `record` and all before it, or everything, and returns that. */
  settle(record?: FollowRecord): Item<File>[] {
    if (!record) return this.items.splice(0);
    const index = this.items.findIndex((item) =>
      "record" in item
        ? item.record === record
        : "generation" in record && covers(item.span, record)
    );
    const item = this.items[index];
    if (!item || !("span" in item) || (record as Span).end >= item.span.end) {
      return this.items.splice(0, index + 1);
    }
    const head = { file: item.file, span: { ...item.span, end: (record as Span).end } };
    item.span.offset = head.span.end;
    return [...this.items.splice(0, index), head];
  }
}

function covers(span: Span, { generation, offset }: Span): boolean {
  return span.generation === generation && span.offset <= offset && offset < span.end;
}
