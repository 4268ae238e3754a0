import { CUT_SHORT, Damage, type Decoding, SOUND } from "./decoder.ts";
import { inflate, type Inflated } from "./inflate.ts";
import { type Input, viewOf } from "./input.ts";

const HEADER = 10;
const TRAILER = 8;
/** Deflate expands at most this many times. */
const MAX_RATIO = 1032;
/** The most content that gzip and zlib put in one block. */
const MAX_BLOCK = 2 ** 15 * 258;

export function gzip(input: Input): Decoding {
  return input.members(member);
}

/** The same stream as gzip's, with less around it. */
export function* zlib(input: Input): Decoding {
  yield* input.members(function* () {
    if (!(yield* inflate(input, "zlib")).whole) throw new Damage(CUT_SHORT);
  });
}

function* member(input: Input): Decoding {
  const start = input.position;
  const inflated = yield* inflate(input, "gzip");
  if (inflated.whole) return;
  const size = input.position - start;
  if (size > HEADER) {
    input.position -= TRAILER;
    if (!isMerelyCut(input.take(TRAILER), size, inflated)) {
      throw new Damage("is cut short or corrupt");
    }
    yield SOUND;
  }
  throw new Damage(CUT_SHORT);
}

/**
 * A flipped bit can make the decoder miss the end of the stream and run out of input, just as a cut
 * does. But then the file still ends in a trailer, whose length is off by about a block at most, or
 * is that of a short member after this one. After a cut, the `last` bytes are as good as random.
 */
function isMerelyCut(last: Uint8Array, size: number, { length, crc }: Inflated): boolean {
  const word = (offset: number) => viewOf(last).getUint32(offset, true);
  const cutInTrailer = [1, 2, 3, 4].some((offset) => word(offset) === crc);
  if (cutInTrailer && crc !== 0) return true;

  const slack = Math.min(size * MAX_RATIO, MAX_BLOCK);
  const isLength = (stated: number) => {
    // The trailer holds the length modulo 2 ** 32.
    const error = (stated - length) | 0;
    return stated <= slack || (Math.abs(error) <= slack && length + error >= 0);
  };
  // Zeros at the end may be padding.
  const end = last.findLastIndex((byte) => byte !== 0) + 1;
  return ![1, 2, 3, 4].some((offset) => offset + 4 >= end && isLength(word(offset)));
}
