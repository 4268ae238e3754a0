import { checkOptions, checkValue, isObject, oneOf, TEXT } from "./check.ts";
import { decodeFile } from "./frame/codec.ts";
import { lacksFlag, messageOf } from "./host/errors.ts";
import { hostFileSystem } from "./host/host.ts";
import { dirName, isAbsolute, join } from "./host/path.ts";
import { importSource } from "./host/import.ts";
import { container } from "./plugins/container.ts";
import { grep } from "./plugins/grep.ts";
import { json } from "./plugins/json.ts";
import { multiline } from "./plugins/multiline.ts";
import type { Plugin } from "./plugins/plugin.ts";
import { timestamps } from "./plugins/timestamps.ts";
import type { Config } from "./define_config.ts";
import { rulesOf, WATCH_CHECKS } from "./tree/rules.ts";

const MOST_BYTES = 1024 * 1024;
const BUILT_IN = { timestamps, json, grep, multiline, container };
const PLUGINS = { takes: 'a list of plugins, such as [{ "use": "json" }]', accepts: Array.isArray };

/**
 * Reads a config from a `.json` file or a module, and refuses a wrong one in one line. Relative
 * `dir` and `checkpoint` paths are taken from the config's own directory.
 */
export async function loadConfig(path: string): Promise<Config> {
  try {
    const config = withPlugins(await read(path), "");
    checkValue("a config", config, { takes: "an object", accepts: isObject });
    checkOptions(config, { dir: TEXT, ...WATCH_CHECKS });
    const { dir, ...options } = config as Config;
    checkValue("dir", dir, { ...TEXT, takes: "the path of a directory" });
    rulesOf(options);
    const beside = (each: string) => isAbsolute(each) ? each : join(dirName(path), each);
    const { checkpoint } = options;
    return { ...options, dir: beside(dir), ...(checkpoint && { checkpoint: beside(checkpoint) }) };
  } catch (cause) {
    if (lacksFlag(cause)) throw cause;
    throw new Error(`${path}: ${messageOf(cause).split("\n")[0]}`, { cause });
  }
}

async function read(path: string): Promise<unknown> {
  const isJson = /\.json$/i.test(path);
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

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    // The message may quote several lines of the file.
    throw new Error(`it is not JSON: ${messageOf(cause).replace(/\s+/g, " ")}`, { cause });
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
