const NOTHING = new Uint8Array(0);
/** Shared by all files, so that thousands with half a line each do not keep a block each. */
const joinBuffer = new Uint8Array(128 * 1024);

/** The bytes that are waiting for the rest of their line or character. */
export class Backlog {
  #buffer: Uint8Array = NOTHING;
  length = 0;

  /** The backlog followed by `bytes`. Valid until the next call to any backlog. */
  joined(bytes: Uint8Array = NOTHING): Uint8Array {
    if (this.length === 0) return bytes;
    const length = this.length + bytes.length;
    if (length > this.#buffer.length) {
      const larger = length <= joinBuffer.length ? joinBuffer : new Uint8Array(2 * length);
      larger.set(this.#buffer.subarray(0, this.length));
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, this.length);
    return this.#buffer.subarray(0, length);
  }

  /** Keeps what `joined` gave from `start` on. `more` says that a long line is still coming. */
  keep(data: Uint8Array, start: number, more = false): void {
    const isOwn = data.buffer === this.#buffer.buffer && this.#buffer !== joinBuffer;
    this.length = data.length - start;
    if (!isOwn || (start > 0 && !more)) this.#buffer = this.length ? data.slice(start) : NOTHING;
    else if (start > 0) this.#buffer.copyWithin(0, start, data.length);
  }
}
