// A follower's records as texts alone, and as a stream of bytes.

import { isData, isText } from "../kinds.ts";
import type { EventRecord, FollowRecord } from "../records.ts";

type OnEvent = (event: EventRecord) => void;

/** The handler for those who give none. A loss must not pass in silence. */
export function warnOfTrouble(event: EventRecord): void {
  if (event.kind !== "gap" && event.kind !== "warning") return;
  console.warn("%s", `spoor: ${event.kind} in ${event.path}: ${event.message}`);
}

/** Where `textReader` gets its texts. */
interface Texts {
  /** Takes the next one if that needs no turn. */
  atHand(): string | undefined;
  next(): Promise<IteratorResult<string | FollowRecord, void>>;
  throw(error: unknown): Promise<never>;
}

/** The `next` of `lines`. */
export function textReader(
  texts: Texts,
  onEvent: OnEvent,
): () => Promise<IteratorResult<string, void>> {
  async function nextText(): Promise<IteratorResult<string, void>> {
    for (;;) {
      const next = await texts.next();
      if (next.done) return next;
      const record = next.value;
      if (typeof record === "string") return { value: record, done: false };
      if (isText(record)) return { value: record.text, done: false };
      try {
        if (record.kind === "bytes") throw new TypeError('lines() does not go with "bytes"');
        onEvent(record);
      } catch (error) {
        await texts.throw(error);
      }
    }
  }

  let waiting: Promise<IteratorResult<string, void>> | undefined;
  return () => {
    const value = waiting ? undefined : texts.atHand();
    if (value !== undefined) return Promise.resolve({ value, done: false });
    // Calls that overlap are served in order, even if one has to pass over an event.
    const call = waiting = (waiting ? waiting.then(nextText, nextText) : nextText()).finally(() => {
      if (waiting === call) waiting = undefined;
    });
    return call;
  };
}

export function byteStream(
  batches: AsyncGenerator<FollowRecord[], void, undefined>,
  onEvent: OnEvent,
): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  let isCancelled = false;
  let pieces: Iterator<Uint8Array> = [].values();

  /** An event comes between the data before it and the data after. */
  function* piecesOf(batch: FollowRecord[]): Generator<Uint8Array> {
    let text = "";
    for (const record of batch) {
      if (record.kind === "line") text += `${record.text}\n`;
      else if (record.kind === "bytes") yield record.bytes;
      else if (isData(record)) text += record.text;
      else {
        if (text) yield encoder.encode(text);
        text = "";
        onEvent(record);
      }
    }
    if (text) yield encoder.encode(text);
  }

  return new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        for (;;) {
          const piece = pieces.next();
          if (!piece.done) return controller.enqueue(piece.value);
          const batch = await batches.next();
          if (isCancelled) return;
          if (batch.done) return controller.close();
          pieces = piecesOf(batch.value);
        }
      } catch (error) {
        await batches.throw(error);
      }
    },
    async cancel() {
      isCancelled = true;
      await batches.return();
    },
    // To read ahead would count data as handled that nobody has asked for.
  }, { highWaterMark: 0 });
}
