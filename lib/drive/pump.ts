import { hostClock } from "../host/clock.ts";
import type { FollowRecord } from "../records.ts";
import type { Feed } from "./feed.ts";

/** How long the engine and its consumer may keep the event loop waiting. */
const SLICE_MS = 8;
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Steps a feed when a batch is asked for, and not before: nothing is read ahead. */
export class Pump {
  readonly #feed: Feed;
  #failure?: { error: unknown };
  #closed = false;
  #wake?: () => void;
  #gaveWayAt = hostClock();

  constructor(feed: Feed) {
    this.#feed = feed;
    feed.onHint = () => this.#wake?.();
  }

  /** The next records, or `undefined` at the end. */
  async next(): Promise<FollowRecord[] | undefined> {
    while (!this.#closed) {
      if (this.#failure) throw this.#failure.error;
      if (hostClock() - this.#gaveWayAt > SLICE_MS) {
        await this.#pause();
        continue;
      }
      const step = this.#feed.step();
      if (step?.failure) this.#failure = { error: step.failure };
      if (step?.records.length) return step.records;
      if (step) continue;
      if (this.#feed.isOver) return;
      await this.#pause(this.#feed.dueAt - hostClock());
    }
  }

  finish(): void {
    if (!this.#closed) this.#feed.finish();
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#wake?.();
    this.#feed.close();
  }

  /** Waits for `delay` or a hint; without a delay, for one round of the event loop. */
  async #pause(delay?: number): Promise<void> {
    await new Promise<void>((resolve) => {
      if (delay === undefined) return setImmediate(resolve);
      const timer = setTimeout(resolve, Math.min(Math.max(1, Math.ceil(delay)), LONGEST_TIMEOUT));
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
    this.#wake = undefined;
    this.#gaveWayAt = hostClock();
  }
}
