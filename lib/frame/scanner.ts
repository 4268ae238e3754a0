import type { OpenFile } from "../host/file_system.ts";
import type { Settings } from "../options.ts";
import { BLOCK, readRange, type Task } from "../track/task.ts";
import { type Codec, codecFor } from "./codec.ts";
import type { Delimiter } from "./delimiter.ts";
import { delimiterIn } from "./lines.ts";

/** Most searches end at their first line, so the first read is small. */
const FIRST_READ = 4096;

/** Walks forwards through the lines of a file. Of a line that is longer than a block, it sees the start. */
export class Scanner {
  readonly #codec: Codec;
  readonly #delimiter: Delimiter;

  constructor(readonly file: OpenFile, encoding: string, { delimiter }: Settings) {
    this.#codec = codecFor(encoding);
    this.#delimiter = delimiterIn(this.#codec, delimiter);
  }

  /** The offset of the first line that passes `test`, of those that start before `end`. */
  *find(
    position: number,
    end: number,
    isLineStart: boolean,
    test: (text: string) => boolean,
    undecoded?: "undecoded",
  ): Task<number | undefined> {
    const [delimiter, codec] = [this.#delimiter, this.#codec];
    const { length } = delimiter.bytes;
    position -= position % codec.unit;
    for (let size = FIRST_READ; position < end; size = BLOCK) {
      const bytes = yield* readRange(this.file, position, position + size);
      const passes = (start: number, stop: number) =>
        isLineStart && test(undecoded ? "" : codec.decode(bytes.subarray(start, stop)));
      let start = 0;
      for (let at; position + start < end && (at = delimiter.next(bytes, start)) >= 0;) {
        if (passes(start, at)) return position + start;
        [start, isLineStart] = [at + length, true];
      }
      const isLast = bytes.length < size;
      const isWhole = isLast || (start === 0 && size === BLOCK);
      if (isWhole && start < bytes.length && position + start < end) {
        if (passes(start, bytes.length)) return position + start;
        [start, isLineStart] = [size - length, false];
      }
      if (isLast) return;
      position += start;
      yield;
    }
  }

  /** Passes the blocks whose last line with a time has one before `goal`, and says where that ends. */
  *skip(position: number, timeOf: (text: string) => number, goal: number): Task<number> {
    const [delimiter, codec] = [this.#delimiter, this.#codec];
    const { length } = delimiter.bytes;
    for (;; yield) {
      const bytes = yield* readRange(this.file, position, position + BLOCK);
      const last = delimiter.previous(bytes, bytes.length);
      let time = NaN;
      for (let end = last; end > 0 && Number.isNaN(time);) {
        const before = delimiter.previous(bytes, end);
        time = timeOf(codec.decode(bytes.subarray(before < 0 ? 0 : before + length, end)));
        end = before;
      }
      if (bytes.length < BLOCK || last < 0 || time >= goal) return position;
      position += last + length;
    }
  }
}
