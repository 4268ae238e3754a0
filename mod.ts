/**
 * Follows growing files without losing or repeating a line when they rotate.
 *
 * @example
 * ```ts
 * import { follow } from "@spoor/spoor";
 *
 * for await (const record of follow("app.log")) {
 *   if (record.kind === "line") console.log(record.text);
 * }
 * ```
 *
 * @module
 */

export { type DataOf, follow } from "./lib/follow.ts";
export { FileTailer, type FileTailerOptions } from "./lib/file_tailer.ts";
export { FileListener, type FileListenerOptions, type TimedLine } from "./lib/file_listener.ts";
export type { SyncOptions } from "./lib/drive/line_source.ts";
export type { TimestampParser } from "./lib/timestamp.ts";
export type { Follower } from "./lib/drive/follower.ts";
export type { FileOptions, FollowOptions, From, Strategy } from "./lib/options.ts";
export type * from "./lib/records.ts";
export type * from "./lib/host/file_system.ts";
export {
  type AddedFields,
  definePlugin,
  type Output,
  type Plugin,
  type PluginContext,
  type PluginFields,
  type Stage,
} from "./lib/plugins/plugin.ts";
