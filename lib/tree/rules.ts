import {
  BOOLEAN,
  type Check,
  checkOptions,
  checkValue,
  either,
  FUNCTION,
  listOf,
  milliseconds,
  oneOf,
  TEXT,
} from "../check.ts";
import { checkCursor } from "../cursor/check.ts";
import { isAbsolute, join, withSlashes } from "../host/path.ts";
import {
  FILE_CHECKS,
  type FileOptions,
  FOLLOW_CHECKS,
  type FollowOptions,
  type Settings,
  settle,
  type Strategy,
} from "../options.ts";
import { absolute } from "../paths.ts";
import { matcher } from "../track/glob.ts";

/** How to read the files that a rule or a `select` function picks. It overrides the defaults. */
export interface Choice extends Omit<FileOptions, "strategy"> {
  /**
   * How content becomes records, or `"ignore"`.
   * @default {the strategy given to watchDir}
   */
  strategy?: Strategy | "ignore";
}

/** One entry of a `select` list. */
export interface Rule extends Choice {
  /** A glob, or several, absolute or relative to the watched directory. `!` subtracts. */
  match: string | readonly string[];
}

/** What a `select` function may return for a file. Nothing means `"ignore"`. */
export type Selection = Choice | Strategy | "ignore" | undefined;

/** The options of `watchDir`. Those of `follow` are the defaults for every file. */
export interface WatchOptions extends FollowOptions {
  /**
   * Enter subdirectories.
   * @default {false}
   */
  recursive?: boolean;
  /**
   * Globs, relative to the directory, of files to leave out and directories not to enter.
   * @default {[]}
   */
  exclude?: string | readonly string[];
  /**
   * A file that has not changed for this many milliseconds starts at its end, and is left alone
   * until it changes.
   * @default {Infinity}
   */
  ignoreOlder?: number;
  /**
   * Rules, of which the first that matches wins, or a function of a file's relative path.
   * @default {every regular file}
   */
  select?: readonly Rule[] | ((path: string) => Selection);
}

/** What the options of `watchDir` come to. */
export interface Rules {
  settings: Settings;
  /** Whether folders may be entered to any depth. */
  recursive: boolean;
  ignoreOlder: number;
  enters(folder: string): boolean;
  /** Whether a path was asked for by its very name, and so should be a file. */
  names?(path: string): boolean;
  excludes(path: string): boolean;
  /** How to read the file at a relative path, if at all. */
  settingsFor(path: string): Settings | undefined;
}

const GLOB = { ...TEXT, takes: "a glob" };
export const GLOBS = either(GLOB, listOf(GLOB));
const STRATEGY = either(FILE_CHECKS.strategy, oneOf("ignore"));
const RULE_CHECKS = { match: GLOBS, ...FILE_CHECKS, strategy: STRATEGY };

export const WATCH_CHECKS: Record<keyof WatchOptions | "caughtUp", Check> = {
  ...FOLLOW_CHECKS,
  recursive: BOOLEAN,
  exclude: GLOBS,
  ignoreOlder: milliseconds(0),
  select: either({ takes: "a list of rules", accepts: Array.isArray }, FUNCTION),
};

/**
 * Refuses wrong options, naming the path of the key. With `"as spelled"`, paths count not only
 * relative to `dir`, but also as records have them.
 */
export function rulesOf(options: WatchOptions, dir = ".", asSpelled?: "as spelled"): Rules {
  checkOptions(options, WATCH_CHECKS);
  const { recursive = false, exclude = [], ignoreOlder = Infinity, select, ...defaults } = options;
  const settings = settle(defaults);
  checkCursor(settings.from, []);
  let base: string | undefined;
  const spellings = (path: string, glob: string) =>
    isAbsolute(glob)
      ? [withSlashes(join(base ??= absolute(dir), path))]
      : [path, ...asSpelled ? [withSlashes(join(dir, path))] : []];
  const settingsOf = (choice: Choice, at: string) => {
    checkOptions(choice, RULE_CHECKS, at);
    const { strategy } = choice;
    try {
      checkCursor(choice.from, []);
      return strategy === "ignore" ? undefined : settle(defaults, { ...choice, strategy });
    } catch (error) {
      throw new TypeError(`${at}: ${(error as Error).message}`);
    }
  };
  let settingsFor: Rules["settingsFor"] = () => settings;
  if (typeof select === "function") {
    settingsFor = (path) => {
      const selection = select(asSpelled ? join(dir, path) : path) ?? "ignore";
      const choice = typeof selection === "string" ? { strategy: selection } : selection;
      return settingsOf(choice, `select(${JSON.stringify(path)})`);
    };
  } else if (select) {
    const rules = select.map((rule, index) => {
      const settings = settingsOf(rule, `select[${index}]`);
      checkValue(`select[${index}].match`, rule.match, GLOBS);
      return { matches: matcher(rule.match, spellings), settings };
    });
    settingsFor = (path) => rules.find(({ matches }) => matches(path))?.settings;
  }
  const excludes = matcher(exclude, spellings);
  return { settings, recursive, ignoreOlder, enters: () => recursive, excludes, settingsFor };
}
