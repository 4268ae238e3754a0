import { loadConfig, type LoadedConfig } from "../config.ts";
import { isMissing } from "../host/errors.ts";
import { hostFileSystem } from "../host/host.ts";
import { join } from "../host/path.ts";
import { hostProcess } from "../host/process.ts";
import { absolute } from "../paths.ts";
import type { Plugin } from "../plugins/plugin.ts";
import type { CaughtUpRecord, FollowRecord } from "../records.ts";
import { isNegative } from "../track/glob.ts";
import { rootsOfGlobs } from "../tree/glob_roots.ts";
import type { Root } from "../tree/roots.ts";
import { type Rules, rulesOf, type Selection, type WatchOptions } from "../tree/rules.ts";
import { watchTree } from "../watch_dir.ts";
import { type Command, fromOf, isFromThePast } from "./parse/command.ts";
import { complain, reasonOf } from "./print/diagnostics.ts";
import { optionsOf, pluginsOf } from "./read/follow_options.ts";
import { FollowerReader } from "./read/follower_reader.ts";
import { imageOf } from "./read/operands.ts";
import { quoted } from "./print/quote.ts";
import type { Session } from "./session.ts";

/** Follows the directory of `--dir` or `--config` until stopped. */
export async function tailDirectory(session: Session): Promise<void> {
  const { command } = session;
  const { dir, files, ...given } = await configOf(command);
  const options = { ...given, caughtUp: true };
  const dirs = command.dirs ?? (dir === undefined ? undefined : [dir]);
  const roots = dirs ? rootsOfDirectories(dirs, options) : rootsOfGlobs(files!, options);
  if (options.checkpoint !== undefined) session.closeOnSignal();
  else if (options.live !== false) session.flushOnSignal();
  const follower = watchTree<FollowRecord | CaughtUpRecord>(
    roots.map(({ path, rules }) => ({ path, rules: withoutOwnOutput(path, rules) })),
  );
  const reader = new FollowerReader(command, follower, [roots[0].path], false);
  session.add({ ...reader.source, later: reader.batches() });
  for (const { path } of roots) warnIfMissing(path, options.fileSystem);
  await session.follow();
}

/** A directory that lies within another has its own turn. */
function rootsOfDirectories(dirs: string[], options: WatchOptions): Root[] {
  if (dirs.length === 1) return [{ path: dirs[0], rules: rulesOf(options, dirs[0]) }];
  const all = new Map(dirs.map((path) => [absolute(path), path]));
  return [...all].map(([base, path]) => {
    const rules = rulesOf(options, path);
    const enters = (folder: string) => rules.enters(folder) && !all.has(join(base, folder));
    return { path, rules: { ...rules, enters } };
  });
}

/** Following the file that the output goes to would fill the disk. */
function withoutOwnOutput(dir: string, rules: Rules): Rules {
  const ids = rules.settings.fileSystem ? [] : hostProcess.outputFiles();
  const isOwn = (path: string) => {
    try {
      return ids.includes(hostFileSystem.stat(join(dir, path)).id);
    } catch {
      return false;
    }
  };
  if (ids.length === 0) return rules;
  return { ...rules, settingsFor: (path) => isOwn(path) ? undefined : rules.settingsFor(path) };
}

/** The library waits for a missing directory in silence, which would hide a mistyped name. */
function warnIfMissing(dir: string, fileSystem = hostFileSystem): void {
  try {
    fileSystem.stat(dir);
  } catch (error) {
    if (isMissing(error)) complain(`waiting for ${quoted(dir)}: ${reasonOf(error)}`);
  }
}

/** The config file, if there is one, with the flags laid over it. */
async function configOf(command: Command): Promise<LoadedConfig> {
  const { recursive, globs, exclude, count, ignoreOlder } = command;
  const isDeep = globs?.some((glob) => !isNegative(glob) && /\*\*|\/./.test(glob));
  const config: LoadedConfig = command.config === undefined
    ? { from: fromOf(command) }
    : await loadConfig(command.config);
  return {
    ...config,
    ...optionsOf(command),
    ...withPlugins(globs ? { ...config, select: [{ match: globs }] } : config, pluginsOf(command)),
    ...((count !== undefined || isFromThePast(command)) && { from: fromOf(command) }),
    ignoreOlder: ignoreOlder ?? config.ignoreOlder,
    recursive: recursive ?? (isDeep || config.recursive),
    exclude: [config.exclude ?? [], exclude ?? []].flat(),
    fileSystem: await imageOf(command) ?? config.fileSystem,
  };
}

/** A rule's plugins replace the default ones, so `added` goes at the end of each list. */
function withPlugins({ plugins = [], select }: WatchOptions, added: Plugin[]): WatchOptions {
  const extend = <S extends Selection>(choice: S): S =>
    typeof choice === "object" && choice.plugins
      ? { ...choice, plugins: [...choice.plugins, ...added] }
      : choice;
  // A line cannot be unwrapped twice.
  added = added.filter(({ name }) =>
    name !== "container" || !plugins.some((each) => each.name === name)
  );
  return {
    plugins: [...plugins, ...added],
    select: typeof select === "function" ? (path) => extend(select(path)) : select?.map(extend),
  };
}
