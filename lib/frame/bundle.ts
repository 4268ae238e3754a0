// A consumer that wants the texts alone is spared a record for each line.

import type { FollowRecord, LineRecord } from "../records.ts";

/** Says whether the framers of one follower may make bundles. */
export interface Bundling {
  isOn: boolean;
}

/** Whole lines of valid UTF-8 that end in LF. It travels in place of their records. */
export class Bundle {
  readonly kind = "bundle";
  /** How many lines have been handed out. */
  taken = 0;
  #at = 0;

  constructor(
    readonly path: string,
    readonly block: string,
    readonly offset: number,
    readonly generation: string,
  ) {}

  /** No caller of the library ever gets one, so the types do not know of it. */
  get asRecord(): FollowRecord {
    return this as unknown as FollowRecord;
  }

  get isTaken(): boolean {
    return this.#at === this.block.length;
  }

  /** The next line, if there is one. */
  take(): string | undefined {
    const start = this.#at;
    const end = this.block.indexOf("\n", start);
    if (end < 0) return;
    this.#at = end + 1;
    this.taken++;
    return this.block.substring(start, end);
  }

  records(): LineRecord[] {
    const { path, generation } = this;
    const encoder = new TextEncoder();
    let end = this.offset;
    return this.block.slice(0, -1).split("\n").map((text) => {
      const offset = end;
      end += encoder.encode(text).length + 1;
      return { kind: "line", path, text, offset, end, generation };
    });
  }
}

export function bundleIn(record: unknown): Bundle | undefined {
  if (record instanceof Bundle) return record;
}

/** The same batch with records alone, and the place in it that `index` stands for. */
export function unbundled(batch: FollowRecord[], index: number): [FollowRecord[], number] {
  const recordsOf = (each: FollowRecord) => bundleIn(each)?.records() ?? [each];
  const before = batch.slice(0, index).flatMap(recordsOf);
  const taken = bundleIn(batch[index])?.taken ?? 0;
  return [[...before, ...batch.slice(index).flatMap(recordsOf)], before.length + taken];
}
