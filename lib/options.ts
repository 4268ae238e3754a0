import {
  BOOLEAN,
  type Check,
  checkOptions,
  either,
  isObject,
  listOf,
  milliseconds,
  oneOf,
  TEXT,
  wholeNumber,
} from "./check.ts";
import { decodeCursor } from "./cursor/format.ts";
import { codecFor, isEncoding } from "./frame/codec.ts";
import type { FileSystem } from "./host/file_system.ts";
import { PATH, pathOf } from "./paths.ts";
import type { Plugin } from "./plugins/plugin.ts";
import { TIME_CHECKS, type TimeOptions } from "./time/reader.ts";

/** How a file's content becomes records. */
export type Strategy = "line" | "chunk" | "bytes" | "replace";

/**
 * Where reading starts. `line` counts from 1 and `byte` from 0; past the end means the end.
 * `"oldest"`, `time` and `cursor` reach back into the rotated copies.
 */
export type From =
  | "start"
  | "end"
  | "oldest"
  | ({ time: Date | number | string } & TimeOptions)
  | { cursor: string }
  | { lastLines: number }
  | { lastBytes: number }
  | { line: number }
  | { byte: number };

/** How one file is read. A rule of `watchDir` may set these for the files that it matches. */
export interface FileOptions {
  /**
   * How content becomes records.
   * @default {"line"}
   */
  strategy?: Strategy;
  /**
   * Where to start in a file that is there at the call. `replace` delivers the current content
   * unless `"end"` is given.
   * @default {"end", or "start" with `live: false` and no `checkpoint`}
   */
  from?: From;
  /**
   * Follow the name through rotations, or stay with the file that was opened.
   * @default {"name"}
   */
  by?: "name" | "descriptor";
  /**
   * A renamed or deleted file stays open until it has been idle for this many milliseconds.
   * @default {5000}
   */
  rotationGrace?: number;
  /**
   * A glob for rotated copies kept elsewhere, relative to the log's directory; `false`: never look.
   * @default {found by name}
   */
  rotated?: string | false;
  /**
   * A `TextDecoder` label, or `"auto"`: by byte order mark, else evident UTF-16, else UTF-8.
   * @default {"auto"}
   */
  encoding?: string;
  /**
   * What ends a line.
   * @default {LF or CRLF}
   */
  delimiter?: string;
  /**
   * Deliver an unfinished line as `partial` after this many milliseconds of quiet.
   * @default {Infinity}
   */
  flushAfter?: number;
  /**
   * A longer line comes in `partial` pieces, with one warning.
   * @default {16 MiB}
   */
  maxLineBytes?: number;
  /**
   * `replace` waits until the file has been unchanged for this many milliseconds.
   * @default {250}
   */
  debounce?: number;
  /**
   * `replace` passes over a larger file, with a warning.
   * @default {64 MiB}
   */
  maxFileBytes?: number;
  /**
   * `"safe"` refuses a link that replaces a regular file or leads out of a watched directory.
   * @default {"safe"}
   */
  symlinks?: "safe" | "always";
  /**
   * Applied in order to each text record.
   * @default {[]}
   */
  plugins?: readonly Plugin[];
}

/** The options of `follow`. */
export interface FollowOptions extends FileOptions {
  /**
   * `false`: deliver what is there, the unfinished line too, then end.
   * @default {true}
   */
  live?: boolean;
  /**
   * Fail if the path cannot be opened at the start, rather than wait for it.
   * @default {!live}
   */
  mustExist?: boolean;
  /**
   * `"poll"` uses no watcher.
   * @default {"auto"}
   */
  watch?: "auto" | "poll";
  /**
   * Milliseconds between looks that no watcher asked for.
   * @default {1000}
   */
  pollInterval?: number;
  /**
   * A file in which to keep the position. It overrides `from` for the files that it knows.
   * @default {none}
   */
  checkpoint?: string | URL;
  /**
   * A record counts as handled when the next is asked for, or with `"manual"` by `commit(record)`.
   * @default {"auto"}
   */
  commit?: "auto" | "manual";
  /**
   * Among several files: beyond this many handles, idle ones are closed, and verified when they are
   * opened again.
   * @default {128}
   */
  maxOpenFiles?: number;
  /**
   * Aborting ends the loop without throwing.
   * @default {none}
   */
  signal?: AbortSignal;
  /**
   * Where the files are read.
   * @default {the runtime's}
   */
  fileSystem?: FileSystem;
}

/** It is no part of {@linkcode FollowOptions}, so that only those who give it get the new kind. */
export interface CaughtUpOption<U = boolean> {
  /**
   * Deliver one `caught-up` record once all that was there at the start has been.
   * @default {false}
   */
  caughtUp?: U;
}

const MIB = 1024 * 1024;
// Keeps decoded text well below the longest string that the runtimes allow.
const MOST_TEXT_BYTES = 256 * MIB;

