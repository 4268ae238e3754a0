import type { FileInfo } from "../host/file_system.ts";
import { u32 } from "./bytes.ts";
import type { Inode } from "./inode.ts";

/**
 * Tells apart the files that use one inode in turn. Linux gives each a new generation number.
 * debugfs leaves that at zero and sets only the creation time, in whole seconds and only in large
 * inodes, so there the one sign may be that the inode was seen free in between.
 */
export class Identities {
  /** The suffix that the next file gets, for each stamp that is known to be spent. */
  readonly #reuses = new Map<string, number>();

  of(inode: Inode): string {
    const stamp = stampOf(inode);
    const reuses = this.#reuses.get(stamp);
    return reuses ? `${stamp}:${reuses}` : stamp;
  }

  describe(inode: Inode): FileInfo {
    const { kind, size, mtime, ctime } = inode;
    return { kind, id: this.of(inode), size, mtime, ctime };
  }

  /** Notes that the file `id`, once seen as `inode`, is gone, so that no later one gets its id. */
  retire(inode: Inode, id: string): void {
    if (!inode.isToolMade || this.of(inode) !== id) return;
    const stamp = stampOf(inode);
    this.#reuses.set(stamp, (this.#reuses.get(stamp) ?? 0) + 1);
  }
}

function stampOf({ volume, number, generation, birth }: Inode): string {
  return `${u32(volume.layout.uuid, 0).toString(16)}:${number}:${generation}:${birth}`;
}
