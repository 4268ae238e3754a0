import { checkOptions, checkValue, isObject, oneOf } from "./check.ts";
import { decodeFile } from "./frame/codec.ts";
import { lacksFlag, messageOf } from "./host/errors.ts";
import { hostFileSystem } from "./host/host.ts";
import { dirName, isAbsolute, join } from "./host/path.ts";
import { importSource } from "./host/import.ts";
import { PATH, pathOf } from "./paths.ts";
import { container } from "./plugins/container.ts";
import { grep } from "./plugins/grep.ts";
import { json } from "./plugins/json.ts";
import { logfmt } from "./plugins/logfmt.ts";
import { multiline } from "./plugins/multiline.ts";
import type { Plugin } from "./plugins/plugin.ts";
import { timestamps } from "./plugins/timestamps.ts";
import type { Config, GlobConfig } from "./define_config.ts";
import { globBelow } from "./track/glob.ts";
import { GLOBS, rulesOf, WATCH_CHECKS, type WatchOptions } from "./tree/rules.ts";

const MOST_BYTES = 1024 * 1024;
const BUILT_IN = { timestamps, json, logfmt, grep, multiline, container };
const PLUGINS = { takes: 'a list of plugins, such as [{ "use": "json" }]', accepts: Array.isArray };

/** A config as it is used: the files of `dir`, or those that `files` match. */
export type LoadedConfig = WatchOptions & { dir?: string; files?: string[] };

/**
 * Reads a config from a JSON file or a module, and refuses a wrong one in one line. Relative paths
 * are taken from the config's own directory.
 */
export async function loadConfig(path: string): Promise<LoadedConfig> {
  try {
    const config = withPlugins(await read(path), "");
    checkValue("a config", config, { takes: "an object", accepts: isObject });
    const { caughtUp: _, ...checks } = WATCH_CHECKS;
    const { $schema: _schema, ...rest } = config as Record<string, unknown>;
    checkOptions(rest, { dir: PATH, files: GLOBS, ...checks });
    return resolved(rest, dirName(path));
  } catch (cause) {
    if (lacksFlag(cause)) throw cause;
    throw new Error(`${path}: ${messageOf(cause).split("\n")[0]}`, { cause });
  }
}

function resolved({ dir, files, ...options }: Partial<Config & GlobConfig>, home: string) {
  const beside = (name: string, given: string | URL) => {
    const path = pathOf(name, given);
    return isAbsolute(path) ? path : join(home, path);
  };
  rulesOf(options);
  if (options.checkpoint) options.checkpoint = beside("checkpoint", options.checkpoint);
  if (files === undefined) {
    checkValue("dir", dir, { ...PATH, takes: "the path of a directory" });
    return { ...options, dir: beside("dir", dir!) };
  }
  if (dir !== undefined || options.recursive !== undefined) {
    throw new TypeError("files goes with neither dir nor recursive");
  }
  return { ...options, files: [files].flat().map((glob) => globBelow(home, glob)) };
}

async function read(path: string): Promise<unknown> {
  const isJson = /\.jsonc?$/i.test(path);
  if (!isJson && !/\.m?[jt]s$/.test(path)) throw new Error("a config is a .json, .js or .ts file");
  const { kind, size } = hostFileSystem.stat(path);
  if (kind !== "file") throw new Error("a config is a regular file");
  if (size > MOST_BYTES) throw new Error("a config has at most 1 MiB");
  const file = hostFileSystem.open(path);
  const bytes = new Uint8Array(size);
  try {
    file.read(bytes, 0);
  } finally {
    file.close();
  }
  const text = decodeFile(bytes);
  if (text.includes("\ufffd")) throw new Error("it is neither UTF-8 nor UTF-16; save it as UTF-8");
  if (isJson) return parseJson(text);
  const { default: exported } = await importSource(path, bytes.includes(0) ? text : undefined);
  if (exported === undefined) throw new Error("it has no default export");
  return typeof exported === "function" ? await exported(await import("../mod.ts")) : exported;
}

/** The parser for comments and trailing commas is loaded only if plain JSON will not do. */
async function parseJson(text: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    const { parse, printParseErrorCode } = await import("jsonc-parser");
    const errors: Parameters<typeof parse>[1] = [];
    const value = parse(text, errors, { allowTrailingComma: true });
    if (errors.length === 0) return value;
    const lines = text.slice(0, errors[0].offset).split(/\r\n?|\n/);
    const fault = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&").toLowerCase();
    const place = `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
    throw new Error(`it is not JSON: ${fault} at ${place}`);
  }
}

/** Replaces each `{ use: name, ...options }` with the built-in plugin of that name. */
function withPlugins(options: unknown, at: string): unknown {
  if (!isObject(options)) return options;
  const { plugins, select } = options;
  if (plugins !== undefined) checkValue(`${at}plugins`, plugins, PLUGINS);
  return {
    ...options,
    ...(Array.isArray(plugins) &&
      { plugins: plugins.map((each, i) => pluginOf(each, `${at}plugins[${i}]`)) }),
    ...(Array.isArray(select) &&
      { select: select.map((each, i) => withPlugins(each, `select[${i}].`)) }),
  };
}

function pluginOf(entry: unknown, at: string): Plugin {
  checkValue(at, entry, { takes: 'a plugin, such as { "use": "json" }', accepts: isObject });
  const { use, ...options } = entry as Record<string, unknown>;
  if (typeof options.create === "function") return entry as Plugin;
  checkValue(`${at}.use`, use, oneOf(...Object.keys(BUILT_IN)));
  try {
    return BUILT_IN[use as keyof typeof BUILT_IN](options as never);
  } catch (error) {
    // A plugin's errors start with its name, which stands where this path belongs.
    throw new TypeError(at + messageOf(error).slice((use as string).length));
  }
}
