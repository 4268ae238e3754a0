import type { Follower } from "./drive/follower.ts";
import type { CaughtUp, DataOf } from "./follow.ts";
import { openFollower } from "./open.ts";
import type { CaughtUpOption, Strategy } from "./options.ts";
import { pathOf } from "./paths.ts";
import type { Plugin } from "./plugins/plugin.ts";
import type { EventRecord, FollowRecord } from "./records.ts";
import type { Root } from "./tree/roots.ts";
import { type Rule, rulesOf, type Selection, type WatchOptions } from "./tree/rules.ts";
import { TreeFeed } from "./tree/tree_feed.ts";

/** The data records of a rule or selection `C`, given the default strategy and plugins. */
export type SelectedData<C, S, P> = C extends string ? DataOf<C, P>
  : C extends object ? DataOf<
      C extends { strategy: infer Own } ? Own : Rule extends C ? Strategy : S,
      C extends { plugins: infer Own } ? Own : P
    >
  : never;

/** The options of `watchDir`, with the types from which those of its records follow. */
export type TypedOptions<S, P, C, U> = Omit<WatchOptions, "select"> & CaughtUpOption<U> & {
  strategy?: S;
  plugins?: P;
  select?: readonly (C & Rule)[] | ((path: string) => C & Selection);
};

/**
 * Follows the files of a directory as one stream, each with the guarantees of `follow`. Files that
 * are there at the call obey `from`; later ones are read from byte 0.
 *
 * @example
 * ```ts
 * import { json, multiline, watchDir } from "@spoor/spoor";
 *
 * const records = watchDir("logs", {
 *   recursive: true,
 *   select: [
 *     { match: "*.log", plugins: [multiline({ start: /^\d{4}-/ })] },
 *     { match: "*.json", strategy: "replace", plugins: [json()] },
 *   ],
 * });
 * for await (const record of records) {
 *   if (record.kind === "line") console.log(record.path, record.text);
 *   if (record.kind === "replace") console.log(record.path, record.value);
 * }
 * ```
 */
export function watchDir<
  S extends Strategy = "line",
  const P extends readonly Plugin[] = [],
  const C extends Selection | Rule = S,
  U extends boolean = false,
>(
  dir: string | URL,
  options: TypedOptions<S, P, C, U> = {},
): Follower<SelectedData<C, S, P> | EventRecord | CaughtUp<U>> {
  const path = pathOf("dir", dir);
  return watchTree([{ path, rules: rulesOf(options, path) }]);
}

export function watchTree<R = FollowRecord>(roots: readonly Root[]): Follower<R> {
  const { settings } = roots[0].rules;
  return openFollower(settings, (world, progress) => new TreeFeed(world, roots, progress));
}
