import { messageOf } from "../host/errors.ts";
import type { Output, Plugin, Stage } from "../plugins/plugin.ts";
import type { FollowRecord, TextRecord } from "../records.ts";

const DEFAULT_HOLD_MS = 1000;

interface Link {
  name: string;
  stage: Stage<TextRecord>;
  /** The oldest record that the stage holds, and when to make it let go. */
  oldest?: TextRecord;
  flushAt: number;
}

/** Runs one file's records through its plugins. */
export class Pipeline {
  readonly #path: string;
  readonly #links: Link[];
  /** Where the stage that is running puts its records and warnings. */
  #out: FollowRecord[] = [];

  constructor(path: string, plugins: readonly Plugin[]) {
    this.#path = path;
    const warn = (code: string, message: string) => {
      this.#out.push({ kind: "warning", path, code, message });
    };
    this.#links = plugins.map((plugin) => {
      try {
        return { name: plugin.name, stage: plugin.create({ path, warn }), flushAt: Infinity };
      } catch (error) {
        throw this.#failure(plugin.name, undefined, error);
      }
    });
  }

  get dueAt(): number {
    return Math.min(...this.#links.map(({ flushAt }) => flushAt));
  }

  get held(): TextRecord[] {
    return this.#links.flatMap(({ stage }) => stage.held?.() ?? []);
  }

  /**
   * Passes `records` through, and flushes the stages that are due by `flushBy`. If a plugin throws,
   * the records before the culprit still come out, together with the error.
   */
  run(records: FollowRecord[], now: number, flushBy: number): [FollowRecord[], Error?] {
    let failure: Error | undefined;
    for (const link of this.#links) {
      const { stage } = link;
      let current: FollowRecord | undefined;
      try {
        for (current of records) {
          if ("text" in current) this.#pass(stage.record(current));
          else if (current.kind !== "bytes") {
            this.#pass(stage.event?.(current));
            this.#out.push(current);
          }
        }
        const oldest = stage.held?.()[0];
        if (oldest !== link.oldest) {
          link.flushAt = oldest ? now + (stage.flushAfter ?? DEFAULT_HOLD_MS) : Infinity;
        }
        current = link.oldest = oldest;
        if (link.flushAt <= flushBy && !failure) {
          [link.oldest, link.flushAt] = [undefined, Infinity];
          this.#pass(stage.flush?.());
        }
      } catch (error) {
        failure = this.#failure(link.name, current, error);
      }
      [records, this.#out] = [this.#out, []];
    }
    return [records, failure];
  }

  #pass(output: Output<TextRecord>): void {
    if (output === undefined || output === null) return;
    if (Array.isArray(output)) return output.forEach((record) => this.#pass(record));
    if (typeof (output as TextRecord).text !== "string") {
      throw new TypeError("it must return a record, a list of records or nothing, and no promise");
    }
    this.#out.push(output as TextRecord);
  }

  #failure(name: string, record: FollowRecord | undefined, cause: unknown): Error {
    const offset = record && "offset" in record ? record.offset : 0;
    const where = `${this.#path} at offset ${offset}`;
    return new Error(`plugin "${name}" failed on ${where}: ${messageOf(cause)}`, { cause });
  }
}
