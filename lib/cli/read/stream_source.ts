import type { Delimiter } from "../../frame/delimiter.ts";
import { type Command, delimiterOf, fromOf, isFromThePast, strategyOf } from "../parse/command.ts";
import { wantsHint } from "../print/hint.ts";
import type { Input } from "./input.ts";
import { type Batches, type Block, bytesRecord, type Source } from "./source.ts";
import { StreamReader } from "./stream_reader.ts";
import { tailOf } from "./stream_tail.ts";

/** Turns the blocks of a stream into records. */
export interface StreamFraming {
  delimiter(): Delimiter;
  /** Unless the blocks are the `last`, an unfinished line waits for the next ones. */
  frame(blocks: AsyncIterable<Block>, last: boolean): Batches;
}

/** Reads a pipe, a FIFO, a terminal, a device or a file of unknown size. */
export async function streamSource(
  command: Command,
  name: string,
  { stream, isFinal }: Extract<Input, { kind: "stream" }>,
): Promise<Source> {
  const reader = new StreamReader(stream);
  const framing = strategyOf(command) === "bytes"
    ? asBytes(command, name)
    : (await import("./stream_text.ts")).asText(command, name, reader);
  const isFollowed = command.follow !== undefined && !isFinal;
  const { multiline, container, flushAfter, pretty, count } = command;
  const from = isFromThePast(command) || (pretty && count === undefined)
    ? "start"
    : fromOf(command);
  // These must run while the stream is silent.
  const hasTimers = Boolean(multiline ?? container) || flushAfter !== undefined ||
    wantsHint(command);
  async function* initial() {
    try {
      const blocks = tailOf(reader.toEnd(!hasTimers), from, framing.delimiter);
      yield* framing.frame(blocks, !isFollowed);
    } finally {
      if (!isFollowed) stream.close();
    }
  }
  return {
    initial: initial(),
    waitsForEnd: typeof from === "object" && "lastLines" in from,
    later: isFollowed ? framing.frame(reader.forever(command.interval), true) : undefined,
    finish: () => reader.finish(),
  };
}

function asBytes(command: Command, name: string): StreamFraming {
  return {
    delimiter: () => delimiterOf(command),
    async *frame(blocks) {
      for await (const block of blocks) yield [bytesRecord(name, block)];
    },
  };
}
