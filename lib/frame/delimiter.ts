/** Finds a delimiter's bytes. `bytes` must start at the boundary of a code unit. */
export class Delimiter {
  /** The byte to search for: in UTF-16, not the NUL that half the text consists of. */
  readonly #key: number;

  constructor(readonly bytes: Uint8Array, readonly unit: number = 1) {
    this.#key = Math.max(0, bytes.findIndex((byte) => byte !== 0));
  }

  isAt(bytes: Uint8Array, at: number): boolean {
    if (at < 0 || at % this.unit !== 0) return false;
    for (let i = 0; i < this.bytes.length; i++) if (bytes[at + i] !== this.bytes[i]) return false;
    return true;
  }

  /** The first occurrence that starts at or after `from`, or -1. */
  next(bytes: Uint8Array, from: number): number {
    const key = this.#key;
    for (let at = from + key; (at = bytes.indexOf(this.bytes[key], at)) >= 0; at++) {
      if (this.isAt(bytes, at - key)) return at - key;
    }
    return -1;
  }

  /** The last occurrence that ends at or before `end`, or -1. */
  previous(bytes: Uint8Array, end: number): number {
    const key = this.#key;
    for (let at = end - this.bytes.length + key; at >= key; at--) {
      at = bytes.lastIndexOf(this.bytes[key], at);
      if (this.isAt(bytes, at - key)) return at - key;
    }
    return -1;
  }
}
