import type { FileInfo, OpenFile } from "../host/file_system.ts";
import { decode } from "./decode.ts";
import type { Format } from "./format.ts";
import { Input } from "./input.ts";
import { Pass, type Unfinished, type Verdict } from "./pass.ts";

export { NOT_YET, type Verdict, WAITING } from "./pass.ts";

/**
 * A compressed file, read as its content. Only `read` and `verify` read the file, and its errors
 * pass through them; the next call then starts over. gzip never answers `WAITING`.
 *
 * An end that has been met stays the end, so a file that has grown needs a new `Unpacked`.
 */
export class Unpacked implements OpenFile {
  readonly #file: OpenFile;
  readonly #format: Format;
  #pass?: Pass;
  #verdict?: Verdict;
  #closed = false;

  constructor(file: OpenFile, format: Format) {
    this.#file = file;
    this.#format = format;
  }

  /**
   * Fills `buffer` with content that is not yet verified. Returns the count, which is short only at
   * the end or at damage, or `NOT_YET` or `WAITING`. Reading on is cheap, also from 1 KiB before
   * the last read; reading further back starts over.
   */
  read(buffer: Uint8Array, position: number): number {
    if (this.#pass && position < this.#pass.start) this.#stop();
    return this.#advance(position + buffer.length, position) ?? this.#pass!.copy(buffer, position);
  }

  /** Decodes on to the end, and says how much of the content may be delivered. */
  verify(): Verdict | Unfinished {
    return this.#verdict ?? this.#advance(Infinity, Infinity) ?? this.#verdict!;
  }

  /** Describes the compressed file. */
  stat(): FileInfo {
    return this.#file.stat();
  }

  close(): void {
    this.#stop();
    this.#closed = true;
    this.#file.close();
  }

  #advance(goal: number, keep: number): Unfinished | undefined {
    if (this.#closed) throw Object.assign(new Error("the file is closed"), { code: "EBADF" });
    this.#pass ??= new Pass(decode(new Input(this.#file), this.#format));
    try {
      const unfinished = this.#pass.advance(goal, keep);
      this.#verdict ??= this.#pass.verdict;
      return unfinished;
    } catch (error) {
      this.#stop();
      throw error;
    }
  }

  #stop(): void {
    this.#pass?.stop();
    this.#pass = undefined;
  }
}
