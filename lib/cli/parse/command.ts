import { Delimiter } from "../../frame/delimiter.ts";
import type { From, Settings } from "../../options.ts";
import type { Level } from "../../plugins/level_names.ts";
import type { Preset } from "../../plugins/traces.ts";

type Passed =
  | "watch"
  | "delimiter"
  | "encoding"
  | "rotated"
  | "symlinks"
  | "checkpoint"
  | "flushAfter"
  | "maxOpenFiles";

export type Shell = "bash" | "zsh" | "fish";

/** What a command line asks for. What it leaves out is `undefined`, so a config can fill it in. */
export interface Command extends Partial<Pick<Settings, Passed>> {
  files: string[];
  unit: "lines" | "bytes" | "blocks";
  count?: number;
  fromStart?: boolean;
  history?: boolean;
  /** As they were given, and as instants. */
  sinceText?: string;
  untilText?: string;
  since?: number;
  until?: number;
  timeFormat?: string;
  timeZone?: string;
  follow?: "name" | "descriptor";
  retry?: boolean;
  pid?: number;
  /** In milliseconds. */
  interval?: number;
  headers?: boolean;
  show?: "help" | "version" | Shell;
  json?: boolean;
  pretty?: boolean;
  prefix?: boolean;
  color?: "auto" | "always" | "never";
  level?: Level;
  grep?: RegExp[];
  drop?: RegExp[];
  ignoreCase?: boolean;
  container?: boolean;
  multiline?: RegExp | Preset;
  dirs?: string[];
  recursive?: boolean;
  globs?: string[];
  exclude?: string[];
  ignoreOlder?: number;
  config?: string;
  image?: string;
  imageOffset?: number;
}

export function isForDirectory({ dirs, config }: Command): boolean {
  return dirs !== undefined || config !== undefined;
}

/** Whether it starts in the rotated copies. */
export function isFromThePast({ history, since, until, count }: Command): boolean {
  return history || since !== undefined || (until !== undefined && count === undefined);
}

/** Whether it picks lines by their text. */
export function isSearch({ level, grep, drop }: Command): boolean {
  return Boolean(level ?? grep ?? drop);
}

/** Where `-n`, `-c`, `--since` and their kin say to start. */
export function fromOf(command: Command): From {
  const { unit, count = 10, fromStart, since, timeFormat: format, timeZone } = command;
  if (since !== undefined) return { time: since, format, timeZone };
  if (isFromThePast(command)) return "oldest";
  const amount = Math.min(unit === "blocks" ? 512 * count : count, Number.MAX_SAFE_INTEGER);
  if (!fromStart) return unit === "lines" ? { lastLines: amount } : { lastBytes: amount };
  if (amount <= 1) return "start";
  return unit === "lines" ? { line: amount } : { byte: amount - 1 };
}

/** The strategy that gives the output asked for. Only `"bytes"` is GNU tail's. */
export function strategyOf(command: Command) {
  const { json, pretty, prefix, container, multiline, since, until, encoding } = command;
  const isTimed = since !== undefined || until !== undefined;
  if (json || pretty || prefix || container || multiline || isTimed || isSearch(command)) {
    return "line";
  }
  return encoding === undefined ? "bytes" : "chunk";
}

/** What ends a line in undecoded bytes. */
export function delimiterOf({ delimiter = "\n" }: Command): Delimiter {
  return new Delimiter(Uint8Array.of(delimiter.charCodeAt(0)));
}
