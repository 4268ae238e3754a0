import { Pipeline } from "../../drive/pipeline.ts";
import { codecFor, encodingOf } from "../../frame/codec.ts";
import { ChunkFramer, type Framed } from "../../frame/framer.ts";
import { delimiterIn, LineFramer } from "../../frame/lines.ts";
import { hostClock } from "../../host/clock.ts";
import { settle } from "../../options.ts";
import type { FollowRecord } from "../../records.ts";
import { type Command, strategyOf } from "../parse/command.ts";
import { optionsOf, pluginsOf } from "./follow_options.ts";
import { ONLY_GENERATION, PAST_UNTIL } from "./source.ts";
import type { StreamReader } from "./stream_reader.ts";
import type { StreamFraming } from "./stream_source.ts";

/** Decodes and filters a stream with the framers and plugins that `follow` uses for a file. */
export function asText(command: Command, path: string, reader: StreamReader): StreamFraming {
  const settings = settle(optionsOf(command), { plugins: pluginsOf(command) });
  const encoding = () => encodingOf(reader.head, settings);
  const framed: Framed = { id: ONLY_GENERATION };
  const Framer = strategyOf(command) === "line" ? LineFramer : ChunkFramer;
  const framer = new Framer({ path, settings }, framed);
  const pipeline = new Pipeline(path, settings.plugins);
  let [isFirst, isPastUntil] = [true, false];

  function push(bytes: Uint8Array, offset: number, out: FollowRecord[]): void {
    let skip = 0;
    // A start in mid-stream has no byte order mark, and may lie inside a character.
    if (isFirst && offset > 0) {
      const codec = codecFor(framed.encoding = encoding());
      skip = offset % codec.unit;
      skip += codec.strayLength(bytes.subarray(skip));
    }
    isFirst = false;
    framer.push(bytes.subarray(skip), offset + skip, out);
  }

  function filter(records: FollowRecord[], flushBy: number): FollowRecord[][] {
    const [all, failure] = pipeline.run(records, hostClock(), flushBy);
    if (failure) throw failure;
    const passed = all.filter((record) => record.kind !== "warning" || record.code !== PAST_UNTIL);
    isPastUntil ||= passed.length < all.length;
    return passed.length > 0 ? [passed] : [];
  }

  return {
    delimiter: () => delimiterIn(codecFor(encoding()), settings.delimiter),
    async *frame(blocks, last) {
      for (const iterator = blocks[Symbol.asyncIterator]();;) {
        const next = iterator.next();
        const flushAt = framer.held > 0 ? hostClock() + settings.flushAfter : Infinity;
        for (const time of [flushAt, pipeline.dueAt].sort((a, b) => a - b)) {
          if (await isSettledBy(next, time)) break;
          const records: FollowRecord[] = [];
          if (time === flushAt) framer.flush(false, records);
          yield* filter(records, Infinity);
        }
        const { done, value } = await next;
        const records: FollowRecord[] = [];
        if (!done) push(value.bytes, value.offset, records);
        else if (last) framer.flush(true, records);
        yield* filter(records, done && last ? Infinity : -Infinity);
        if (done || isPastUntil) return;
      }
    },
  };
}

/** The wait has a floor, so that after a slow write the data that is ready still comes first. */
function isSettledBy(promise: Promise<unknown>, time: number): Promise<boolean> | true {
  return time === Infinity || new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.max(time - hostClock(), 100), false);
    const settled = () => (clearTimeout(timer), resolve(true));
    promise.then(settled, settled);
  });
}
