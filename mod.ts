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

export { type CaughtUp, type DataOf, follow } from "./lib/follow.ts";
export type { Follower } from "./lib/drive/follower.ts";
export type { Stats } from "./lib/drive/tally.ts";
export type { CaughtUpOption, FileOptions, FollowOptions, From, Strategy } from "./lib/options.ts";
export type * from "./lib/records.ts";
export type * from "./lib/host/file_system.ts";

export { type SelectedData, type TypedOptions, watchDir } from "./lib/watch_dir.ts";
export { watchGlob } from "./lib/watch_glob.ts";
export type { Choice, Rule, Selection, WatchOptions } from "./lib/tree/rules.ts";
export {
  type Config,
  type ConfigFunction,
  defineConfig,
  type GlobConfig,
} from "./lib/define_config.ts";

export { FileTailer, type FileTailerOptions } from "./lib/file_tailer.ts";
export { FileListener, type FileListenerOptions, type TimedLine } from "./lib/file_listener.ts";
export type { SyncOptions } from "./lib/drive/line_source.ts";
export type { TimeOptions, TimestampParser } from "./lib/time/reader.ts";

export {
  type AddedFields,
  definePlugin,
  type Output,
  type Plugin,
  type PluginContext,
  type PluginFields,
  type Stage,
} from "./lib/plugins/plugin.ts";
export { container, type ContainerFields, type ContainerOptions } from "./lib/plugins/container.ts";
export { grep, type GrepOptions } from "./lib/plugins/grep.ts";
export { json } from "./lib/plugins/json.ts";
export { logfmt, type LogfmtValue } from "./lib/plugins/logfmt.ts";
export { multiline, type MultilineOptions } from "./lib/plugins/multiline.ts";
export type { Pattern } from "./lib/plugins/pattern.ts";
export { type TimeFields, timestamps, type TimestampsOptions } from "./lib/plugins/timestamps.ts";
export type { Preset } from "./lib/plugins/traces.ts";
