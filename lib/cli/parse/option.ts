// The makings of the table of options.

import { UsageError } from "../print/diagnostics.ts";
import { quotedValue } from "../print/quote.ts";
import type { Command } from "./command.ts";
import type { Flag } from "./getopt.ts";

export type Section = "start" | "follow" | "pick" | "output" | "directory" | "image" | "other";

/** A flag, with what `--help` and the completions say of it. One without `help` is in neither. */
export interface Option extends Flag<Command> {
  /** What its value is called. A `FILE`, `IMAGE` or `DIR` is completed as one. */
  meta?: string;
  choices?: readonly string[];
  section?: Section;
  help?: string;
}

type Change = (value: string, command: Command) => Partial<Command>;

/** `names` is as in `--lines=N -n`, or `--color[=WHEN]`. `help` starts with its section and a colon. */
export function option(
  names: string,
  help: `${Section}: ${string}` | undefined,
  change: Partial<Command> | Change,
): Option {
  const [, long, bracket, meta] = /^(?:--([\w-]+))?(\[)?(?:=(\w+))?/.exec(names)!;
  const colon = help?.indexOf(":") ?? 0;
  return {
    ...{ long, meta, short: /(?:^| )-(\w)$/.exec(names)?.[1] },
    ...{ section: help?.slice(0, colon) as Section | undefined, help: help?.slice(colon + 2) },
    value: bracket ? "optional" : meta ? "required" : undefined,
    apply: (command, value) =>
      Object.assign(command, typeof change === "function" ? change(value, command) : change),
  };
}

/** An option whose value abbreviates one of `choices`. The first stands for an optional one. */
export function choice<T extends string>(
  names: string,
  help: `${Section}: ${string}`,
  choices: readonly T[],
  change: (choice: T) => Partial<Command>,
): Option {
  const flag = option(names, help, {});
  const apply = (command: Command, text: string, isGiven: boolean) =>
    Object.assign(command, change(isGiven ? choose(`--${flag.long}`, text, choices) : choices[0]));
  return { ...flag, choices, apply };
}

export function choose<T extends string>(name: string, text: string, choices: readonly T[]): T {
  const matches = choices.filter((choice) => choice.startsWith(text));
  if (matches.length === 1) return matches[0];
  const fault = matches.length === 0 ? "invalid" : "ambiguous";
  throw new UsageError(
    `${fault} argument ${quotedValue(text)} for ${quotedValue(name)}`,
    ["Valid arguments are:", ...choices.map((choice) => `  - ${quotedValue(choice)}`)],
  );
}
