import { checkValue, FUNCTION } from "../check.ts";
import { Cursors } from "../cursor/cursors.ts";
import { type Bundle, bundleIn, unbundled } from "../frame/bundle.ts";
import { isText } from "../kinds.ts";
import type { Settings } from "../options.ts";
import type { DataRecord, EventRecord, FollowRecord, Span } from "../records.ts";
import type { Feed, Progress } from "./feed.ts";
import { Pump } from "./pump.ts";
import { Saver } from "./saver.ts";
import { addTo, bytesIn, type Stats, type Tally } from "./tally.ts";
import { byteStream, textReader, warnOfTrouble } from "./views.ts";

/**
 * The records of `follow` or `watchDir`. `break`, `return()`, disposal and an aborted `signal` end
 * it at once, even while it waits, and leave no handle, watcher or timer.
 */
export interface Follower<R = FollowRecord>
  extends AsyncGenerator<R, void, undefined>, AsyncDisposable {
  /** The same records in arrays, which is faster. Each array holds records of one file. */
  batches(): AsyncGenerator<R[], void, undefined>;
  /** The texts alone. Without `onEvent`, gaps and warnings go to `console.warn`. */
  lines(onEvent?: (event: Exclude<R, DataRecord>) => void): AsyncGenerator<string, void, undefined>;
  /** The data as bytes, each line ending in LF. Cancelling it ends the follower. */
  stream(onEvent?: (event: Exclude<R, DataRecord>) => void): ReadableStream<Uint8Array>;
  /** The place after a record, for `from: { cursor }`. It is URL-safe, and has no path and no text. */
  cursor(record: Span & { path: string }): string;
  /** How it is doing at this moment. Each followed file is asked for its size. */
  stats(): Stats;
  /** Marks a record and all before it as handled, for `checkpoint`. It works after the end too. */
  commit(record: R): void;
  /** Stops waiting: delivers what is there now, unfinished lines too, and then ends. */
  finish(): void;
}

const DONE: IteratorReturnResult<void> = Object.freeze({ value: undefined, done: true });

/** Written by hand, since an `async function*` takes more than twice as long for each record. */
export class RecordStream implements Follower {
  readonly #settings: Settings;
  #progress?: Progress;
  #saver?: Saver;
  #hasStarted = false;
  #feed?: Feed;
  #pump?: Pump;
  #failure?: { error: unknown };
  #batch: FollowRecord[] = [];
  #index = 0;
  /** `next` hands out records without further ado while `#index` is below this. */
  #limit = 0;
  /** Present while `lines` may take texts from it without further ado. It lies at `#index`. */
  #bundle?: Bundle;
  /** What the consumer was last given, which counts as handled once it asks again. */
  #inHand?: "record" | "batch";
  /** What was in the batches before this one. */
  readonly #tally: Tally = { records: 0, rotations: 0, gaps: 0 };
  #callers = 0;
  #lastCall: Promise<unknown> = Promise.resolve();

  constructor(
    settings: Settings,
    makeProgress: () => Progress | undefined,
    makeFeed: (progress?: Progress) => Feed,
  ) {
    this.#settings = settings;
    if (settings.signal?.aborted) return;
    settings.signal?.addEventListener("abort", this.#close);
    try {
      const progress = this.#progress = makeProgress();
      const feed = this.#feed = makeFeed(progress);
      this.#saver = progress &&
        new Saver(progress, { report: () => this.#report(), isWaiting: () => this.#callers > 0 });
      this.#pump = new Pump(feed);
      feed.start();
      this.#hasStarted = true;
    } catch (error) {
      this.#failure = { error };
      this.#close();
    }
  }

  next(): Promise<IteratorResult<FollowRecord, void>> {
    if (this.#index < this.#limit) {
      // V8 has a fast path for results with their fields in this order.
      return Promise.resolve({ value: this.#batch[this.#index++], done: false });
    }
    return this.#inTurn(() => (this.#unbundle(), this.#takeRecord()));
  }

  batches(): AsyncGenerator<FollowRecord[], void, undefined> {
    return this.#view(() =>
      this.#inTurn(() => {
        this.#unbundle();
        this.#inHand = "batch";
        // A copy, so that the consumer may do with it as it likes.
        const records = this.#batch.slice(this.#index);
        this.#index = this.#batch.length;
        return records;
      })
    );
  }

  lines(
    onEvent: (event: EventRecord) => void = warnOfTrouble,
  ): AsyncGenerator<string, void, undefined> {
    checkValue("onEvent", onEvent, FUNCTION);
    // A checkpoint needs the end of each line.
    if (this.#feed && !this.#progress) this.#feed.bundling.isOn = true;
    return this.#view(textReader({
      atHand: () => this.#bundle?.take() ?? this.#textAtHand(),
      next: () => this.#inTurn(() => this.#takeTextOrRecord()),
      throw: (error) => this.throw(error),
    }, onEvent));
  }

