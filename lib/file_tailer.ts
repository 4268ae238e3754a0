import { checkSyncOptions, LineSource, type SyncOptions } from "./drive/line_source.ts";
import { FILE_CHECKS, type From } from "./options.ts";

/** The options of {@linkcode FileTailer.open}. */
export interface FileTailerOptions extends SyncOptions {
  /**
   * Where to start.
   * @default {"end"}
   */
  from?: From;
}

/**
 * Reads a log's new lines when asked to, through the same rotations as `follow`.
 *
 * @example
 * ```ts
 * import { FileTailer } from "@spoor/spoor";
 *
 * const tailer = FileTailer.open("app.log");
 * for (const line of tailer.readNewLines()) console.log(line);
 * tailer.close();
 * ```
 */
export class FileTailer implements Disposable {
  readonly #source: LineSource;
  #lines: string[] = [];

  private constructor(source: LineSource) {
    this.#source = source;
  }

  /** Starts at the end of the file. Throws if it cannot be opened. */
  static open(path: string | URL, options: FileTailerOptions = {}): FileTailer {
    checkSyncOptions(options, { from: FILE_CHECKS.from });
    return new FileTailer(new LineSource(path, options.from ?? "end", true, options));
  }

  /** The complete lines since the last call. There are none while the path is missing. */
  readNewLines(): string[] {
    this.#source.read((text) => this.#lines.push(text));
    return this.#lines.splice(0);
  }

  /** Releases the file. No further line is read. */
  close(): void {
    this.#source.close();
  }

  /** Closes the tailer at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }
}
