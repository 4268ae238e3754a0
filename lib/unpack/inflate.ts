import { Z_NO_FLUSH, Z_OK, Z_STREAM_END, zlibInflate, zlibInflateInit2, ZStream } from "pako";
import { BAD_CHECKSUM, CORRUPT, Damage, type Decoding, PIECE } from "./decoder.ts";
import type { Input } from "./input.ts";

/** zlib's `windowBits` also say what is wrapped around the deflate stream. */
const WINDOW_BITS = { gzip: 31, zlib: 15, raw: -15 };

/** A file is often opened only for its first lines. */
const FIRST_PIECE = 1024;
/** Serves all streams, since each keeps a window of its own. */
let output: Uint8Array<ArrayBuffer> | undefined;

export interface Inflated {
  /** False if the file ended before the stream did. */
  whole: boolean;
  length: number;
  /** The CRC-32 of the content, of a gzip stream only. */
  crc: number;
}

/** Inflates one stream, and leaves `input` just after it. */
export function* inflate(input: Input, wrapper: keyof typeof WINDOW_BITS): Decoding<Inflated> {
  const stream = new ZStream();
  zlibInflateInit2(stream, WINDOW_BITS[wrapper]);
  stream.output = output ??= new Uint8Array(PIECE);
  for (let size = input.position === 0 ? FIRST_PIECE : PIECE;; size = PIECE) {
    stream.input = input.peek();
    stream.avail_in = stream.input.length;
    stream.avail_out = size;
    stream.next_in = stream.next_out = 0;
    const status = zlibInflate(stream, Z_NO_FLUSH);
    input.position += stream.next_in;
    yield stream.output.slice(0, stream.next_out);
    if (stream.msg) {
      throw new Damage(/(data|length) check/.test(stream.msg) ? BAD_CHECKSUM : CORRUPT);
    }
    if (status === Z_OK) continue;
    return { whole: status === Z_STREAM_END, length: stream.total_out, crc: stream.adler >>> 0 };
  }
}
