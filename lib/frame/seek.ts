// Finds a time, or a position that takes counting, in a file that may be compressed.

import { decodeCursor } from "../cursor/format.ts";
import type { OpenFile } from "../host/file_system.ts";
import type { Goal, Position } from "../identify/bookmark.ts";
import type { From, Settings } from "../options.ts";
import { timeReader, whyNoTimes } from "../time/reader.ts";
import type { Extent, Seeker } from "../track/seeker.ts";
import { readRange, type Task } from "../track/task.ts";
import { encodingOf } from "./codec.ts";
import { startOf } from "./position.ts";
import { Scanner } from "./scanner.ts";

/** A file with no time in this many of its first bytes is taken to have none. */
const MOST_UNTIMED = 1024 * 1024;
/** Threads write their lines a little out of order, so bisection stops this far short. */
const DISORDER = 32 * 1024;

/** The goal that `from` sets, if it may lie in a rotated copy. */
export function goalOf(from: From): Exclude<Goal, "position"> | undefined {
  if (typeof from === "string") return from === "oldest" ? from : undefined;
  if ("cursor" in from) return decodeCursor(from.cursor)!.bookmark;
  if ("time" in from) return { time: new Date(from.time).getTime() };
}

export class TextSeeker implements Seeker {
  readonly goal: Goal;
  readonly #times;

  constructor(readonly settings: Settings) {
    const { from } = settings;
    this.goal = goalOf(from) ?? "position";
    this.#times = timeReader(typeof from === "object" && "time" in from ? from : {});
  }

  get whyNoTimes(): string {
    return whyNoTimes(this.#times);
  }

  *firstTime(file: OpenFile, start: number): Task<number> {
    const scanner = new Scanner(file, yield* this.#encodingOf(file, start), this.settings);
    return (yield* this.#firstFrom(scanner, start, start + MOST_UNTIMED, true))?.time ?? NaN;
  }

  *locate(file: OpenFile, extent: Extent): Task<Position> {
    const { goal, settings } = this;
    const encoding = yield* this.#encodingOf(file, extent.start);
    const scanner = new Scanner(file, encoding, settings);
    const offset = typeof goal === "string"
      ? yield* this.#count(scanner, extent.end)
      : "id" in goal
      ? Math.min(goal.offset, extent.end)
      : yield* this.#bisect(scanner, extent, goal.time);
    if (offset !== undefined) return offset > 0 ? { offset, encoding } : { offset };
    if (extent.isPacked) return { offset: extent.end };
    if (yield* this.#isMereHeader(scanner, extent)) return { offset: 0 };
    return startOf(file, extent.end, { ...settings, from: "end" });
  }

  *#isMereHeader(scanner: Scanner, { start, end }: Extent): Task<boolean> {
    let lines = 0;
    const isMore = (text: string) => ++lines > 1 || !Number.isNaN(this.#times.timeOf(text));
    return (yield* scanner.find(start, end, true, isMore)) === undefined;
  }

  *#encodingOf(file: OpenFile, start: number): Task<string> {
    return encodingOf(yield* readRange(file, start, start + 512), this.settings);
  }

  /** The first line that has a time, and one of at least `least`. */
  *#firstFrom(
    scanner: Scanner,
    start: number,
    end: number,
    isLineStart: boolean,
    least = -Infinity,
  ) {
    let time = NaN;
    const isIt = (text: string) => (time = this.#times.timeOf(text)) >= least;
    const offset = yield* scanner.find(start, end, isLineStart, isIt);
    if (offset !== undefined) return { offset, time };
  }

  *#bisect(scanner: Scanner, { start, end, isPacked }: Extent, goal: number) {
    let [low, high] = [start, end];
    // A compressed file can only be read forwards.
    if (isPacked) low = yield* scanner.skip(start, (text) => this.#times.timeOf(text), goal);
    while (!isPacked && high - low > DISORDER) {
      const middle = Math.floor((low + high) / 2);
      const line = yield* this.#firstFrom(scanner, middle, high, false);
      if (line && line.time < goal) low = line.offset;
      else high = middle;
    }
    const from = isPacked ? low : Math.max(start, low - DISORDER);
    return (yield* this.#firstFrom(scanner, from, end, isPacked || from === start, goal))?.offset;
  }

  *#count(scanner: Scanner, end: number): Task<number | undefined> {
    const { from } = this.settings;
    if (typeof from === "string") return from === "end" ? end : 0;
    if ("byte" in from) return Math.min(from.byte, end);
    if ("lastBytes" in from) return Math.max(0, end - from.lastBytes);
    let skipped = "line" in from ? from.line - 1 : 0;
    if ("lastLines" in from) {
      yield* scanner.find(0, end, true, () => (skipped++, false), "undecoded");
      skipped -= from.lastLines;
    }
    return yield* scanner.find(0, end, true, () => skipped-- <= 0, "undecoded");
  }
}
