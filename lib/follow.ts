import { checkOptions, checkValue, TEXT } from "./check.ts";
import { FileFeed } from "./drive/file_feed.ts";
import type { Follower } from "./drive/follower.ts";
import { openFollower } from "./open.ts";
import { FOLLOW_CHECKS, type FollowOptions, settle, type Strategy } from "./options.ts";
import type { Plugin, PluginFields } from "./plugins/plugin.ts";
import type { DataRecord, EventRecord } from "./records.ts";

/** The data records that a strategy and a list of plugins make. */
export type DataOf<S, P> = Extract<DataRecord, { kind: S }> & PluginFields<P>;

/**
 * Follows a growing file through its rotations. Every byte that is written to it and can still be
 * read somewhere is delivered once, in order; where that is impossible, a `gap` says so.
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
export function follow<S extends Strategy = "line", const P extends readonly Plugin[] = []>(
  path: string,
  options: FollowOptions & { strategy?: S; plugins?: P } = {},
): Follower<DataOf<S, P> | EventRecord> {
  checkValue("path", path, TEXT);
  checkOptions(options, FOLLOW_CHECKS);
  const settings = settle(options);
  return openFollower(
    settings,
    (world, progress) => new FileFeed({ ...world, path, settings }, progress),
  );
}
