import { baseName } from "../host/path.ts";
import { numbersIn } from "../identify/names.ts";
import { compareNumbers } from "../identify/order.ts";

/** A file in a queue. One that is compressed has no `mtime` that says when it was written. */
interface Ticket<File> {
  file: File;
  path: string;
  mtime?: number;
}

/**
 * The files of a folder whose names differ only in numbers. A writer may have gone from one to the
 * next, so those with something to read wait in a queue, the one that was written first in front.
 * One that is still being written drops back.
 */
export class Series<File> {
  readonly members = new Set<File>();
  /** The member that last had data. */
  last?: File;
  /** The front is at the end. */
  readonly #queue: Ticket<File>[] = [];
  readonly #tickets = new Map<File, Ticket<File>>();
  #isByName = false;

  get first(): File | undefined {
    return this.#queue.at(-1)?.file;
  }

  has(file: File): boolean {
    return this.#tickets.has(file);
  }

  enter(file: File, path: string, mtime: number | undefined): void {
    if (this.has(file) && this.#tickets.get(file)!.mtime === mtime) return;
    this.leave(file);
    const [queue, ticket] = [this.#queue, { file, path, mtime }];
    this.#tickets.set(file, ticket);
    if (mtime === undefined && !this.#isByName) {
      this.#isByName = true;
      queue.sort((a, b) => this.#compare(b, a));
    }
    let [low, high] = [0, queue.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#compare(queue[middle], ticket) > 0) low = middle + 1;
      else high = middle;
    }
    queue.splice(low, 0, ticket);
  }

  leave(file: File): void {
    const ticket = this.#tickets.get(file);
    if (!ticket) return;
    this.#tickets.delete(file);
    this.#queue.splice(this.#queue.lastIndexOf(ticket), 1);
    this.#isByName &&= this.#queue.length > 0;
  }

  #compare(a: Ticket<File>, b: Ticket<File>): number {
    return (this.#isByName ? 0 : a.mtime! - b.mtime!) ||
      compareNumbers(numbersIn(baseName(a.path)), numbersIn(baseName(b.path)));
  }
}
