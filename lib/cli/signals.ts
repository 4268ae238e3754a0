import { codeOf, lacksFlag, messageOf } from "../host/errors.ts";
import { hostProcess } from "../host/process.ts";
import type { Signal } from "../host/process_types.ts";
import { sleep } from "../host/wait.ts";

const NUMBERS: Record<Signal, number> = { SIGINT: 2, SIGPIPE: 13, SIGTERM: 15 };

/** Ends the process as the signal would have, so that a shell sees what it sees of other tools. */
export async function dieBy(signal: Signal): Promise<never> {
  try {
    // Runtimes ignore SIGPIPE until a handler has come and gone.
    hostProcess.trap(signal, () => {})();
    hostProcess.kill("self", signal);
    await sleep(100);
  } catch {
    // Windows has no SIGPIPE.
  }
  return hostProcess.exit(128 + NUMBERS[signal]);
}

/** On SIGINT or SIGTERM, runs `cleanUp` and then dies by that signal. */
export function beforeDying(cleanUp: () => Promise<void>): void {
  let isDying = false;
  const releases = (["SIGINT", "SIGTERM"] as const).map((signal) =>
    hostProcess.trap(signal, async () => {
      // A terminal and a wrapper such as npx may each send the signal.
      if (isDying) return;
      isDying = true;
      await cleanUp();
      releases.forEach((release) => release());
      await dieBy(signal);
    })
  );
}

export function isAlive(pid: number): boolean {
  try {
    hostProcess.kill(pid, 0);
    return true;
  } catch (error) {
    if (lacksFlag(error)) throw new Error(`--pid: ${messageOf(error)}`);
    return codeOf(error) === "EPERM";
  }
}
