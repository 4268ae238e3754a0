import { checkOptions } from "./check.ts";
import { checkCursor } from "./cursor/check.ts";
import { FileFeed } from "./drive/file_feed.ts";
import type { Follower } from "./drive/follower.ts";
import { openFollower } from "./open.ts";
import {
  type CaughtUpOption,
  FOLLOW_CHECKS,
  type FollowOptions,
  type Settings,
  settle,
  type Strategy,
} from "./options.ts";
import { pathOf } from "./paths.ts";
import type { Plugin, PluginFields } from "./plugins/plugin.ts";
import type { CaughtUpRecord, DataRecord, EventRecord } from "./records.ts";
import { ListFeed } from "./tree/list_feed.ts";

/** The data records that a strategy and a list of plugins make. */
export type DataOf<S, P> = Extract<DataRecord, { kind: S }> & PluginFields<P>;

/** The record that the option `caughtUp` adds. */
export type CaughtUp<U> = U extends true ? CaughtUpRecord : never;

/**
 * Follows a growing file, or a list of them, through rotations. Every byte that is written and can
 * still be read somewhere is delivered once, in order; where that is impossible, a `gap` says so.
 *
 * The start position is fixed by this call. A wrong option throws here; trouble with the file or
 * the checkpoint rejects the first `next()`.
 *
 * @example
 * ```ts
 * import { follow } from "@spoor/spoor";
 *
 * for await (const record of follow("app.log", { from: { lastLines: 10 } })) {
 *   if (record.kind === "line") console.log(record.text);
 *   if (record.kind === "rotation") console.error(record.path, record.reason);
 * }
 * ```
 */
export function follow<
  S extends Strategy = "line",
  const P extends readonly Plugin[] = [],
  U extends boolean = false,
>(
  path: string | URL | readonly (string | URL)[],
  options: FollowOptions & CaughtUpOption<U> & { strategy?: S; plugins?: P } = {},
): Follower<DataOf<S, P> | EventRecord | CaughtUp<U>> {
  const paths = [...new Set([path].flat().map((each) => pathOf("path", each)))];
  if (paths.length === 0) throw new TypeError("path takes a list that is not empty");
  checkOptions(options, FOLLOW_CHECKS);
  const settings = settle(options);
  checkCursor(settings.from, paths);
  return followEach(new Map(paths.map((path) => [path, settings])));
}

/** Follows paths that each have their own settings. */
export function followEach<R>(paths: ReadonlyMap<string, Settings>): Follower<R> {
  const [[path, settings]] = paths;
  return openFollower(
    settings,
    (world, progress) =>
      paths.size === 1
        ? new FileFeed({ ...world, path, settings }, progress)
        : new ListFeed(world, paths, progress),
  );
}
