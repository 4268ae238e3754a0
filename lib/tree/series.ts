import { compareNames } from "../identify/names/spelling.ts";

/** A file of a series. */
export interface Queued {
  readonly path: string;
  /** Its files move on to the numbered names, so of files with one time it has the newest. */
  isSource?: boolean;
  /** Present while it is in the queue. A compressor's `mtime` does not say when a file was written. */
  ticket?: { mtime: number; isUntimed: boolean };
}

/**
 * The files of a folder, or of dated ones, whose names differ only in numbers. A writer may have
 * gone from one to the next, so those with something to read wait in a queue, the one that was
 * written first in front. One that is still being written drops back.
 */
export class Series<File extends Queued> {
  readonly members: File[];
  /** The member that last had data. */
  last?: File;
  /** The front is at the end. */
  #queue: File[] = [];
  /** While any in the queue has no time, names give the order. */
  #untimed = 0;

  /** Most series never have a second member, and then take little room. */
  constructor(founder: File) {
    this.members = [founder];
  }

  get first(): File | undefined {
    return this.#queue.at(-1);
  }

  /** Up to `most` files from the front of the queue that only their names put in order. */
  tied(most: number): File[] {
    if (!this.first || this.#untimed > 0) return [];
    const { mtime } = this.first.ticket!;
    return this.#queue.slice(-most).filter(({ ticket }) => ticket!.mtime === mtime).reverse();
  }

  enter(file: File, mtime: number, isUntimed = false): void {
    if (file.ticket?.isUntimed === isUntimed && (isUntimed || file.ticket.mtime === mtime)) return;
    this.leave(file);
    const queue = this.#queue;
    file.ticket = { mtime, isUntimed };
    if (isUntimed && ++this.#untimed === 1) this.#sort();
    let [low, high] = [0, queue.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#compare(queue[middle], file) > 0) low = middle + 1;
      else high = middle;
    }
    // A splice would make room for many.
    if (queue.length === 0) this.#queue = [file];
    else queue.splice(low, 0, file);
  }

  leave(file: File): void {
    if (!file.ticket) return;
    const { isUntimed } = file.ticket;
    file.ticket = undefined;
    this.#queue.splice(this.#queue.lastIndexOf(file), 1);
    // Or a file that keeps growing would stay in front for good.
    if (isUntimed && --this.#untimed === 0) this.#sort();
  }

  remove(file: File): void {
    this.leave(file);
    this.members.splice(this.members.indexOf(file), 1);
    if (this.last === file) this.last = undefined;
  }

  #sort(): void {
    this.#queue.sort((a, b) => this.#compare(b, a));
  }

  #compare(a: File, b: File): number {
    return (this.#untimed > 0 ? 0 : a.ticket!.mtime - b.ticket!.mtime) ||
      Number(a.isSource ?? false) - Number(b.isSource ?? false) ||
      compareNames(stamped(a), stamped(b));
  }
}

function stamped({ path, ticket }: Queued) {
  return { added: path, mtime: ticket!.mtime };
}
