// The one table from which the parser, `--help` and the completions are made.

import { levelNamed, LEVELS } from "../../plugins/level_names.ts";
import type { Command } from "./command.ts";
import { parseCount, parseSeconds, parseSpan, parseWhole } from "./numbers.ts";
import { choice, choose, type Option, option } from "./option.ts";

const LARGEST_PID = 2n ** 31n - 1n;
export const PRESETS = ["java", "python", "node", "go"] as const;

const counting = (unit: Command["unit"]) => (text: string, { fromStart }: Command) => ({
  unit,
  count: parseCount(`number of ${unit}`, text.replace(/^-/, "")),
  // As in GNU tail, a later count without a plus does not undo this.
  fromStart: fromStart || text.startsWith("+"),
});

function pattern(name: string, text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new Error(`${name}: ${(error as Error).message}`);
  }
}

/** GNU tail's options, in the order in which it lists the matches of an ambiguous abbreviation. */
const GNU: Option[] = [
  option("--bytes=N -c", "start: the last N bytes; +N starts at byte N", counting("bytes")),
  choice(
    "--follow[=HOW] -f",
    "follow: keep printing what is added; HOW is descriptor (the default: stay with the opened file) or name",
    ["descriptor", "name"],
    (follow) => ({ follow }),
  ),
  option(
    "-F",
    "follow: follow the name through rotations, and wait for it: short for --follow=name --retry",
    { follow: "name", retry: true },
  ),
  option("--lines=N -n", "start: the last N lines; +N starts at line N", counting("lines")),
  option(
    "--max-unchanged-stats=N",
    "follow: accepted and ignored: the name is checked at each look",
    (text) => (parseWhole("maximum number of unchanged stats between opens", text), {}),
  ),
  option("---disable-inotify", undefined, { watch: "poll" }),
  option(
    "--pid=PID",
    "follow: stop once process PID has ended",
    (text) => ({ pid: parseWhole("PID", text, LARGEST_PID) }),
  ),
  option("---presume-input-pipe", undefined, {}),
  option("--quiet -q", "output: never name the files", { headers: false }),
  option("--retry", "follow: wait for a file that cannot be opened", { retry: true }),
  option("--silent", "output: the same as --quiet", { headers: false }),
  option(
    "--sleep-interval=S -s",
    "follow: look every S seconds, even without an event (default 1)",
    (text) => ({ interval: Math.max(1, 1000 * parseSeconds(text)) }),
  ),
  option("--verbose -v", "output: name the file even if there is only one", { headers: true }),
  option("--zero-terminated -z", "start: a line ends in NUL", { delimiter: "\0" }),
  option("--help", "other: show this text", { show: "help" }),
  option("--version", "other: show the version", { show: "version" }),
];

/** What Spoor 0.1 added, and the two letters of older tails. */
const ADDED: Option[] = [
  option("=N -b", undefined, counting("blocks")),
  option("=N -l", undefined, counting("lines")),
  option("--json", "output: one JSON record a line, events included", { json: true }),
  option("--poll", "follow: do not watch for events, only look", { watch: "poll" }),
  option(
    "--encoding=LABEL",
    "output: decode from LABEL, such as utf-16le or auto, to UTF-8",
    (encoding) => ({ encoding }),
  ),
  option(
    "--rotated=GLOB",
    "follow: where rotated copies are kept, if not beside the log",
    (rotated) => ({ rotated }),
  ),
  option("--no-rotated", "follow: never read rotated copies", { rotated: false }),
  choice(
    "--symlinks=WHEN",
    "follow: always follows even a link that replaces a file or leads out of DIR; safe (the default) refuses those",
    ["safe", "always"],
    (symlinks) => ({ symlinks }),
  ),
  option(
    "--checkpoint=FILE",
    "start: keep the position in FILE, and resume from there",
    (checkpoint) => ({ checkpoint }),
  ),
  option(
    "--grep=REGEX",
    "pick: only the lines that match; if repeated, any of them",
    (text, { grep = [] }) => ({ grep: [...grep, pattern("--grep", text)] }),
  ),
  option(
    "--multiline=REGEX",
    "pick: join each line that does not match to the one before",
    (text) => ({ multiline: pattern("--multiline", text) }),
  ),
  option(
    "--dir=DIR",
    "directory: follow the files in DIR, new ones too; may be repeated",
    (dir, { dirs = [] }) => ({ dirs: [...dirs, dir] }),
  ),
  option("--recursive", "directory: and those in its subdirectories", { recursive: true }),
  option(
    "--glob=GLOB",
    "directory: only the files that match; may be repeated",
    (glob, { globs = [] }) => ({ globs: [...globs, glob] }),
  ),
  option(
    "--exclude=GLOB",
    "directory: not these files or directories; may be repeated",
    (glob, { exclude = [] }) => ({ exclude: [...exclude, glob] }),
  ),
  option(
    "--config=FILE",
    "directory: take the settings from a .json, .js or .ts file",
    (config) => ({ config }),
  ),
  option(
    "--image=IMAGE",
    "image: read FILE inside an ext2, ext3 or ext4 image; IMAGE:/FILE means the same",
    (image) => ({ image }),
  ),
  option(
    "--image-offset=N",
    "image: the file system starts N bytes into the image",
    (text) => ({ imageOffset: parseCount("image offset", text) }),
  ),
];

