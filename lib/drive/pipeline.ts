import { noteOvertaking } from "../cursor/replay.ts";
import { messageOf } from "../host/errors.ts";
import type { Output, Plugin, Stage } from "../plugins/plugin.ts";
import { isText } from "../kinds.ts";
import type { FollowRecord, TextRecord } from "../records.ts";

const DEFAULT_HOLD_MS = 1000;

interface Link {
  name: string;
  stage: Stage<TextRecord>;
  /** What the stage holds, and when to make it let go. */
  held: readonly TextRecord[];
  flushAt: number;
}

/** Runs one file's records through its plugins. */
export class Pipeline {
  /** Picks the records that no plugin is to see, since they were handled before a restart. */
  skips?: (record: FollowRecord) => boolean;
  /** Picks what comes out again after a cursor has gone back. */
  drops?: (record: FollowRecord) => boolean;
  readonly #path: string;
  readonly #links: Link[];
  /** Where the stage that is running puts its records and warnings. */
  #out: FollowRecord[] = [];
  /** The generation that was read last. */
  #newest?: string;
  /** Records may have come out of their order, or several of one line. */
  #isIrregular = false;
  /** What a plugin that threw was given. A checkpoint must not pass it. */
  #stuck: FollowRecord[] = [];

  constructor(path: string, plugins: readonly Plugin[]) {
    this.#path = path;
    const warn = (code: string, message: string) => {
      this.#out.push({ kind: "warning", path, code, message });
    };
    this.#links = plugins.map((plugin) => {
      try {
        return {
          name: plugin.name,
          stage: plugin.create({ path, warn }),
          held: [],
          flushAt: Infinity,
        };
      } catch (error) {
        throw this.#failure(plugin.name, undefined, error);
      }
    });
  }

  get dueAt(): number {
    return Math.min(...this.#links.map(({ flushAt }) => flushAt));
  }

  /** Whether records can overtake each other. */
  get canHold(): boolean {
    return this.#links.some(({ stage }) => stage.held);
  }

  get held(): FollowRecord[] {
    return [...this.#links.flatMap(({ held }) => held), ...this.#stuck];
  }

  /**
   * Passes `records` through, and flushes the stages that are due by `flushBy`. If a plugin throws,
   * the records before the culprit still come out, together with the error.
   */
  run(records: FollowRecord[], now: number, flushBy: number): [FollowRecord[], Error?] {
    let failure: Error | undefined;
    if (this.skips) records = records.filter((record) => !this.skips!(record));
    this.#newest = records.findLast((record) => "generation" in record)?.generation ?? this.#newest;
    for (const link of this.#links) {
      const { stage } = link;
      let current: FollowRecord | undefined;
      try {
        for (current of records) {
          if (isText(current)) {
            const output = stage.record(current);
            if (output === current) this.#out.push(current);
            else {
              this.#isIrregular ||= stage.held !== undefined || Array.isArray(output);
              this.#pass(output);
            }
          } else if (current.kind !== "bytes") {
            this.#pass(stage.event?.(current));
            this.#out.push(current);
          }
        }
        if (flushBy > -Infinity) stage.idle?.();
        const held = [...stage.held?.() ?? []];
        if (held[0] !== link.held[0]) {
          link.flushAt = held[0] ? now + (stage.flushAfter ?? DEFAULT_HOLD_MS) : Infinity;
        }
        [link.held, records, current] = [held, [], held[0]];
        if (link.flushAt <= flushBy && !failure) {
          this.#pass(stage.flush?.());
          [link.held, link.flushAt] = [[], Infinity];
        }
      } catch (error) {
        failure = this.#failure(link.name, current, error);
        // What it holds by now is unknown, unless it is a stage that holds nothing.
        this.#stuck = this.#stuck.concat(records.slice(stage.held ? 0 : records.indexOf(current!)));
      }
      [records, this.#out] = [this.#out, []];
    }
    if (this.#isIrregular) noteOvertaking(records, this.held, this.#newest);
    this.#isIrregular = this.#links.some(({ held }) => held.length > 0);
    return [this.drops ? records.filter((record) => !this.drops!(record)) : records, failure];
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
