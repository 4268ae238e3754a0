/** One text encoding, with what it takes to keep byte offsets exact. */
export interface Codec {
  readonly label: string;
  /** The bytes in a code unit. Characters and delimiters start at multiples of it. */
  readonly unit: 1 | 2;
  /** Decodes whole characters. Invalid bytes become U+FFFD, and a byte order mark is kept. */
  decode(bytes: Uint8Array): string;
  /** The length of `bytes` without an unfinished last character. */
  wholeLength(bytes: Uint8Array): number;
  /** How many of the first bytes are the tail of an earlier character. */
  strayLength(bytes: Uint8Array): number;
  /** Throws if `delimiter` cannot be found by its bytes alone in this encoding. */
  encodeDelimiter(delimiter: string): Uint8Array;
  /** The length of the byte order mark at the start of `bytes`, or 0. */
  markLength(bytes: Uint8Array): number;
}

const isContinuation = (byte: number) => (byte & 0xc0) === 0x80;

function utf8(): Codec {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return {
    label: "utf-8",
    unit: 1,
    decode: (bytes) => decoder.decode(bytes),
    wholeLength(bytes) {
      for (let back = 1; back <= Math.min(3, bytes.length); back++) {
        const byte = bytes[bytes.length - back];
        if (isContinuation(byte)) continue;
        const needed = byte > 0xf4 ? 1 : byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc2 ? 2 : 1;
        return needed > back ? bytes.length - back : bytes.length;
      }
      return bytes.length;
    },
    strayLength: (bytes) => [0, 1, 2].find((i) => !isContinuation(bytes[i])) ?? 3,
    encodeDelimiter: (delimiter) => new TextEncoder().encode(delimiter),
    markLength: (bytes) => bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0,
  };
}

function utf16(label: string): Codec {
  const decoder = new TextDecoder(label, { ignoreBOM: true });
  const high = label === "utf-16le" ? 1 : 0;
  return {
    label,
    unit: 2,
    decode: (bytes) => decoder.decode(bytes),
    wholeLength(bytes) {
      const even = bytes.length & ~1;
      return (bytes[even - 2 + high] & 0xfc) === 0xd8 ? even - 2 : even;
    },
    strayLength: (bytes) => (bytes[high] & 0xfc) === 0xdc ? 2 : 0,
    encodeDelimiter: (delimiter) =>
      Uint8Array.from(
        { length: delimiter.length * 2 },
        (_, i) => delimiter.charCodeAt(i >> 1) >> (i % 2 === high ? 8 : 0),
      ),
    markLength: (bytes) => bytes[high] === 0xfe && bytes[1 - high] === 0xff ? 2 : 0,
  };
}

function legacy(label: string): Codec {
  const decoder = new TextDecoder(label);
  const multiByte = /^(big5|euc|gb|iso-2022|shift)/.test(label);
  // Streaming keeps ISO-2022-JP's shift state, and avoids Node's shortcut that misreads 0x80-0x9f.
  const decode = (bytes: Uint8Array) =>
    decoder.decode(bytes, { stream: true }) + (label === "iso-2022-jp" ? "" : decoder.decode());
  return {
    label,
    unit: 1,
    decode,
    wholeLength(bytes) {
      for (let length = bytes.length; multiByte && length > bytes.length - 4; length--) {
        const probe = new TextDecoder(label);
        probe.decode(bytes.subarray(0, length), { stream: true });
        if (probe.decode() === "") return length;
      }
      return bytes.length;
    },
    strayLength: () => 0,
    encodeDelimiter(delimiter) {
      // Only control characters never occur inside a multi-byte character.
      const table = decode(Uint8Array.from({ length: multiByte ? 14 : 256 }, (_, byte) => byte));
      const bytes = Array.from(delimiter, (character) => table.indexOf(character));
      if (!bytes.includes(-1)) return Uint8Array.from(bytes);
      const takes = multiByte ? "control characters from NUL to CR" : "characters of that encoding";
      throw new TypeError(`with encoding "${label}", delimiter takes only ${takes}`);
    },
    markLength: () => 0,
  };
}

let sharedUtf8: Codec | undefined;

export function codecFor(encoding: string): Codec {
  const label = encoding === "utf-8" ? encoding : new TextDecoder(encoding).encoding;
  if (label === "utf-8") return sharedUtf8 ??= utf8();
  return label.startsWith("utf-16") ? utf16(label) : legacy(label);
}

export function isEncoding(label: unknown): boolean {
  try {
    return typeof label === "string" && Boolean(codecFor(label));
  } catch {
    return false;
  }
}

/** Picks the encoding for a file that begins with `first`. */
export function encodingOf(
  first: Uint8Array,
  { encoding, delimiter }: { encoding: string; delimiter?: string },
): string {
  const marked = first[0] === 0xff && first[1] === 0xfe
    ? "utf-16le"
    : first[0] === 0xfe && first[1] === 0xff && "utf-16be";
  // The label "utf-16" leaves the byte order to the mark.
  if (encoding !== "auto") return (/^utf-16$/i.test(encoding) && marked) || encoding;
  if (marked) return marked;
  if (delimiter?.includes("\0")) return "utf-8";
  // Digits, spaces and line ends give UTF-16 in any script many NULs, nearly all on one side.
  const sample = first.subarray(0, 512);
  const nuls = [0, 0];
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) nuls[at % 2]++;
  const evident = (side: number) =>
    nuls[side] >= Math.max(Math.min(2, sample.length >> 1), 1, sample.length / 12) &&
    nuls[side] > 8 * nuls[1 - side];
  return evident(1) ? "utf-16le" : evident(0) ? "utf-16be" : "utf-8";
}

/** Where the first invalid sequence in `bytes` starts, or -1 if there is none. */
export function firstInvalid(codec: Codec, bytes: Uint8Array): number {
  const isValid = (length: number, stream: boolean) => {
    try {
      new TextDecoder(codec.label, { fatal: true }).decode(bytes.subarray(0, length), { stream });
      return true;
    } catch {
      return false;
    }
  };
  if (isValid(bytes.length, false)) return -1;
  let [good, bad] = [0, bytes.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >>> 1;
    if (isValid(middle, true)) good = middle;
    else bad = middle;
  }
  return codec.wholeLength(bytes.subarray(0, good));
}

/** The text of a whole file, in the encoding that its first bytes show. */
export function decodeFile(bytes: Uint8Array): string {
  const codec = codecFor(encodingOf(bytes, { encoding: "auto" }));
  return codec.decode(bytes.subarray(codec.markLength(bytes)));
}
