import type { Command } from "./command.ts";
import { UsageError } from "../print/diagnostics.ts";
import type { Flag } from "./getopt.ts";
import { parseCount, parseSeconds, parseWhole } from "./numbers.ts";
import { quotedValue } from "../print/quote.ts";

const LARGEST_PID = 2n ** 31n - 1n;

/** Reads `--long`, or `--long -s` with the short form too. */
function named(names: string): { long?: string; short?: string } {
  return { long: /--(\S+)/.exec(names)?.[1], short: /(?:^| )-(\w)$/.exec(names)?.[1] };
}

function toggle(names: string, change: Partial<Command>): Flag<Command> {
  return { ...named(names), apply: (command) => Object.assign(command, change) };
}

function valued(
  names: string,
  change: (value: string, command: Command) => Partial<Command>,
): Flag<Command> {
  const apply = (command: Command, value: string) => Object.assign(command, change(value, command));
  return { ...named(names), value: "required", apply };
}

function counting(names: string, unit: Command["unit"]): Flag<Command> {
  return valued(names, (text, { fromStart }) => ({
    unit,
    count: parseCount(`number of ${unit}`, text.replace(/^-/, "")),
    // As in GNU tail, a later count without a plus does not undo this.
    fromStart: fromStart || text.startsWith("+"),
  }));
}

/** The one of `choices` that `text` abbreviates. */
function choose<T extends string>(option: string, text: string, ...choices: T[]): T {
  const matches = choices.filter((choice) => choice.startsWith(text));
  if (matches.length === 1) return matches[0];
  const fault = matches.length === 0 ? "invalid" : "ambiguous";
  throw new UsageError(
    `${fault} argument ${quotedValue(text)} for ${quotedValue(option)}`,
    ["Valid arguments are:", ...choices.map((choice) => `  - ${quotedValue(choice)}`)],
  );
}

function pattern(option: string, text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new Error(`${option}: ${(error as Error).message}`);
  }
}

/** GNU tail's options, in the order in which it lists the matches of an ambiguous abbreviation. */
export const GNU_FLAGS: Flag<Command>[] = [
  counting("--bytes -c", "bytes"),
  {
    ...named("--follow -f"),
    value: "optional",
    apply(command, text, isGiven) {
      command.follow = isGiven ? choose("--follow", text, "descriptor", "name") : "descriptor";
    },
  },
  toggle("-F", { follow: "name", retry: true }),
  counting("--lines -n", "lines"),
  valued("--max-unchanged-stats", (text) => {
    // Spoor checks the name at every look, so there is nothing to set.
    parseWhole("maximum number of unchanged stats between opens", text);
    return {};
  }),
  toggle("---disable-inotify", { watch: "poll" }),
  valued("--pid", (text) => ({ pid: parseWhole("PID", text, LARGEST_PID) })),
  toggle("---presume-input-pipe", {}),
  toggle("--quiet -q", { headers: false }),
  toggle("--retry", { retry: true }),
  toggle("--silent", { headers: false }),
  valued("--sleep-interval -s", (text) => ({ interval: Math.max(1, 1000 * parseSeconds(text)) })),
  toggle("--verbose -v", { headers: true }),
  toggle("--zero-terminated -z", { delimiter: "\0" }),
  toggle("--help", { show: "HELP" }),
  toggle("--version", { show: "VERSION" }),
];

/** What Spoor adds, and the two letters of older tails. */
export const ADDED_FLAGS: Flag<Command>[] = [
  counting("-b", "blocks"),
  counting("-l", "lines"),
  toggle("--json", { json: true }),
  toggle("--poll", { watch: "poll" }),
  valued("--encoding", (encoding) => ({ encoding })),
  valued("--rotated", (rotated) => ({ rotated })),
  toggle("--no-rotated", { rotated: false }),
  valued("--symlinks", (text) => ({ symlinks: choose("--symlinks", text, "safe", "always") })),
  valued("--checkpoint", (checkpoint) => ({ checkpoint })),
  valued("--grep", (text) => ({ grep: pattern("--grep", text) })),
  valued("--multiline", (text) => ({ multiline: pattern("--multiline", text) })),
  valued("--dir", (dir) => ({ dir })),
  toggle("--recursive", { recursive: true }),
  valued("--glob", (glob, { globs = [] }) => ({ globs: [...globs, glob] })),
  valued("--exclude", (glob, { exclude = [] }) => ({ exclude: [...exclude, glob] })),
  valued("--config", (config) => ({ config })),
  valued("--image", (image) => ({ image })),
  valued("--image-offset", (text) => ({ imageOffset: parseCount("image offset", text) })),
];
