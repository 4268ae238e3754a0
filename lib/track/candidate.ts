import { isForbidden, isMissing } from "../host/errors.ts";
import type { FileInfo, FileSystem, OpenFile } from "../host/file_system.ts";
import { type Fingerprint, type Fit, fit, isPrefix, takeFingerprint } from "./fingerprint.ts";
import { GzipFile } from "./gzip.ts";
import { isCompressed } from "./names.ts";
import type { Task } from "./task.ts";

const CHEAP_TO_INFLATE = 16 * 1024;

/** Thrown when names change under a look at them. The remedy is to look again. */
export class Unsettled extends Error {}

/** Opens the file that `info` describes, and not whatever has taken its name since. */
export function openSame(fs: FileSystem, path: string, info: FileInfo): OpenFile {
  let file: OpenFile | undefined;
  try {
    file = fs.open(path);
    if (file.stat().id === info.id) return file;
    throw new Unsettled();
  } catch (error) {
    file?.close();
    throw isMissing(error) ? new Unsettled() : error;
  }
}

export function openCopy(fs: FileSystem, path: string, info: FileInfo): OpenFile {
  const file = openSame(fs, path, info);
  return path.endsWith(".gz") ? new GzipFile(file) : file;
}

/** A file beside the log that may hold one of its generations. */
export class Candidate {
  /** The log's name shows that this is a copy of it. */
  unmistakable = false;
  /** The name's numbering scheme and counter, if it has them. */
  scheme?: string;
  counter?: number;
  /** The live file begins with all of it: a copy whose truncation has not happened yet. */
  copiesLive = false;
  /** Why its content is out of reach, as far as is known. */
  unreadable?: "forbidden" | "format";
  #file?: OpenFile;

  constructor(readonly fs: FileSystem, readonly path: string, readonly info: FileInfo) {
    if (this.compressed && !path.endsWith(".gz")) this.unreadable = "format";
  }

  get compressed(): boolean {
    return isCompressed(this.path);
  }

  /** Whether it takes long to get to the end of its content. */
  get isCostly(): boolean {
    return this.compressed && this.info.size > CHEAP_TO_INFLATE;
  }

  /** Keeps the file open, so that it no longer matters what happens to its name. */
  hold(): OpenFile | undefined {
    try {
      if (!this.unreadable) this.#file ??= openCopy(this.fs, this.path, this.info);
    } catch (error) {
      if (!isForbidden(error)) throw error;
      this.unreadable = "forbidden";
    }
    return this.#file;
  }

  /** Gives away the handle, if one is held. */
  take(): OpenFile | undefined {
    const file = this.#file;
    this.#file = undefined;
    return file;
  }

  fit(print: Fingerprint): Task<Fit | undefined> {
    return this.#using((file) => fit(file, print));
  }

  fingerprint(overHole: boolean): Task<Fingerprint | undefined> {
    return this.#using((file) =>
      this.#sized(file, (size) => takeFingerprint(file, size, overHole))
    );
  }

  isPrefixOf(whole: OpenFile): Task<boolean | undefined> {
    return this.#using((file) => this.#sized(file, (size) => isPrefix(file, size, whole)));
  }

  /** Gives `work` the length of the content, or 0 if that is costly. */
  *#sized<T>(file: OpenFile, work: (size: number) => Task<T>): Task<T> {
    if (!(file instanceof GzipFile)) return yield* work(this.info.size);
    return yield* work(this.isCostly ? 0 : yield* file.length());
  }

  *#using<T>(work: (file: OpenFile) => Task<T>): Task<T | undefined> {
    const wasHeld = this.#file !== undefined;
    const file = this.hold();
    if (!file) return;
    try {
      const result = yield* work(file);
      if (!result && file instanceof GzipFile && file.damaged) this.unreadable = "format";
      return result;
    } finally {
      if (!wasHeld) this.take()?.close();
    }
  }
}
