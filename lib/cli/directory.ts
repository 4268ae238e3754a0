import { loadConfig, type LoadedConfig } from "../config.ts";
import { isMissing } from "../host/errors.ts";
import { hostFileSystem } from "../host/host.ts";
import { join } from "../host/path.ts";
import { hostProcess } from "../host/process.ts";
import type { Plugin } from "../plugins/plugin.ts";
import { rootsOfGlobs } from "../tree/glob_roots.ts";
import { type Rules, rulesOf, type Selection, type WatchOptions } from "../tree/rules.ts";
import { watchTree } from "../watch_dir.ts";
import { type Command, fromOf } from "./parse/command.ts";
import { complain, reasonOf } from "./print/diagnostics.ts";
import { optionsOf, pluginsOf } from "./read/follow_options.ts";
import { imageOf } from "./read/operands.ts";
import { quoted } from "./print/quote.ts";
import type { Session } from "./session.ts";

/** Follows the directory of `--dir` or `--config` until stopped. */
export async function tailDirectory(session: Session): Promise<void> {
  const { dir, files, ...options } = await configOf(session.command);
  const roots = dir === undefined
    ? rootsOfGlobs(files!, options)
    : [{ path: dir, rules: rulesOf(options, dir) }];
  if (options.checkpoint !== undefined) session.closeOnSignal();
  const follower = watchTree(
    roots.map(({ path, rules }) => ({ path, rules: withoutOwnOutput(path, rules) })),
  );
  session.add({
    later: follower.batches(),
    finish: () => follower.finish(),
    commit: (record) => follower.commit(record as never),
    close: () => follower.return(),
  });
  for (const { path } of roots) warnIfMissing(path, options.fileSystem);
  await session.follow();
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
  const { dir, recursive, globs, exclude, count } = command;
  const config: LoadedConfig = command.config === undefined
    ? { from: fromOf(command) }
    : await loadConfig(command.config);
  return {
    ...config,
    ...optionsOf(command),
    ...withPlugins(globs ? { ...config, select: [{ match: globs }] } : config, pluginsOf(command)),
    ...(count !== undefined && { from: fromOf(command) }),
    dir: dir ?? config.dir,
    recursive: recursive ?? config.recursive,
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
  return {
    plugins: [...plugins, ...added],
    select: typeof select === "function" ? (path) => extend(select(path)) : select?.map(extend),
  };
}
