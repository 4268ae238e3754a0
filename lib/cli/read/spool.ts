import { type Block, BLOCK_SIZE } from "./source.ts";

/** The latest bytes of a stream, in pages that are used again once they have been dropped. */
export class Spool {
  /** The position in the stream of the first byte that is kept. */
  floor = 0;
  length = 0;
  readonly #pages: Uint8Array[] = [];

  append(bytes: Uint8Array): void {
    while (bytes.length > 0) {
      const page = this.#pages[Math.floor(this.length / BLOCK_SIZE)] ??= new Uint8Array(BLOCK_SIZE);
      const at = this.length % BLOCK_SIZE;
      const part = bytes.subarray(0, BLOCK_SIZE - at);
      page.set(part, at);
      this.length += part.length;
      bytes = bytes.subarray(part.length);
    }
  }

  /** Reads as a file does, with `position` counted from the floor. */
  read(buffer: Uint8Array, position: number): number {
    const count = Math.min(buffer.length, this.length - position);
    for (let done = 0; done < count;) {
      const page = this.#pages[Math.floor((position + done) / BLOCK_SIZE)];
      const at = (position + done) % BLOCK_SIZE;
      const part = page.subarray(at, at + count - done);
      buffer.set(part, done);
      done += part.length;
    }
    return count;
  }

  /** Drops the pages that lie wholly before a position in the stream. */
  dropBefore(position: number): void {
    const count = Math.floor((position - this.floor) / BLOCK_SIZE);
    for (const page of this.#pages.splice(0, count)) this.#pages.push(page);
    this.floor += count * BLOCK_SIZE;
    this.length -= count * BLOCK_SIZE;
  }

  *blocks(): Iterable<Block> {
    for (let at = 0; at < this.length; at += BLOCK_SIZE) {
      const bytes = this.#pages[at / BLOCK_SIZE].subarray(0, this.length - at);
      yield { bytes, offset: this.floor + at };
    }
  }
}
