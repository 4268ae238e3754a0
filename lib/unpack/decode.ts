import { bzip2 } from "./bzip2.ts";
import { type Decoding, unreadable } from "./decoder.ts";
import type { Format } from "./format.ts";
import { gzip, zlib } from "./gzip.ts";
import type { Input } from "./input.ts";
import { asItIs, untarred } from "./tar.ts";
import { xz } from "./xz.ts";
import { zip } from "./zip.ts";
import { zstd } from "./zstd.ts";

const DECODERS: { [format in Format]?: (input: Input) => Decoding } = {
  gzip,
  zstd,
  zip,
  bzip2,
  xz,
  zlib,
  tar: asItIs,
};

export function* decode(input: Input, format: Format): Decoding {
  const decoder = DECODERS[format];
  if (!decoder) throw unreadable(format);
  yield* untarred(decoder(input));
}
