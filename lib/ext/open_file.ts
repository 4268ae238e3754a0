import type { FileInfo, OpenFile } from "../host/file_system.ts";
import { areEqual } from "./bytes.ts";
import { checkSize, readContent } from "./content.ts";
import type { Identities } from "./identity.ts";
import { Inode } from "./inode.ts";
import { lagOf } from "./lag.ts";
import { pause } from "./retry.ts";
import type { Visit, Volume } from "./volume.ts";

/**
 * A file in an image. Nothing can keep the writer from deleting it and giving its inode and blocks
 * to another, so each call checks that it is still there. Once it is not, it is empty.
 */
export class ImageFile implements OpenFile {
  readonly #visit: Visit;
  readonly #identities: Identities;
  readonly #id: string;
  /** The latest state of the inode, and when that was first seen. */
  #last: { inode: Inode; since: number };

  constructor(visit: Visit, identities: Identities, inode: Inode) {
    checkSize(inode);
    this.#visit = visit;
    this.#identities = identities;
    this.#id = identities.of(inode);
    this.#last = { inode, since: performance.now() };
  }

  read(buffer: Uint8Array, position: number): number {
    return this.#visit((volume) => {
      const before = this.#current(volume);
      if (!before || position >= before.size) return 0;
      const age = this.#age(volume);
      const data = readContent(before, buffer, position);
      const lag = lagOf(before, data, position);
      if (age < lag) {
        pause(lag - age);
        readContent(before, data, position);
      }

      const after = this.#current(volume);
      if (!after) return 0;
      // A file that has only grown meanwhile still has these bytes.
      const isSound = areEqual(before.raw, after.raw) ||
        areEqual(data, readContent(after, new Uint8Array(data.length), position));
      if (!isSound) throw after.damage("changes while it is read");
      return data.length;
    });
  }

  stat(): FileInfo {
    const inode = this.#visit((volume) => this.#current(volume));
    return { ...this.#identities.describe(this.#last.inode), id: this.#id, size: inode?.size ?? 0 };
  }

  /** There is nothing to release: the image is opened for each call, in case it was replaced. */
  close(): void {}

  #current(volume: Volume): Inode | undefined {
    const { number, raw } = this.#last.inode;
    const inode = number <= volume.layout.inodeCount ? new Inode(volume, number) : undefined;
    if (inode?.kind !== "file" || inode.isFree || this.#identities.of(inode) !== this.#id) {
      this.#identities.retire(this.#last.inode, this.#id);
      return undefined;
    }
    if (!areEqual(inode.raw, raw)) {
      checkSize(inode);
      this.#last = { inode, since: performance.now() };
    }
    return inode;
  }

  /** For how many milliseconds, at least, the inode has been as it is. */
  #age(volume: Volume): number {
    return Math.max(performance.now() - this.#last.since, volume.image.quietFor());
  }
}
