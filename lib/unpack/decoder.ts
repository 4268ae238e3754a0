/** A decoder's word that all the content it has given so far may be delivered. */
export const SOUND = Symbol("sound");

/** A decoder's word that it has worked long enough for one call. */
export const PAUSE = Symbol("pause");

/**
 * A decoder at work. It yields the content in pieces, which it does not write to again, and any
 * promise that it cannot go on without. It throws `Damage` at the first fault of the file.
 */
export type Decoding<T = void> = Generator<
  Uint8Array | typeof SOUND | typeof PAUSE | Promise<unknown>,
  T,
  void
>;

/** The usual size of a piece, of content and of input alike. */
export const PIECE = 64 * 1024;

/** A fault of the file. Its message completes the sentence "app.log.2.gz ...". */
export class Damage extends Error {}

export const CUT_SHORT = "is cut short";
export const CORRUPT = "is corrupt";
/** There is no telling which is the log. */
export const SEVERAL_FILES = "holds more than one file";
export const BAD_CHECKSUM = "fails its checksum";

export function unreadable(method: string): Damage {
  return new Damage(`is compressed with ${method}, which Spoor cannot read`);
}
