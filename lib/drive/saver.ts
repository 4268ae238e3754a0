import { hostClock } from "../host/clock.ts";
import type { Progress } from "./feed.ts";

const LONGEST_SLEEP_MS = 1000;

/** What a saver asks of the follower. */
interface Consumer {
  /** Tells the checkpoint of the records that it has not heard of yet. */
  report(): void;
  isWaiting(): boolean;
}

/** Has a checkpoint saved in time, since commits and partial reads go on while nobody asks. */
export class Saver {
  #timer?: ReturnType<typeof setTimeout>;
  #isStopped = false;
  #stride = 1;
  #askedAt = 0;

  constructor(readonly progress: Progress, readonly consumer: Consumer) {}

  keepSaving(): void {
    if (this.#isStopped || this.#timer !== undefined) return;
    const { progress, consumer } = this;
    const delay = Math.min(progress.dueAt - hostClock(), LONGEST_SLEEP_MS);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      consumer.report();
      if (hostClock() >= progress.dueAt) progress.saveOrWarn();
      if (consumer.isWaiting() || progress.dueAt < Infinity) this.keepSaving();
    }, Math.max(1, delay));
  }

  /** How many records may go by before the checkpoint hears of them: few if they take long. */
  leeway(isNewBatch: boolean): number {
    const now = hostClock();
    this.#stride = now - this.#askedAt < 1 ? 16 * (isNewBatch ? 1 : this.#stride) : 1;
    this.#askedAt = now;
    return this.#stride - 1;
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }
}
