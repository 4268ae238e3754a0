import type { OpenFile } from "../host/file_system.ts";
import { CUT_SHORT, Damage, type Decoding, PAUSE, PIECE, SOUND } from "./decoder.ts";

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Most reads find a small file or its end, and a new buffer would cost more than they do. */
let scratch: Uint8Array | undefined;

/** A buffered cursor in a compressed file. */
export class Input {
  position = 0;
  readonly #file: OpenFile;
  #buffer: Uint8Array = new Uint8Array(0);
  #start = 0;

  constructor(file: OpenFile) {
    this.#file = file;
  }

  /** The bytes ahead: at least `least` of them, unless the file ends first. */
  peek(least = 1): Uint8Array {
    const offset = this.position - this.#start;
    if (offset >= 0 && offset + least <= this.#buffer.length) return this.#buffer.subarray(offset);
    const buffer = least > PIECE ? new Uint8Array(least) : scratch ??= new Uint8Array(PIECE);
    this.#buffer = buffer.slice(0, this.#file.read(buffer, this.position));
    this.#start = this.position;
    return this.#buffer;
  }

  /** Moves past the next `length` bytes, which the file must have, and returns them. */
  take(length: number): Uint8Array {
    const bytes = this.peek(length).subarray(0, length);
    if (bytes.length < length) throw new Damage(CUT_SHORT);
    this.position += length;
    return bytes;
  }

  /** As `take(1)[0]`, but fast enough for every byte of a file. */
  byte(): number {
    const byte = this.#buffer[this.position - this.#start];
    if (byte === undefined) return this.take(1)[0];
    this.position++;
    return byte;
  }

  /** Decodes members that stand end to end, as `cat` leaves them. Zeros may follow each. */
  *members(member: (input: Input) => Decoding): Decoding {
    do {
      yield* member(this);
      yield SOUND;
    } while (yield* this.skipZeros());
  }

  /** Returns whether anything follows the zeros. */
  *skipZeros(): Decoding<boolean> {
    for (let bytes; (bytes = this.peek()).length > 0; yield PAUSE) {
      const zeros = bytes.findIndex((byte) => byte !== 0);
      this.position += zeros < 0 ? bytes.length : zeros;
      if (zeros >= 0) return true;
    }
    return false;
  }
}