/** The options for reading logs. */
const READING: Option[] = [
  option(
    "--history",
    "start: the oldest rotated copy, compressed or not; the first line of a pipe or a compressed file",
    { history: true },
  ),
  option(
    "--since=TIME",
    "start: the first line at or after TIME, in whichever copy",
    (sinceText) => ({ sinceText }),
  ),
  option(
    "--until=TIME",
    "start: stop after the last line at or before TIME",
    (untilText) => ({ untilText }),
  ),
  option(
    "--time-format=FORMAT",
    "start: how the lines write their time, as in '%d/%m/%Y %T'",
    (timeFormat) => ({ timeFormat }),
  ),
  option(
    "--time-zone=ZONE",
    "start: the zone of times that name none, as in UTC",
    (timeZone) => ({ timeZone }),
  ),
  {
    ...option(
      "--level=NAME",
      "pick: only that level and above, with their stack traces",
      (text) => ({ level: levelNamed(text) ?? choose("--level", text, LEVELS) }),
    ),
    choices: LEVELS,
  },
  option(
    "--drop=REGEX",
    "pick: not the lines that match; may be repeated",
    (text, { drop = [] }) => ({ drop: [...drop, pattern("--drop", text)] }),
  ),
  option("--ignore-case", "pick: --grep and --drop match capitals and small letters alike", {
    ignoreCase: true,
  }),
  choice(
    "--multiline-preset=NAME",
    "pick: join the stack traces of java, python, node or go",
    PRESETS,
    (multiline) => ({ multiline }),
  ),
  option("--container", "pick: unwrap the lines of Docker and Kubernetes", { container: true }),
  option(
    "--flush-after=SPAN",
    "follow: show an unfinished line after SPAN of quiet",
    (text) => ({ flushAfter: parseSpan("--flush-after", text) }),
  ),
  option(
    "--ignore-older=SPAN",
    "directory: leave a file that is older alone until it changes",
    (text) => ({ ignoreOlder: parseSpan("--ignore-older", text) }),
  ),
  option(
    "--max-open-files=N",
    "directory: close idle files beyond N (default 128)",
    (text) => ({ maxOpenFiles: parseWhole("number of open files", text) }),
  ),
  option(
    "--pretty",
    "output: JSON and logfmt lines as time, level, message and the rest; colours for levels, times and matches",
    { pretty: true },
  ),
  option("--prefix", "output: name the file on each line, in place of headers", { prefix: true }),
  choice(
    "--color[=WHEN]",
    "output: always, never, or auto (the default): on a terminal, unless NO_COLOR is set",
    ["always", "auto", "never"],
    (color) => ({ color }),
  ),
  choice("--completions=SHELL", "other: print the completions for bash, zsh or fish", [
    "bash",
    "zsh",
    "fish",
  ], (show) => ({ show })),
];

/** An abbreviation means what it did before a later tier was added, so new options need a new one. */
export const TIERS: Option[][] = [GNU, ADDED, READING];
