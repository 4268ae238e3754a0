import type { Follower } from "../../drive/follower.ts";
import type { BytesRecord, CaughtUpRecord, FollowRecord } from "../../records.ts";
import { type Command, delimiterOf, isFromThePast } from "../parse/command.ts";
import { PAST_UNTIL, type Source } from "./source.ts";

/** How long lines that are due before --until may take to reach their file. */
const LATE_MS = 1000;
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Takes a follower's batches, and keeps to itself the records that are not for the output. */
export class FollowerReader {
  readonly source: Source;
  readonly #batches;
  /** The paths whose `caught-up` record has yet to come. */
  readonly #behind: Set<string>;
  /** For each path, its last bytes, if they did not end a line. */
  readonly #unfinished = new Map<string, string>();
  #onCaughtUp!: () => void;
  #isOver = false;

  /** With `isOneLog`, the first line that is well past --until ends it. */
  constructor(
    readonly command: Command,
    readonly follower: Follower<FollowRecord | CaughtUpRecord>,
    paths: string[],
    readonly isOneLog: boolean,
  ) {
    this.#batches = follower.batches();
    this.#behind = new Set(paths);
    const caughtUp = new Promise<void>((resolve) => this.#onCaughtUp = resolve);
    this.source = {
      caughtUp,
      bytesBehind: () => this.#behind.size > 0 ? follower.stats().bytesBehind : undefined,
      finish: () => follower.finish(),
      commit: (record) => follower.commit(record),
      close: () => follower.return(),
    };
    const { until } = command;
    if (until !== undefined && until - Date.now() < LONGEST_TIMEOUT - LATE_MS) {
      caughtUp.then(() =>
        setTimeout(() => follower.finish(), Math.max(0, until + LATE_MS - Date.now()))
      );
    }
  }

  /** The batches up to where `path` has caught up, or all. To leave a `for await` would end the follower. */
  async *batches(path?: string): AsyncGenerator<FollowRecord[]> {
    while (!this.#isOver && (path === undefined || this.#behind.has(path))) {
      const { done, value } = await this.#batches.next();
      const records = done
        ? []
        : value.every(isLine)
        ? value
        : value.flatMap((each) => this.#sift(each));
      if (records.length > 0) yield records;
      this.#isOver ||= done === true;
      if (this.#isOver) this.#behind.clear();
      if (this.#behind.size === 0) this.#onCaughtUp();
    }
  }

  #sift(record: FollowRecord | CaughtUpRecord): FollowRecord | FollowRecord[] {
    const { command } = this;
    if (record.kind === "caught-up") return this.#behind.delete(record.path), [];
    if (record.kind === "warning" && record.code === PAST_UNTIL) {
      return this.#isOver ||= this.isOneLog, [];
    }
    if (this.#behind.size === 0 || !isFromThePast(command) || command.json) return record;
    // These rotations are no news.
    if (record.kind === "rotation") return [];
    return record.kind === "bytes" ? this.#onItsOwnLine(record) : record;
  }

  /** An old copy may lack its last line end. */
  #onItsOwnLine(record: BytesRecord): BytesRecord[] {
    const { path, generation, offset } = record;
    const { bytes } = delimiterOf(this.command);
    const isGlued = (this.#unfinished.get(path) ?? generation) !== generation;
    if (record.bytes.at(-1) === bytes[0] || record.bytes.at(-1) === 0) {
      this.#unfinished.delete(path);
    } else this.#unfinished.set(path, generation);
    return isGlued ? [{ ...record, bytes, end: offset }, record] : [record];
  }
}

function isLine(record: FollowRecord | CaughtUpRecord): record is FollowRecord {
  return record.kind === "line";
}
