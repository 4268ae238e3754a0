import type { Stream } from "../../host/process_types.ts";
import { sleep, whenReady } from "../../host/wait.ts";
import { type Block, BLOCK_SIZE } from "./source.ts";

/** How soon a FIFO without a writer is tried again, and how long a last read may take. */
const PAUSE_MS = 100;
const HEAD_SIZE = 512;

/** Reads a stream in blocks, each valid until the next is asked for. */
export class StreamReader {
  /** The first bytes, which show the encoding. */
  head: Uint8Array = new Uint8Array(0);
  readonly #buffer = new Uint8Array(BLOCK_SIZE);
  #offset = 0;
  #isFinishing = false;
  #giveUp?: () => void;

  constructor(readonly stream: Stream) {}

  /** Up to the end. Blocking is faster, but holds up timers. */
  async *toEnd(mayBlock: boolean): AsyncIterable<Block> {
    const read = () => this.stream[mayBlock ? "readSync" : "read"](this.#buffer);
    for (let count; (count = await whenReady(read)) > 0;) yield this.#block(count);
  }

  /** Past every end, as when a FIFO gets its next writer, until `finish` is called. */
  async *forever(interval = PAUSE_MS): AsyncIterable<Block> {
    for (;;) {
      const isLast = this.#isFinishing;
      const count = await this.#readOrGiveUp();
      if (count === undefined || (count === 0 && isLast)) return;
      if (count > 0) yield this.#block(count);
      else await sleep(Math.min(interval, PAUSE_MS));
    }
  }

  finish(): void {
    this.#isFinishing = true;
    this.#giveUp?.();
  }

  #readOrGiveUp(): Promise<number | undefined> {
    return new Promise((resolve, reject) => {
      whenReady(() => this.stream.read(this.#buffer)).then(resolve, reject);
      this.#giveUp = () => setTimeout(() => resolve(undefined), PAUSE_MS);
      if (this.#isFinishing) this.#giveUp();
    });
  }

  #block(count: number): Block {
    const block = { bytes: this.#buffer.subarray(0, count), offset: this.#offset };
    if (block.offset < HEAD_SIZE) {
      this.head = Uint8Array.of(...this.head, ...block.bytes.subarray(0, HEAD_SIZE - block.offset));
    }
    this.#offset += count;
    return block;
  }
}
