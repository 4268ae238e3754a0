import assert from "node:assert/strict";
import fs from "node:fs";
import { hostFileSystem } from "../../lib/host/host.ts";
import { until } from "../support.ts";

/** So rare that only a watcher can make a test pass in time. */
export const WATCH_ONLY = { pollInterval: 3_600_000 };
export const MODES = {
  watching: { pollInterval: 200 },
  polling: { watch: "poll", pollInterval: 5 },
};

/**
 * Takes records only while a test waits for some. Nothing is read ahead of the consumer, so whatever
 * a test does in between goes unseen, as if the follower had been stopped.
 */
export function consume(follower) {
  const [records, lines, story] = [[], [], []];
  const seen = new Set();
  const note = (record) => {
    const { kind, text, reason, code, partial } = record;
    const entry = text === undefined
      ? `<${[kind, reason ?? code ?? []].flat().join(" ")}>`
      : text + (partial ? "…" : "");
    records.push(record), story.push(entry), seen.add(entry);
    if (text !== undefined) lines.push(text);
  };
  let pending;
  const take = async (timeout) => {
    let timer;
    const late = new Promise((resolve) => timer = setTimeout(resolve, timeout));
    const result = await Promise.race([pending ??= follower.next(), late]).finally(() =>
      clearTimeout(timer)
    );
    if (result) pending = undefined;
    if (result && !result.done) note(result.value);
    return result;
  };
  const consumer = {
    records,
    lines,
    /** Lines as their text, and events as `<kind reason>`. */
    story,
    forget: () => (records.length = lines.length = story.length = 0, seen.clear()),
    async until(condition) {
      while (!condition()) {
        const result = await take(20_000);
        if (!result || result.done) {
          assert.fail(`no more after ${JSON.stringify(story.slice(-20))}`);
        }
      }
    },
    /** Takes records up to a line, or an event as `story` writes it. */
    reach: (entry) => consumer.until(() => seen.has(entry)),
    count: (count) => consumer.until(() => lines.length >= count),
    /** Takes all that is still to be had, so that a test can tell that there is no more. */
    async finish() {
      follower.finish();
      for (let result; !result?.done;) assert.ok(result = await take(20_000), "it does not finish");
      return consumer;
    },
    /** Lets the follower run, without waiting for any record, until `condition` holds. */
    idleUntil: (condition) =>
      until(async () => (await take(1), condition()), () => String(condition)),
    [Symbol.asyncDispose]: () => follower.return(),
  };
  return consumer;
}

/** The real file system, with counts of what is open and with some methods replaced. */
export function spyFileSystem(replace = () => ({})) {
  const counts = { handles: 0, mostHandles: 0, watchers: 0, reads: 0, bytes: 0, looks: 0 };
  const spy = {
    ...hostFileSystem,
    lstat: (path) => (counts.looks++, hostFileSystem.lstat(path)),
    open(path) {
      const file = hostFileSystem.open(path);
      counts.mostHandles = Math.max(counts.mostHandles, ++counts.handles);
      return {
        stat: () => file.stat(),
        close: () => (counts.handles--, file.close()),
        read(buffer, position) {
          const count = file.read(buffer, position);
          counts.reads++, counts.bytes += count;
          return count;
        },
      };
    },
    watch(...args) {
      const stop = hostFileSystem.watch(...args);
      counts.watchers++;
      return () => (counts.watchers--, stop());
    },
  };
  return { counts, fileSystem: { ...spy, ...replace(spy) } };
}

/** A writer that keeps its file open, as a daemon does. */
export function openWriter(path, flags = "a") {
  const fd = fs.openSync(path, flags);
  return { write: (text) => fs.writeSync(fd, text), [Symbol.dispose]: () => fs.closeSync(fd) };
}

export async function collect(follower) {
  const records = [];
  for await (const record of follower) records.push(record);
  return records;
}
