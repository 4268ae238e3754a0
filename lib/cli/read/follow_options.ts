import { checkValue } from "../../check.ts";
import { FOLLOW_CHECKS, type FollowOptions } from "../../options.ts";
import { container } from "../../plugins/container.ts";
import { multiline } from "../../plugins/multiline.ts";
import type { Plugin } from "../../plugins/plugin.ts";
import type { Command } from "../parse/command.ts";
import { atLeast, matching, window } from "./filters.ts";

/** The library's options for the flags that were given and that it takes as they are. */
export function optionsOf(command: Command): FollowOptions {
  const { watch, delimiter, encoding, rotated, symlinks, checkpoint, interval } = command;
  const { flushAfter, maxOpenFiles } = command;
  const given = Object.entries({
    watch,
    delimiter,
    encoding,
    rotated,
    symlinks,
    checkpoint,
    flushAfter,
    maxOpenFiles,
  })
    .filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    const flag = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    checkValue(`--${flag}`, value, FOLLOW_CHECKS[key as keyof FollowOptions]);
  }
  return {
    ...Object.fromEntries(given),
    ...(interval && { pollInterval: interval }),
    commit: "manual",
  };
}

/** Lines are joined first, so that `--grep` keeps or drops a stack trace as a whole. */
export function pluginsOf(command: Command): Plugin[] {
  const { multiline: start, since, until, level, grep, drop } = command;
  return [
    command.container && container(),
    start && multiline(typeof start === "string" ? { preset: start } : { start }),
    (since ?? until) !== undefined && window(command),
    level && atLeast(level, command),
    (grep ?? drop) && matching(command),
  ].filter((each) => !!each);
}
