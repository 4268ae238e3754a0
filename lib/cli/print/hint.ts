// A search of the last ten lines that finds nothing looks like a search of the whole log.

import { hostProcess } from "../../host/process.ts";
import { type Command, isFromThePast, isSearch } from "../parse/command.ts";
import { complain } from "./diagnostics.ts";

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
