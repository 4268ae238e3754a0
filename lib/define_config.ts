import type * as Spoor from "../mod.ts";
import type { WatchOptions } from "./tree/rules.ts";

/** What `spoor --config` reads: the options of `watchDir`, and the directory. */
export interface Config extends WatchOptions {
  /** The directory to watch. A relative path is taken from the config's own directory. */
  dir: string;
}

/** A config with the options of `watchGlob`, and the globs. */
export interface GlobConfig extends Omit<WatchOptions, "recursive"> {
  /** The files to follow. A relative glob is taken from the config's own directory. */
  files: string | readonly string[];
}

/** A config that is given the library, since a compiled binary cannot import packages. */
export type ConfigFunction = (
  spoor: typeof Spoor,
) => Config | GlobConfig | Promise<Config | GlobConfig>;

/**
 * Gives the default export of a config module its types.
 *
 * @example
 * ```ts
 * import { defineConfig, json } from "@spoor/spoor";
 *
 * export default defineConfig({ dir: "logs", select: [{ match: "*.log", plugins: [json()] }] });
 * ```
 */
export function defineConfig(config: Config): Config;
/** Gives a config with `files` its types. */
export function defineConfig(config: GlobConfig): GlobConfig;
/** Gives a config function its types. */
export function defineConfig(config: ConfigFunction): ConfigFunction;
export function defineConfig(config: unknown): unknown {
  return config;
}
