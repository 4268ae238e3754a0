// On macOS a watcher says nothing while the writer keeps its file open, nor does it on a network
// mount. A file that grows unannounced is polled often, for as long as it seems to be active.

import { NONE } from "../none.ts";

const FAST_MS = 25;
/** A file is active until it has been quiet for this many of its usual pauses, within bounds. */
const PAUSES = 3;
const [SHORTEST_MS, LONGEST_MS] = [1000, 10_000];
/** With more active files than this, each is polled less often. */
const FEW = 64;

export class Pace<File> {
  /** When to poll the active files. */
  dueAt = Infinity;
  readonly #active = new Map<File, { grewAt: number; pause: number }>();

  /** Notes that a file has grown, and that no watcher has said so. */
  stirred(file: File, now: number): void {
    const known = this.#active.get(file);
    // A long pause counts at once, and fades slowly.
    const pause = known ? Math.max(now - known.grewAt, 0.9 * known.pause) : SHORTEST_MS;
    this.#active.set(file, { grewAt: now, pause });
    this.dueAt = Math.min(this.dueAt, now + FAST_MS);
  }

  /** The files that are to be polled now. */
  due(now: number): readonly File[] {
    if (now < this.dueAt) return NONE;
    for (const [file, { grewAt, pause }] of this.#active) {
      const patience = Math.min(Math.max(PAUSES * pause, SHORTEST_MS), LONGEST_MS);
      if (now > grewAt + patience) this.#active.delete(file);
    }
    const { size } = this.#active;
    this.dueAt = size === 0 ? Infinity : now + FAST_MS * Math.max(1, size / FEW);
    return [...this.#active.keys()];
  }

  forget(file: File): void {
    this.#active.delete(file);
  }
}
