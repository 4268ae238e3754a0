import * as fc from "fast-check";
import { playAndJudge } from "./kinds.ts";

/** Plays and judges histories. Gives how many passed, and after a failure the smallest that fails. */
export async function check(histories, parameters) {
  let [passed, smallest] = [0, undefined];
  const property = fc.property(histories, (history) => {
    const before = smallest;
    smallest = history;
    playAndJudge(history);
    smallest = before;
    if (!before) passed++;
  });
  try {
    await fc.assert(property, parameters);
    return { passed };
  } catch (error) {
    if (!smallest) throw error;
    return { passed, smallest, error };
  }
}
