// Hints for a person at a terminal, where a command line may not mean what it seems to.

import { hostProcess } from "../../host/process.ts";
import { type Command, isFromThePast, isSearch } from "../parse/command.ts";
import { PRESETS } from "../parse/flags.ts";
import { complain } from "./diagnostics.ts";

/** `--multiline=java` is a pattern, and has to stay one. */
export function hintAtPreset({ multiline }: Command): void {
  const name = PRESETS.find((each) => multiline instanceof RegExp && multiline.source === each);
  if (!name || !hostProcess.stderr.isTerminal()) return;
  complain(`'${name}' is taken as a pattern; --multiline-preset=${name} joins stack traces`);
}

/** A search of the last ten lines that finds nothing looks like a search of the whole log. */
export function wantsHint(command: Command): boolean {
  const { count, checkpoint, config } = command;
  return isSearch(command) && (count ?? checkpoint ?? config) === undefined &&
    !isFromThePast(command) && hostProcess.stderr.isTerminal();
}

export function hintAtHistory(why: "no match" | "open pipe"): void {
  complain(
    why === "no match"
      ? "no match in the last 10 lines; --history searches all"
      : "waiting for the end of the input, to search its last 10 lines; --history searches each line as it comes",
  );
}
