import { FUNCTION, wholeNumber } from "./check.ts";
import { checkSyncOptions, LineSource, type SyncOptions } from "./drive/line_source.ts";
import { type TimeReader, timeReader, type TimestampParser } from "./time/reader.ts";

/** The options of {@linkcode FileListener}. */
export interface FileListenerOptions extends SyncOptions {
  /**
   * How many lines the buffer keeps. The oldest make room.
   * @default {Infinity}
   */
  maxLines?: number;
  /**
   * How many of the last lines to take when the file is first seen.
   * @default {all}
   */
  initialLines?: number;
  /**
   * Finds a line's time. A line without one gets the last time seen, else the present.
   * @default {the formats that `timestamps` knows}
   */
  parser?: TimestampParser;
}

/** A line in the buffer of a {@linkcode FileListener}. */
export interface TimedLine {
  /** The line's own time, else the last one seen, else when it was read. */
  timestamp: Date;
  /** The whole line. */
  text: string;
}

/**
 * Keeps a log's latest lines in a rolling buffer, which rotation does not clear. The file need
 * not exist yet.
 *
 * @example
 * ```ts
 * import { FileListener } from "@spoor/spoor";
 *
 * const listener = new FileListener("app.log", { maxLines: 100, initialLines: 10 });
 * listener.tick();
 * for (const { timestamp, text } of listener.lines()) console.log(timestamp, text);
 * listener.close();
 * ```
 */
export class FileListener implements Disposable {
  readonly #source: LineSource;
  readonly #maxLines: number;
  readonly #times: TimeReader;
  #lastTime?: number;
  #lines: TimedLine[] = [];

  /** Takes note of the file. Lines are read by {@linkcode FileListener.tick}. */
  constructor(path: string | URL, options: FileListenerOptions = {}) {
    checkSyncOptions(options, {
      maxLines: wholeNumber(1),
      initialLines: wholeNumber(0),
      parser: FUNCTION,
    });
    const { maxLines = Infinity, initialLines, parser, ...rest } = options;
    this.#maxLines = maxLines;
    this.#times = timeReader({ parser });
    const from = initialLines === undefined ? "start" : { lastLines: initialLines };
    this.#source = new LineSource(path, from, false, rest);
  }

  /** Reads what is new into the buffer. */
  tick(): void {
    this.#source.read((text) => {
      const time = this.#times.timeOf(text);
      if (!Number.isNaN(time)) this.#lastTime = time;
      const timestamp = new Date(this.#lastTime ?? Date.now());
      if (this.#lines.push({ timestamp, text }) >= 2 * this.#maxLines) this.#lines = this.lines();
    });
  }

  /** The buffer's lines, oldest first. */
  lines(): TimedLine[] {
    return this.#lines.slice(-this.#maxLines);
  }

  /** Returns the buffer's lines and empties it. */
  drain(): TimedLine[] {
    return this.#lines.splice(0).slice(-this.#maxLines);
  }

  /** Releases the file. The buffer stays as it is. */
  close(): void {
    this.#source.close();
  }

  /** Closes the listener at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }
}
