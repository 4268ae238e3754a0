import { checkOptions, checkValue, either, listOf } from "./check.ts";
import type { Follower } from "./drive/follower.ts";
import type { CaughtUp } from "./follow.ts";
import type { Strategy } from "./options.ts";
import { PATH, pathOf } from "./paths.ts";
import type { Plugin } from "./plugins/plugin.ts";
import type { EventRecord } from "./records.ts";
import { rootsOfGlobs } from "./tree/glob_roots.ts";
import { type Rule, type Selection, WATCH_CHECKS } from "./tree/rules.ts";
import { type SelectedData, type TypedOptions, watchTree } from "./watch_dir.ts";

const GLOB = { ...PATH, takes: "a glob" };

/**
 * Follows the files that globs match, now or later, as `watchDir` follows those of a directory. A
 * glob is absolute or relative to the working directory, and one that starts with `!` subtracts.
 *
 * @example
 * ```ts
 * import { watchGlob } from "@spoor/spoor";
 *
 * for await (const line of watchGlob(["logs/*.log", "!debug.log"]).lines()) console.log(line);
 * ```
 */
export function watchGlob<
  S extends Strategy = "line",
  const P extends readonly Plugin[] = [],
  const C extends Selection | Rule = S,
  U extends boolean = false,
>(
  patterns: string | URL | readonly (string | URL)[],
  options: Omit<TypedOptions<S, P, C, U>, "recursive"> = {},
): Follower<SelectedData<C, S, P> | EventRecord | CaughtUp<U>> {
  checkValue("patterns", patterns, either(GLOB, listOf(GLOB)));
  const { recursive: _, ...checks } = WATCH_CHECKS;
  checkOptions(options, checks);
  const globs = [patterns].flat().map((pattern) => pathOf("patterns", pattern));
  return watchTree(rootsOfGlobs(globs, options));
}
