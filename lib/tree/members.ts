import type { FollowedFile } from "../drive/followed_file.ts";
import { baseName } from "../host/path.ts";
import { parentOf } from "./folders.ts";

/** The followed files of a tree, by their relative paths. */
export class Members {
  /** Their targets' changes are announced under other names, if at all. */
  readonly linked = new Set<FollowedFile>();
  readonly #byFolder = new Map<string, Map<string, FollowedFile>>();
  #round: Iterator<FollowedFile> = [].values();

  get(path: string): FollowedFile | undefined {
    return this.#byFolder.get(parentOf(path))?.get(baseName(path));
  }

  inFolder(path: string): Iterable<FollowedFile> {
    return this.#byFolder.get(path)?.values() ?? [];
  }

  add(path: string, file: FollowedFile): void {
    const folder = this.#byFolder.get(parentOf(path)) ?? new Map();
    this.#byFolder.set(parentOf(path), folder.set(baseName(path), file));
  }

  delete(path: string): void {
    const folder = this.#byFolder.get(parentOf(path))!;
    this.linked.delete(folder.get(baseName(path))!);
    folder.delete(baseName(path));
    if (folder.size === 0) this.#byFolder.delete(parentOf(path));
  }

  /** Up to `count` files, going on from where the last call stopped. */
  *some(count: number): Generator<FollowedFile> {
    for (let taken = 0; taken < count; taken++) {
      let next = this.#round.next();
      if (next.done && taken === 0) next = (this.#round = this[Symbol.iterator]()).next();
      if (next.done) return;
      yield next.value;
    }
  }

  *[Symbol.iterator](): Generator<FollowedFile> {
    for (const folder of this.#byFolder.values()) yield* folder.values();
  }
}
