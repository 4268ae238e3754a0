/** How many bytes are remembered of a generation's head, and of its witness. */
export const SAMPLE = 512;
const LF = 10;

/** A stretch of a file, remembered by its hash. */
export interface Sample {
  start: number;
  end: number;
  hash: number;
}

/** Stands for a generation's content, under any name and in any container. */
export interface Fingerprint {
  /** The first bytes, after any hole. */
  head: Sample;
  /** Stands in for the head in a copy that was taken before the head was complete. */
  firstLine: Sample;
  /**
   * Does so if the first is a header. It is what the head has of that line. After a longer first
   * line, it is the start of the next that has been read.
   */
  secondLine?: Sample;
  /** The last bytes that were seen. */
  witness: Sample;
  /** The middle of a long line may be all alike. If the witness lies in one, this is its start. */
  lineStart?: Sample;
  /** The first line is too long for the head, and a further one has been seen. */
  hasLines?: boolean;
}

/**
 * How a file compares with what was seen of a generation. A `shorter` one has its head, and a `stub`
 * ends within the head, so that at most its first two lines speak for it.
 */
export type Fit = "same" | "longer" | "shorter" | "stub" | "other";

/** A 52-bit hash. Checkpoints store it, so it can never change. */
export function hash(bytes: Uint8Array): number {
  let low = 0x811c9dc5;
  let high = bytes.length;
  for (let i = 0; i < bytes.length; i++) {
    low = Math.imul(low ^ bytes[i], 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ low, 0x9e3779b1);
  }
  return (high >>> 0) * 2 ** 20 + (low >>> 12);
}

export function sampleOf(bytes: Uint8Array, start: number): Sample {
  return { start, end: start + bytes.length, hash: hash(bytes) };
}

/** The fingerprint of a file that has `bytes` at `start`, and nothing but NULs before. */
export function fingerprintOf(bytes: Uint8Array, start: number): Fingerprint {
  const first = bytes.subarray(0, SAMPLE);
  const head = sampleOf(first, start);
  const lineEnd = first.indexOf(LF) + 1;
  if (lineEnd === 0 || lineEnd === first.length) return { head, firstLine: head, witness: head };
  const firstLine = sampleOf(first.subarray(0, lineEnd), start);
  const next = first.subarray(lineEnd, first.indexOf(LF, lineEnd) + 1 || first.length);
  return { head, firstLine, secondLine: sampleOf(next, start + lineEnd), witness: head };
}

/** Whether `bytes`, read at `position`, contain `sample`. */
export function contains(bytes: Uint8Array, position: number, sample: Sample): boolean {
  return position <= sample.start && position + bytes.length >= sample.end &&
    hash(bytes.subarray(sample.start - position, sample.end - position)) === sample.hash;
}

/** Whether a fit shows all that was seen of the generation. */
export function isWhole(fit: Fit): boolean {
  return fit === "same" || fit === "longer";
}

export function lengthOf(print: Fingerprint | undefined): number {
  return print?.witness.end ?? 0;
}

/** Equal for files of equal content. */
export function keyOf({ head, witness }: Fingerprint): string {
  return `${witness.end}-${witness.hash}-${head.hash}`;
}

/** Whether a file with the print `own` is known to have just the content of `print`, unread. */
export function isSameContent(own: Fingerprint, print: Fingerprint): boolean {
  return !print.lineStart && keyOf(own) === keyOf(print);
}

export function isSameSample(a: Sample, b: Sample): boolean {
  return a.start === b.start && a.end === b.end && a.hash === b.hash;
}

/** Whether two samples of the same stretch show different bytes. */
export function clash(a: Sample, b: Sample): boolean {
  return a.start === b.start && a.end === b.end && a.hash !== b.hash;
}

/** The later of two fingerprints of one generation, which keeps a head that lies after a hole. */
export function extended(known: Fingerprint | undefined, seen: Fingerprint): Fingerprint {
  if (!known) return seen;
  if (lengthOf(seen) === lengthOf(known) && seen.hasLines) return withLines(known);
  if (lengthOf(seen) <= lengthOf(known)) return known;
  if (known.head.start !== seen.head.start) return { ...known, witness: seen.witness };
  if (!known.hasLines) return seen;
  return { ...seen, secondLine: seen.secondLine ?? known.secondLine, hasLines: true };
}

/** Whether no more was seen than one line, or a part of it. */
export function isOneLine({ firstLine, witness }: Fingerprint): boolean {
  return firstLine.end === witness.end;
}

/** Whether it has only one line, as far as its samples have shown. */
export function mayBeHeader(print: Fingerprint): boolean {
  return isOneLine(print) || (print.firstLine.end - print.head.start === SAMPLE && !print.hasLines);
}

/** Whether nothing was seen, or no more than what may be a header. */
export function isLineless(print: Fingerprint | undefined): boolean {
  return !print || mayBeHeader(print);
}

/** Whether the start of a generation, as a copy had it, reaches beyond the first line. */
export function isPastHeader(start: Fingerprint, print: Fingerprint | undefined): boolean {
  return !mayBeHeader(start) || lengthOf(start) > (print?.secondLine?.start ?? Infinity);
}

/** A fingerprint whose last bytes are now `last`, which end at `end`. */
export function witnessed(print: Fingerprint, last: Uint8Array, end: number): Fingerprint {
  const next = { ...print, witness: sampleOf(last, end - last.length) };
  if (next.lineStart && last.includes(LF)) next.lineStart = undefined;
  return withLinesOf(next, last);
}

/** The start of the last line of `bytes`, read at `position`, if that is longer than a sample. */
export function lineStartIn(bytes: Uint8Array, position: number): Sample | undefined {
  const line = bytes.lastIndexOf(LF) + 1;
  if ((line > 0 || position === 0) && line + SAMPLE < bytes.length) {
    return sampleOf(bytes.subarray(line, line + SAMPLE), position + line);
  }
}

/** Notes if some of a generation's bytes show it to have more than one line. */
export function withLinesOf(print: Fingerprint, bytes: Uint8Array): Fingerprint {
  // Two bytes, since that is what a line end takes in UTF-16.
  return mayBeHeader(print) && bytes.subarray(0, -2).includes(LF) ? withLines(print) : print;
}

/** For a generation that is known to have more than one line. */
function withLines(print: Fingerprint): Fingerprint {
  return mayBeHeader(print) && !isOneLine(print) ? { ...print, hasLines: true } : print;
}

/** Notes what a block, read at `position`, shows of the lines after a first that fills the head. */
export function withBlockRead(
  known: Fingerprint,
  bytes: Uint8Array,
  position: number,
): Fingerprint {
  const print = withLinesOf(known, bytes);
  if (print.secondLine || !print.hasLines) return print;
  const start = bytes.indexOf(LF) + 1;
  const rest = bytes.subarray(start, start + SAMPLE);
  const line = rest.subarray(0, rest.indexOf(LF) + 1 || SAMPLE);
  const isWhole = start > 0 && (line.at(-1) === LF || line.length === SAMPLE);
  return isWhole ? { ...print, secondLine: sampleOf(line, position + start) } : print;
}

/** False if a file's `opening` shows at once that it has nothing of the content of `print`. */
export function mayShareStart(opening: Fingerprint | undefined, print: Fingerprint): boolean {
  if (!opening || clash(opening.head, print.head)) return false;
  return isSameSample(opening.firstLine, print.firstLine) || isOneLine(print) ||
    opening.head.start !== print.head.start ||
    (isOneLine(opening) && opening.head.end < print.firstLine.end);
}
