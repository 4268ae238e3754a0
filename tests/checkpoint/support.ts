import fs from "node:fs";
import { follow, watchDir } from "../../mod.ts";
import { until } from "../support.ts";

const kept = (dir, options) => ({ from: "start", checkpoint: dir.path("state.json"), ...options });

/** Follows logs/app.log, with its position in state.json. */
export const followLog = (dir, options) => follow(dir.path("logs/app.log"), kept(dir, options));
export const watchLogs = (dir, options) => watchDir(dir.path("logs"), kept(dir, options));

/** Defines a test for each of the two ways to follow logs/app.log. */
export function testBoth(name, options, body = options) {
  for (const [entry, open] of [["follow", followLog], ["watchDir", watchLogs]]) {
    Deno.test(`${entry}: ${name}`, { ignore: options.ignore }, () => body(open));
  }
}

/** A record's text, or an event as `<gap missing>`. */
export const brief = ({ text, kind, reason, code }) =>
  text ?? `<${[kind, reason ?? code ?? []].flat().join(" ")}>`;

export const withoutEvents = (briefs) => briefs.filter((each) => !each.startsWith("<"));

/** One run that delivers what is there. */
export const catchUp = (open, dir, options) =>
  Array.fromAsync(open(dir, { live: false, ...options }), brief);

/** One run that is aborted while it handles its record number `count`, unless it ends before. */
export async function abortAt(count, open, dir, options) {
  const stop = new AbortController();
  const seen = [];
  for await (const record of open(dir, { ...options, signal: stop.signal })) {
    if (seen.push(brief(record)) === count) stop.abort();
  }
  return seen;
}

/** Consumes a follower in the background, until the end of an `await using` block. */
export function consume(follower) {
  const seen = [];
  const ended = (async () => {
    for await (const record of follower) seen.push(brief(record));
  })();
  return {
    seen,
    sees: (wanted) => until(() => seen.includes(wanted), () => `${wanted} in ${seen}`),
    [Symbol.asyncDispose]: () => Promise.all([follower.return(), ended]),
  };
}

export const saved = (dir) => JSON.parse(dir.read("state.json"));

export const savedOffset = (dir) =>
  saved(dir).files[dir.path("logs/app.log")].log.generations.at(-1).offset;

/** Changes whenever the checkpoint is written. */
export function stampOfCheckpoint(dir) {
  const { ino, mtimeNs } = fs.statSync(dir.path("state.json"), { bigint: true });
  return `${ino} ${mtimeNs}`;
}