  stream(onEvent: (event: EventRecord) => void = warnOfTrouble): ReadableStream<Uint8Array> {
    checkValue("onEvent", onEvent, FUNCTION);
    return byteStream(this.batches(), onEvent);
  }

  cursor(record: Span & { path: string }): string {
    return (this.#feed?.cursors ?? new Cursors()).after(record);
  }

  stats(): Stats {
    const now = this.#pump && this.#feed!.stats();
    const { files = 0, openFiles = 0, bytesBehind = 0 } = now ?? {};
    const [batch, index] = this.#hasBundle
      ? unbundled(this.#batch, this.#index)
      : [this.#batch, this.#index];
    return {
      files,
      openFiles,
      bytesBehind: bytesBehind + bytesIn(batch.slice(index)),
      ...addTo({ ...this.#tally }, batch, index),
    };
  }

  commit(record: FollowRecord): void {
    this.#progress?.handled(record);
    this.#saver?.keepSaving();
  }

  finish(): void {
    this.#pump?.finish();
  }

  // deno-lint-ignore require-await -- a failed last save must reject, not throw
  async return(): Promise<IteratorReturnResult<void>> {
    this.#close();
    this.#inHand = undefined;
    return this.#end();
  }

  async throw(error: unknown): Promise<never> {
    await this.return();
    throw error;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.return();
  }

  get #hasBundle(): boolean {
    return this.#feed?.bundling.isOn === true && this.#batch.some(bundleIn);
  }

  #takeRecord(): FollowRecord {
    this.#inHand = "record";
    const record = this.#batch[this.#index++];
    if (this.#callers === 1 && !this.#hasBundle) {
      const leeway = this.#saver?.leeway(this.#index === 1) ?? Infinity;
      this.#limit = Math.min(this.#batch.length, this.#index + leeway);
    }
    return record;
  }

  #textAtHand(): string | undefined {
    const record = this.#index < this.#limit && this.#batch[this.#index];
    if (!record || !isText(record)) return;
    this.#index++;
    return record.text;
  }

  #takeTextOrRecord(): string | FollowRecord {
    const bundle = bundleIn(this.#batch[this.#index]);
    if (this.#callers === 1) this.#bundle = bundle;
    return bundle?.take() ?? this.#takeRecord();
  }

  /** The consumer wants records after all. */
  #unbundle(): void {
    if (this.#hasBundle) [this.#batch, this.#index] = unbundled(this.#batch, this.#index);
    this.#feed!.bundling.isOn = false;
  }

  #view<T>(next: () => Promise<IteratorResult<T, void>>): AsyncGenerator<T, void, undefined> {
    return {
      next,
      return: () => this.return(),
      throw: (error) => this.throw(error),
      [Symbol.asyncDispose]: () => this[Symbol.asyncDispose](),
      [Symbol.asyncIterator]() {
        return this;
      },
    };
  }

  /** Serves the calls that have to wait, one after the other. */
  #inTurn<T>(take: () => T): Promise<IteratorResult<T, void>> {
    const serve = async (): Promise<IteratorResult<T, void>> => {
      try {
        this.#markHandled(this.#index);
        this.#inHand = undefined;
        if (bundleIn(this.#batch[this.#index])?.isTaken) this.#index++;
        this.#saver?.keepSaving();
        if (this.#pump && this.#index === this.#batch.length) {
          addTo(this.#tally, this.#batch, this.#index);
          // Letting go first keeps the old records out of the collector's way.
          this.#batch = [];
          this.#index = 0;
          this.#batch = await this.#pump.next() ?? [];
        }
        if (this.#pump && this.#batch.length > 0) return { value: take(), done: false };
      } catch (error) {
        this.#failure = { error };
      } finally {
        this.#callers--;
      }
      this.#close();
      return this.#end();
    };
    [this.#limit, this.#bundle] = [0, undefined];
    return this.#lastCall = this.#callers++ === 0 ? serve() : this.#lastCall.then(serve, serve);
  }

  /** Tells the checkpoint that the batch is handled up to `count`. */
  #markHandled(count: number): void {
    const progress = this.#progress;
    if (!progress || this.#settings.commit === "manual" || !this.#inHand || count < 1) return;
    progress.handled(count === this.#batch.length ? undefined : this.#batch[count - 1]);
  }

  /** The record in hand may still be in use, but those before it are handled. */
  #report(): void {
    if (this.#inHand === "record") this.#markHandled(this.#index - 1);
  }

  readonly #close = (): void => {
    const pump = this.#pump;
    [this.#pump, this.#limit, this.#bundle] = [undefined, 0, undefined];
    this.#saver?.stop();
    this.#settings.signal?.removeEventListener("abort", this.#close);
    try {
      pump?.close();
      this.#report();
      this.#progress?.close(this.#hasStarted);
    } catch (error) {
      this.#failure ??= { error };
    }
  };

  #end(): IteratorReturnResult<void> {
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure.error;
    return DONE;
  }
}
