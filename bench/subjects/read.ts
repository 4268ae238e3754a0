// Reads a backlog with one reader: `read.ts READER FILE LINES`. Loading the reader is not timed.

import { peakMiB, sleep } from "./usage.ts";

const [name, path, wanted] = "Deno" in globalThis ? Deno.args : globalThis.process.argv.slice(2);
const total = Number(wanted);
const seen = { lines: 0, characters: 0 };

/** Returns whether that was the last line. */
function take(text: string): boolean {
  seen.characters += text.length;
  return ++seen.lines === total;
}

/** Its name is unlike the log's, or it would count for the family in the runs of other readers. */
const newCheckpoint = () => path.replace(/\w+\.log$/, `state-${Math.random()}.json`);

async function spoor(how: "records" | "batches" | "stalled", checkpoint?: string) {
  const { follow } = await import("../../mod.ts");
  return async () => {
    const follower = follow(path, { from: "start", checkpoint });
    if (how === "records") {
      for await (const record of follower) if (record.kind === "line" && take(record.text)) return;
    }
    for await (const batch of follower.batches()) {
      if (how === "stalled" && seen.lines === 0) await sleep(3000);
      for (const record of batch) if (record.kind === "line" && take(record.text)) return;
    }
  };
}

async function withPlugin(name: "timestamps" | "container") {
  const spoor = await import("../../mod.ts");
  return async () => {
    const plugins = [spoor[name]()];
    for await (const batch of spoor.follow(path, { from: "start", plugins }).batches()) {
      for (const record of batch) if (record.kind === "line" && take(record.text)) return;
    }
  };
}

/** No rotation, no offsets and no records: what reading and splitting alone cost. */
function* blocksOf(fs: typeof import("node:fs")): Generator<string[], void> {
  const [fd, buffer, decoder] = [fs.openSync(path, "r"), new Uint8Array(65536), new TextDecoder()];
  for (let held = 0, count; (count = fs.readSync(fd, buffer, held, buffer.length - held, null));) {
    const end = buffer.lastIndexOf(10, held + count - 1);
    yield decoder.decode(buffer.subarray(0, end)).split("\n");
    buffer.copyWithin(0, end + 1, held + count);
    held += count - end - 1;
  }
}

const READERS: Record<string, () => Promise<() => Promise<void> | void>> = {
  records: () => spoor("records"),
  batches: () => spoor("batches"),
  timestamps: () => withPlugin("timestamps"),
  container: () => withPlugin("container"),
  async lines() {
    const { follow } = await import("../../mod.ts");
    return async () => {
      for await (const line of follow(path, { from: "start" }).lines()) if (take(line)) return;
    };
  },
  stalled: () => spoor("stalled"),
  recordsSaved: () => spoor("records", newCheckpoint()),
  batchesSaved: () => spoor("batches", newCheckpoint()),
  async tail() {
    const { default: { Tail } } = await import("tail");
    return () =>
      new Promise((resolve) => {
        const tail = new Tail(path, { fromBeginning: true });
        tail.on("line", (line: string) => take(line) && resolve(tail.unwatch()));
      });
  },
  async tailFile() {
    const { default: TailFile } = await import("@logdna/tail-file");
    const { default: split2 } = await import("split2");
    return () =>
      new Promise((resolve) => {
        const tail = new TailFile(path, { startPos: 0 });
        tail.start();
        tail.pipe(split2()).on("data", (line: string) => take(line) && resolve(tail.quit()));
      });
  },
  async bare() {
    const fs = await import("node:fs");
    return () => {
      for (const lines of blocksOf(fs)) for (const line of lines) take(line);
    };
  },
  /** With a promise for each line, which no reader for `for await` can do without. */
  async bareAwaited() {
    const fs = await import("node:fs");
    return async () => {
      const blocks = blocksOf(fs);
      let [lines, index] = [[] as string[], 0];
      const next = () => {
        if (index === lines.length) [lines, index] = [blocks.next().value!, 0];
        return Promise.resolve({ value: lines[index++], done: false });
      };
      for await (const line of { [Symbol.asyncIterator]: () => ({ next }) }) if (take(line)) return;
    };
  },
};

const read = await READERS[name]();
let [lastTick, longestPause] = [performance.now(), 0];
const ticker = setInterval(() => {
  longestPause = Math.max(longestPause, -lastTick + (lastTick = performance.now()));
}, 1);
const start = performance.now();
await read();
const ms = performance.now() - start;
await sleep(2);
clearInterval(ticker);
const { lines, characters } = seen;
if (lines !== total) throw new Error(`${name} read ${lines} lines of ${wanted}`);
console.log(JSON.stringify({ ms, characters, longestPause, mib: peakMiB() }));
