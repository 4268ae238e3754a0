const NOTHING = new Uint8Array(0);
/** Shared by all files, so that thousands with half a line each do not keep a block each. */
const joinBuffer = new Uint8Array(128 * 1024);

/** A buffer this small is kept, since making one for each block shows in the profile. */
const SPARE = 512;

/** The bytes that are waiting for the rest of their line or character. */
export class Backlog {
  #buffer: Uint8Array = NOTHING;
  length = 0;

  /** The backlog followed by `bytes`. Valid until the next call to any backlog. */
  joined(bytes: Uint8Array = NOTHING): Uint8Array {
    if (this.length === 0) return bytes;
    const length = this.length + bytes.length;
    let target = this.#buffer;
    if (length > target.length) {
      target = length <= joinBuffer.length ? joinBuffer : new Uint8Array(2 * length);
      target.set(this.#buffer.subarray(0, this.length));
      if (target !== joinBuffer) this.#buffer = target;
    }
    target.set(bytes, this.length);
    return target.subarray(0, length);
  }

  /** Keeps what `joined` gave from `start` on. `more` says that a long line is still coming. */
  keep(data: Uint8Array, start: number, more: boolean): void {
    const length = this.length = data.length - start;
    const { length: room, buffer } = this.#buffer;
    if (start === 0 && data.buffer === buffer) return;
    if (length > room || (room > SPARE && !more)) {
      this.#buffer = length > 0 ? new Uint8Array(Math.max(SPARE, length)) : NOTHING;
    }
    if (length > 0) this.#buffer.set(data.subarray(start));
  }
}
