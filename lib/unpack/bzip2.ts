import { BAD_CHECKSUM, CORRUPT, Damage, type Decoding, PAUSE, PIECE, SOUND } from "./decoder.ts";
import type { Input } from "./input.ts";
import { lazy } from "./lazy.ts";

/** Returns the next `count` bits. `null` asks to skip to the end of the byte. */
type Bits = (count: number | null) => number;

interface Bunzip {
  /** Returns the size of a block, in units of 100,000. */
  header(bits: Bits): number;
  /** Decodes and checks a block. Returns the stream's CRC so far, or `null` at its checked end. */
  decompress(
    bits: Bits,
    write: (byte: number) => void,
    scratch: Int32Array,
    size: number,
    crc: number,
  ): number | null;
}

// The decoder alone, without the Node stream around it.
const library = lazy(async () => (await import("unbzip2-stream/lib/bzip2.js")).default as Bunzip);

export function bzip2(input: Input): Decoding {
  return input.members(stream);
}

function* stream(input: Input): Decoding {
  const lib = yield* library();
  const bits = bitsOf(input);
  const scratch = new Int32Array(100_000 * orDamage(() => lib.header(bits)));
  for (let crc: number | null = 0; crc !== null; yield PAUSE) {
    const pieces: Uint8Array[] = [];
    let piece = new Uint8Array(PIECE);
    let length = 0;
    const write = (byte: number) => {
      piece[length++] = byte;
      if (length < PIECE) return;
      pieces.push(piece);
      piece = new Uint8Array(PIECE);
      length = 0;
    };
    crc = orDamage(() => lib.decompress(bits, write, scratch, scratch.length, crc!));
    yield* pieces;
    yield piece.subarray(0, length);
    yield SOUND;
  }
}

/** Takes no byte before it is needed, so that `input` ends up just after the stream. */
function bitsOf(input: Input): Bits {
  let byte = 0;
  let left = 0;
  return (count) => {
    let value = 0;
    for (let wanted = count ?? left; wanted > 0;) {
      if (left === 0) [byte, left] = [input.byte(), 8];
      const taken = Math.min(wanted, left);
      wanted -= taken;
      left -= taken;
      value = value << taken | byte >> left & (1 << taken) - 1;
    }
    return value;
  };
}

/** The library reads the file from within, and the file's errors are not damage. */
function orDamage<T>(decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (!(error instanceof Error) || error.name !== "Bzip2Error") throw error;
    throw new Damage(/crc/.test(error.message) ? BAD_CHECKSUM : CORRUPT);
  }
}
