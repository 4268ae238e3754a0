import { codeOf } from "./errors.ts";

const LONGEST_RETRY_MS = 50;

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Repeats a read or write for as long as its non-blocking descriptor is not ready. */
export async function whenReady<T>(call: () => T | Promise<T>): Promise<T> {
  for (let delay = 1;; delay = Math.min(2 * delay, LONGEST_RETRY_MS)) {
    try {
      return await call();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
    }
    await sleep(delay);
  }
}
