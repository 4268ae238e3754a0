// A tar archive is a layer within a compressed file, or on its own.

import { CORRUPT, CUT_SHORT, Damage, type Decoding, SEVERAL_FILES, SOUND } from "./decoder.ts";
import { isTar, RECORD } from "./format.ts";
import type { Input } from "./input.ts";

const [SIZE, TYPE] = [124, 156];
const FILES = "\x0007";
const SPARSE = "S";

/** For an archive that is not compressed. It has no checksum of its content. */
export function* asItIs(input: Input): Decoding {
  for (let length; (length = input.peek().length) > 0;) yield input.take(length);
  yield SOUND;
}

/** Gives the one file of a tar archive, and any other content as it is. */
export function* untarred(content: Decoding): Decoding {
  const archive = new Archive();
  try {
    for (const step of content) {
      if (step === SOUND) yield* archive.settle();
      yield* step instanceof Uint8Array ? archive.take(step) : [step];
    }
  } catch (error) {
    // Even a few bytes say whose damaged copy it is.
    if (error instanceof Damage) yield* archive.settle();
    throw error;
  }
  archive.end();
}

class Archive {
  /** Not known before the first record is complete. */
  #isTar?: boolean;
  readonly #header = new Uint8Array(RECORD);
  #filled = 0;
  /** What is left of the present entry: to give, and then to skip. */
  #wanted = 0;
  #skipped = 0;
  #files = 0;
  #hasEnded = false;

  *take(piece: Uint8Array): Decoding {
    const cut = (length: number) => {
      const part = piece.subarray(0, length);
      piece = piece.subarray(length);
      return part;
    };
    while (piece.length > 0 && this.#isTar !== false) {
      if (this.#wanted > 0) {
        const part = cut(this.#wanted);
        this.#wanted -= part.length;
        yield part;
      } else if (this.#skipped > 0) this.#skipped -= cut(this.#skipped).length;
      else yield* this.#addToHeader(cut(RECORD - this.#filled));
    }
    yield piece;
  }

  /** Content that ends within the first record is no archive. An empty member says nothing yet. */
  *settle(): Decoding {
    if (this.#isTar !== undefined || this.#filled === 0) return;
    this.#isTar = false;
    yield this.#header.subarray(0, this.#filled);
  }

  end(): void {
    if (this.#isTar && !this.#hasEnded) throw new Damage(CUT_SHORT);
  }

  *#addToHeader(part: Uint8Array): Decoding {
    const header = this.#header;
    header.set(part, this.#filled);
    if ((this.#filled += part.length) < RECORD) return;
    if (!this.#isTar && !isTar(header)) return yield* this.settle();
    [this.#isTar, this.#filled] = [true, 0];
    this.#hasEnded = !header.some(Boolean);
    if (this.#hasEnded) return;
    const [type, size] = [String.fromCharCode(header[TYPE]), sizeIn(header)];
    if (!isTar(header) || Number.isNaN(size)) throw new Damage(CORRUPT);
    if (type === SPARSE) throw new Damage("holds a sparse file, which Spoor cannot read");
    this.#wanted = FILES.includes(type) ? size : 0;
    this.#skipped = Math.ceil(size / RECORD) * RECORD - this.#wanted;
    if (this.#wanted > 0 && ++this.#files > 1) throw new Damage(SEVERAL_FILES);
  }
}

/** Octal digits, or from 8 GiB on a binary number after a mark. */
function sizeIn(header: Uint8Array): number {
  const field = header.subarray(SIZE, SIZE + 12);
  if (field[0] === 0x80) return field.subarray(1).reduce((sum, byte) => sum * 256 + byte, 0);
  return parseInt(String.fromCharCode(...field), 8);
}
