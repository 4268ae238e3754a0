import { type Decoding, unreadable } from "./decoder.ts";
import type { Format } from "./format.ts";
import { gzip } from "./gzip.ts";
import type { Input } from "./input.ts";

const DECODERS: { [format in Format]?: (input: Input) => Decoding } = { gzip };

export function* decode(input: Input, format: Format): Decoding {
  const decoder = DECODERS[format];
  if (!decoder) throw unreadable(format);
  yield* decoder(input);
}
