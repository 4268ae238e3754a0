import { partsOf } from "../plugins/join.ts";
import type { FollowRecord, Span } from "../records.ts";

/** Consecutive records as one span, or one `record` that cannot be found by its position. */
export interface Item<File> {
  /** Absent for a record of the follower as a whole. */
  file?: File;
  spans: Span[];
  record?: FollowRecord;
}

/** The records that have come out but are not handled yet. Plain lines leave only their span. */
export class Ledger<File> {
  readonly items: Item<File>[] = [];
  /** Records that a plugin has joined from scattered parts, or split from the one before. */
  readonly #irregular = new WeakSet<FollowRecord>();

  /** `canHold`: what lies between two records may be owed to a third, so no span bridges it. */
  add(file: File, records: FollowRecord[], canHold = false): void {
    let run: Span | undefined;
    let last: Span | undefined;
    for (const record of records) {
      if (!("generation" in record)) {
        this.items.push({ file, spans: [], record });
        run = undefined;
        continue;
      }
      const { generation, offset, end } = record;
      if ("parts" in record || (last?.generation === generation && offset < last.end)) {
        this.#irregular.add(record);
        this.items.push({ file, spans: partsOf(record), record });
        run = undefined;
      } else if (run?.generation === generation && (run.end === offset || !canHold)) run.end = end;
      else this.items.push({ file, spans: [run = { generation, offset, end }] });
      last = record;
    }
  }

  /** For records that no plugin has touched: a block's lines need no look at each. */
  addUntouched(file: File, records: FollowRecord[]): void {
    const [first, last] = [records[0], records.at(-1)];
    const isOneRun = first?.kind === "line" && last?.kind === "line" &&
      first.generation === last.generation;
    if (!isOneRun) return this.add(file, records);
    this.items.push({
      file,
      spans: [{ generation: first.generation, offset: first.offset, end: last.end }],
    });
  }

  /** Takes out `record` and all before it, or everything, and returns that. */
  settle(record?: FollowRecord): Item<File>[] {
    const { items } = this;
    if (!record) return items.splice(0);
    if (!("generation" in record) || this.#irregular.has(record)) {
      return items.splice(0, items.findIndex((item) => item.record === record) + 1);
    }
    const index = items.findIndex((item) => !item.record && covers(item.spans[0], record));
    if (index < 0) return [];
    const { file, spans: [run] } = items[index];
    if (record.end >= run.end) return items.splice(0, index + 1);
    const head = { file, spans: [{ ...run, end: record.end }] };
    run.offset = record.end;
    return [...items.splice(0, index), head];
  }
}

function covers(span: Span, { generation, offset }: Span): boolean {
  return span.generation === generation && span.offset <= offset && offset < span.end;
}
