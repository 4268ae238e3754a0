import { bzip2 } from "./bzip2.ts";
import { type Decoding, unreadable } from "./decoder.ts";
import type { Format } from "./format.ts";
import { gzip } from "./gzip.ts";
import type { Input } from "./input.ts";
import { xz } from "./xz.ts";
import { zip } from "./zip.ts";
import { zstd } from "./zstd.ts";

const DECODERS: { [format in Format]?: (input: Input) => Decoding } = {
  gzip,
  zstd,
  zip,
  bzip2,
  xz,
};

export function* decode(input: Input, format: Format): Decoding {
  const decoder = DECODERS[format];
  if (!decoder) throw unreadable(format);
  yield* decoder(input);
}
