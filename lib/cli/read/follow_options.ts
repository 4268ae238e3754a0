import { checkValue } from "../../check.ts";
import { FOLLOW_CHECKS, type FollowOptions } from "../../options.ts";
import { grep } from "../../plugins/grep.ts";
import { multiline } from "../../plugins/multiline.ts";
import type { Plugin } from "../../plugins/plugin.ts";
import type { Command } from "../parse/command.ts";

/** The library's options for the flags that were given and that it takes as they are. */
export function optionsOf(command: Command): FollowOptions {
  const { watch, delimiter, encoding, rotated, symlinks, checkpoint, interval } = command;
  const given = Object.entries({ watch, delimiter, encoding, rotated, symlinks, checkpoint })
    .filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    checkValue(`--${key}`, value, FOLLOW_CHECKS[key as keyof FollowOptions]);
  }
  return {
    ...Object.fromEntries(given),
    ...(interval && { pollInterval: interval }),
    commit: "manual",
  };
}

/** Lines are joined first, so that `--grep` keeps or drops a stack trace as a whole. */
export function pluginsOf({ multiline: start, grep: keep }: Command): Plugin[] {
  return [start && multiline({ start }), keep && grep({ keep })].filter((each) => !!each);
}
