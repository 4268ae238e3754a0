import { Damage, type Decoding, PAUSE, SOUND } from "./decoder.ts";

/** A bounded slice of work was done. Call again at once. */
export const NOT_YET = -1;

/** Asynchronous work is under way. Call again after the event loop has turned. */
export const WAITING = -2;

export type Unfinished = typeof NOT_YET | typeof WAITING;

/** What a compressed file has turned out to hold. */
export interface Verdict {
  /** How many bytes of content may be delivered. */
  length: number;
  /** What is wrong, if anything. It completes the sentence "app.log.2.gz ...". */
  damage?: string;
}

/** Eight pieces take a few milliseconds. */
const STEPS_PER_CALL = 8;

/** How far a reader may step back without a new pass. */
const LOOK_BACK = 1024;

/** One run of a decoder from the start of a file, and the latest of the content that it gave. */
export class Pass {
  /** Set once the decoder has ended. */
  verdict?: Verdict;
  /** `#pieces` hold the content from `start` to `#end`. */
  start = 0;
  #end = 0;
  readonly #pieces: Uint8Array[] = [];
  #sound = 0;
  #waiting = false;
  readonly #decoding: Decoding;

  constructor(decoding: Decoding) {
    this.#decoding = decoding;
  }

  /** Decodes as far as `goal`, or to the end. Content well before `keep` is dropped. */
  advance(goal: number, keep: number): Unfinished | undefined {
    for (let steps = 0; !this.verdict && this.#end < goal; steps++) {
      if (this.#waiting) return WAITING;
      if (steps === STEPS_PER_CALL) return NOT_YET;
      const step = this.#next();
      if (step === PAUSE) return NOT_YET;
      if (step === SOUND) this.#sound = this.#end;
      else if (step instanceof Promise) this.#waitFor(step);
      else if (step?.length) this.#add(step, keep);
    }
  }

  /** Fills `buffer` from `position` with the content at hand, and returns the count. */
  copy(buffer: Uint8Array, position: number): number {
    let count = 0;
    let skip = position - this.start;
    for (const piece of this.#pieces) {
      const wanted = piece.subarray(skip, skip + buffer.length - count);
      buffer.set(wanted, count);
      count += wanted.length;
      skip = Math.max(0, skip - piece.length);
    }
    return count;
  }

  /** Lets the decoder release what it holds. */
  stop(): void {
    this.#decoding.return();
  }

  #next() {
    try {
      const { done, value } = this.#decoding.next();
      if (!done) return value;
      this.verdict = { length: this.#end };
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      this.verdict = { length: this.#sound, damage: error.message };
    }
  }

  #waitFor(promise: Promise<unknown>): void {
    const resume = () => this.#waiting = false;
    this.#waiting = true;
    promise.then(resume, resume);
  }

  #add(piece: Uint8Array, keep: number): void {
    // What lies just before the new piece stays, since the content may end in that piece.
    while (this.#pieces.length > 0) {
      const next = this.start + this.#pieces[0].length;
      if (next > Math.min(keep, this.#end) - LOOK_BACK) break;
      this.#pieces.shift();
      this.start = next;
    }
    this.#pieces.push(piece);
    this.#end += piece.length;
  }
}
