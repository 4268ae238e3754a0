import { parentOf } from "./roots.ts";

/** Something for each of some files of a tree, by their relative paths. */
export class ByPath<Value> {
  readonly #byFolder = new Map<string, Map<string, Value>>();
  #round: Iterator<Value> = [].values();

  get(path: string): Value | undefined {
    return this.#byFolder.get(parentOf(path))?.get(path);
  }

  inFolder(path: string): Iterable<Value> {
    return this.#byFolder.get(path)?.values() ?? [];
  }

  set(path: string, value: Value): void {
    const folder = this.#byFolder.get(parentOf(path)) ?? new Map();
    this.#byFolder.set(parentOf(path), folder.set(path, value));
  }

  delete(path: string): void {
    const folder = this.#byFolder.get(parentOf(path));
    if (folder?.delete(path) && folder.size === 0) this.#byFolder.delete(parentOf(path));
  }

  /** Those of a folder, up to a number, or all. */
  select(which?: string | number): Iterable<Value> {
    return typeof which === "string" ? this.inFolder(which) : which ? this.some(which) : this;
  }

  /** Up to `count` files, going on from where the last call stopped. */
  *some(count: number): Generator<Value> {
    for (let taken = 0; taken < count; taken++) {
      let next = this.#round.next();
      if (next.done && taken === 0) next = (this.#round = this[Symbol.iterator]()).next();
      if (next.done) return;
      yield next.value;
    }
  }

  *[Symbol.iterator](): Generator<Value> {
    for (const folder of this.#byFolder.values()) yield* folder.values();
  }
}