const DEFAULTS = {
  strategy: "line",
  live: true,
  by: "name",
  watch: "auto",
  pollInterval: 1000,
  rotationGrace: 5000,
  encoding: "auto",
  flushAfter: Infinity,
  maxLineBytes: 16 * MIB,
  debounce: 250,
  maxFileBytes: 64 * MIB,
  symlinks: "safe",
  plugins: [],
  commit: "auto",
  maxOpenFiles: 128,
} satisfies FollowOptions;

/** Options with every default filled in. */
export type Settings =
  & Omit<FollowOptions, "checkpoint">
  & { checkpoint?: string }
  // With "each", the files of a list deliver their backlogs in turn, each ending in its own record.
  & CaughtUpOption<boolean | "each">
  & Required<Pick<FollowOptions, keyof typeof DEFAULTS | "from" | "mustExist">>;

function withMethods(takes: string, ...methods: string[]): Check {
  return { takes, accepts: (v) => isObject(v) && methods.every((m) => typeof v[m] === "function") };
}

const POSITION: Check = {
  takes: "one of { lastLines }, { lastBytes }, { line } (from 1) and { byte } with a whole number",
  accepts(value) {
    const [only, ...others] = isObject(value) ? Object.entries(value) : [];
    if (!only || others.length > 0) return false;
    const [unit, count] = only;
    return ["lastLines", "lastBytes", "line", "byte"].includes(unit) &&
      wholeNumber(unit === "line" ? 1 : 0).accepts(count);
  },
};

const TIME: Check = {
  takes: "{ time } with a Date and perhaps a format, timeZone or parser",
  accepts(value) {
    if (!isObject(value) || !("time" in value)) return false;
    const { time, ...how } = value;
    checkOptions(how, TIME_CHECKS, "from");
    const isDated = time instanceof Date || typeof time === "number" ||
      /^\d{4}-\d\d-\d\d[T ]\d/.test(String(time));
    return isDated && !Number.isNaN(new Date(time as string).getTime());
  },
};

const CURSOR: Check = {
  takes: "{ cursor }",
  accepts(value) {
    if (!isObject(value) || Object.keys(value).join() !== "cursor") return false;
    if (decodeCursor(value.cursor)) return true;
    throw new TypeError("from.cursor is damaged, or was not made by follower.cursor()");
  },
};

export const FILE_CHECKS: Record<keyof FileOptions, Check> = {
  strategy: oneOf("line", "chunk", "bytes", "replace"),
  from: either(oneOf("start", "end", "oldest"), POSITION, TIME, CURSOR),
  by: oneOf("name", "descriptor"),
  rotationGrace: milliseconds(0),
  rotated: either({ ...TEXT, takes: "a glob" }, oneOf(false)),
  encoding: either(oneOf("auto"), { takes: "a TextDecoder label", accepts: isEncoding }),
  delimiter: TEXT,
  flushAfter: milliseconds(0),
  maxLineBytes: wholeNumber(4, MOST_TEXT_BYTES),
  debounce: milliseconds(0),
  maxFileBytes: wholeNumber(1, MOST_TEXT_BYTES),
  symlinks: oneOf("safe", "always"),
  plugins: listOf(withMethods("a plugin, such as json()", "create")),
};

export const FOLLOW_CHECKS: Record<keyof (FollowOptions & CaughtUpOption), Check> = {
  ...FILE_CHECKS,
  live: BOOLEAN,
  mustExist: BOOLEAN,
  watch: oneOf("auto", "poll"),
  pollInterval: milliseconds(1),
  checkpoint: { ...PATH, takes: "a file's path" },
  caughtUp: BOOLEAN,
  maxOpenFiles: wholeNumber(1),
  commit: oneOf("auto", "manual"),
  signal: withMethods("an AbortSignal", "addEventListener"),
  fileSystem: withMethods("a FileSystem", "open", "stat", "lstat", "readDir", "realPath"),
};

/** Lays checked options over the defaults, later ones on top, and refuses what cannot go together. */
export function settle(...layers: FollowOptions[]): Settings {
  const given = layers.flatMap(Object.entries).filter(([, value]) => value !== undefined);
  const options: Omit<Settings, "from" | "mustExist"> = {
    ...DEFAULTS,
    ...Object.fromEntries(given),
  };
  const { strategy, live, plugins, encoding, delimiter } = options;
  if (strategy === "bytes" && plugins.length > 0) {
    throw new TypeError('plugins work on text, so they do not go with strategy "bytes"');
  }
  if (delimiter && encoding !== "auto") codecFor(encoding).encodeDelimiter(delimiter);
  const checkpoint = options.checkpoint && pathOf("checkpoint", options.checkpoint);
  const isWhole = strategy === "replace" || (!live && !checkpoint);
  return { from: isWhole ? "start" : "end", mustExist: !live, ...options, checkpoint };
}
