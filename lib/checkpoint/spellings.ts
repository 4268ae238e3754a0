import type { Disk } from "../host/disk.ts";

/** Where case does not tell paths apart, keeps to the way in which each was first spelled. */
export class Spellings {
  readonly #known = new Map<string, string>();

  constructor(readonly disk: Disk, ...lists: Iterable<string>[]) {
    for (const list of disk.isSamePath ? lists : []) for (const path of list) this.of(path);
  }

  of(path: string): string {
    if (!this.disk.isSamePath) return path;
    const known = this.#known.get(path.toLowerCase());
    if (known === undefined) this.#known.set(path.toLowerCase(), path);
    return known !== undefined && (known === path || this.disk.isSamePath(known, path))
      ? known
      : path;
  }
}
