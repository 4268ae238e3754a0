// A writer takes no lock that a reader could honour, so a read may catch a change half made.
// From one look, that cannot be told from damage: only time tells them apart.

import { fileError } from "../host/errors.ts";
import { Image } from "./image.ts";

/** The milliseconds between attempts. */
const PAUSES = [1, 4, 16, 64, 165];
/** A writer that has been quiet for this many milliseconds is taken to have finished its change. */
export const LONGEST_CHANGE = 250;

/** What was read makes no sense, for now or for good. The message is a clause that says what. */
export class Damage extends Error {}

/** Runs `attempt` on the image at `path`, and again if it meets damage that may be passing. */
export function withRetries<T>(path: string, attempt: (image: Image) => T): T {
  const image = new Image(path);
  try {
    for (let round = 0;; round++) {
      try {
        return attempt(image);
      } catch (error) {
        if (!(error instanceof Damage)) throw error;
        // The time of a change can lag behind it, so there is always a second look.
        const isFinished = round > 0 && image.quietFor() >= LONGEST_CHANGE;
        if (isFinished || round === PAUSES.length) throw lasting(path, error);
        pause(PAUSES[round]);
      }
    }
  } finally {
    image.close();
  }
}

/** Blocks the thread, as every call to a file system does. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function lasting(path: string, damage: Damage): Error {
  return fileError(
    "EIO",
    `the image ${path} is damaged or in the middle of a change: ${damage.message}; ` +
      `if this lasts, check a copy of it with e2fsck`,
  );
}
