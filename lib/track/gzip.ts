import { Gunzip } from "fflate";
import type { FileInfo, OpenFile } from "../host/file_system.ts";
import { SAMPLE } from "./fingerprint.ts";
import { BLOCK, NOT_YET, readRange, type Task } from "./task.ts";

// Deflate expands at most 1032 times, so one slice inflates to no more than 8 MiB.
const SLICE = 8 * 1024;
const SLICES_PER_READ = 16;

/** Reads a gzip file as its content. Reading on is cheap; reading back starts over. */
export class GzipFile implements OpenFile {
  /** Set once the stream has turned out corrupt or cut short. The content ends there. */
  damaged = false;
  readonly #file: OpenFile;
  #inflater?: Gunzip;
  #consumed = 0;
  #ended = false;
  /** The inflated bytes from `#start` to `#end`. */
  #pieces: Uint8Array[] = [];
  #start = 0;
  #end = 0;

  constructor(file: OpenFile) {
    this.#file = file;
  }

  read(buffer: Uint8Array, position: number): number {
    if (!this.#inflater || position < this.#start) this.#rewind();
    for (let slices = 0;; slices++) {
      while (this.#pieces.length > 0 && this.#start + this.#pieces[0].length < position - SAMPLE) {
        this.#start += this.#pieces.shift()!.length;
      }
      if (this.#ended || this.#end >= position + buffer.length) break;
      if (slices === SLICES_PER_READ || (slices > 0 && this.#end < position)) return NOT_YET;
      this.#inflateSlice();
    }
    let count = 0;
    let skip = position - this.#start;
    for (const piece of this.#pieces) {
      const wanted = piece.subarray(skip, skip + buffer.length - count);
      buffer.set(wanted, count);
      count += wanted.length;
      skip = Math.max(0, skip - piece.length);
    }
    return count;
  }

  /** Inflates to the end. */
  *length(): Task<number> {
    while (!this.#ended) {
      yield* readRange(this, this.#end + 1, this.#end + 1);
      if (this.#end > BLOCK) yield;
    }
    return this.#end;
  }

  stat(): FileInfo {
    return this.#file.stat();
  }

  close(): void {
    this.#file.close();
  }

  #rewind(): void {
    this.#pieces = [];
    this.#consumed = this.#start = this.#end = 0;
    this.#ended = this.damaged = false;
    this.#inflater = new Gunzip((piece) => {
      if (piece.length > 0) this.#pieces.push(piece);
      this.#end += piece.length;
    });
  }

  #inflateSlice(): void {
    const slice = new Uint8Array(SLICE);
    const count = this.#file.read(slice, this.#consumed);
    this.#consumed += count;
    this.#ended = count === 0;
    try {
      this.#inflater!.push(slice.subarray(0, count), this.#ended);
    } catch {
      this.damaged = this.#ended = true;
    }
  }
}
