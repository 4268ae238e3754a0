// deno-lint-ignore-file no-control-regex

const MAGIC = {
  gzip: /^\x1f\x8b/,
  // The second is a skippable frame, with which pzstd begins.
  zstd: /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/,
  zip: /^PK(\x03\x04|\x05\x06)/,
  // "BZh9" could begin a line, so the mark of a block or of the end must follow.
  bzip2: /^BZh[1-9](1AY&SY|\x17\x72\x45\x38\x50\x90)/,
  xz: /^\xfd7zXZ\x00/,
  // In UTF-8, the last may begin a character.
  zlib: /^\x78([\x01\x9c]|\xda[^\x80-\xbf])/,
  lz4: /^(\x04\x22\x4d\x18|\x02\x21\x4c\x18)/,
  lzip: /^LZIP[\x00\x01]/,
  lzma: /^\x5d\x00\x00..\xff{5}/s,
  lzop: /^\x89LZO\x00\r\n\x1a\n/,
  "7z": /^7z\xbc\xaf\x27\x1c/,
  rar: /^Rar!\x1a\x07/,
  snappy: /^\xff\x06\x00\x00sNaPpY/,
  compress: /^\x1f\x9d/,
};

/** A kind of compressed file or archive. Spoor reads some, and names the others. */
export type Format = keyof typeof MAGIC | "tar";

/** A tar archive is made of records of this size. */
export const RECORD = 512;
const USTAR = 257;
const LONGEST_MAGIC = 10;

/** The format of a file that begins with `first`, unless it is a plain one. That takes a `RECORD`. */
export function formatOf(first: Uint8Array): Format | undefined {
  if (isTar(first)) return "tar";
  const text = String.fromCharCode(...first.subarray(0, LONGEST_MAGIC));
  return (Object.keys(MAGIC) as (keyof typeof MAGIC)[]).find((format) => MAGIC[format].test(text));
}

export function isTar(header: Uint8Array): boolean {
  return header[USTAR] === "u".charCodeAt(0) &&
    /^ustar(\x0000| {2}\x00)/.test(String.fromCharCode(...header.subarray(USTAR, USTAR + 8)));
}
