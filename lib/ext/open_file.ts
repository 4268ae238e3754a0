import type { FileInfo, OpenFile } from "../host/file_system.ts";
import { areEqual } from "./bytes.ts";
import { checkSize, readContent } from "./content.ts";
import type { Identities } from "./identity.ts";
import { Inode } from "./inode.ts";
import type { Visit, Volume } from "./volume.ts";

/**
 * A file in an image. Nothing can keep the writer from deleting it and giving its inode and blocks
 * to another, so each call checks that it is still there. Once it is not, it is empty.
 */
export class ImageFile implements OpenFile {
  readonly #visit: Visit;
  readonly #identities: Identities;
  readonly #opened: Inode;
  #info: FileInfo;
  /** A state of the inode whose zeros have been waited on, and stayed. */
  #settled?: Uint8Array;

  constructor(visit: Visit, identities: Identities, inode: Inode) {
    checkSize(inode);
    this.#visit = visit;
    this.#identities = identities;
    this.#opened = inode;
    this.#info = identities.describe(inode);
  }

  read(buffer: Uint8Array, position: number): number {
    let waitedOn: Uint8Array | undefined;
    return this.#visit((volume, canWait) => {
      const inode = this.#current(volume);
      if (!inode || position >= inode.size) return 0;
      const data = readContent(inode, buffer, position);
      if (!areEqual(inode.raw, new Inode(volume, inode.number).raw)) {
        throw inode.damage("changes while it is read");
      }
      const isSettled = this.#settled && areEqual(inode.raw, this.#settled);
      if (!isSettled && looksUnwritten(data, position, volume.layout.blockSize)) {
        const isMoving = waitedOn && !areEqual(inode.raw, waitedOn);
        waitedOn = inode.raw;
        if (isMoving || canWait()) throw inode.damage("is longer than what has been written of it");
        this.#settled = inode.raw;
      }
      return data.length;
    });
  }

  stat(): FileInfo {
    const inode = this.#visit((volume) => this.#current(volume));
    return this.#info = inode ? this.#identities.describe(inode) : { ...this.#info, size: 0 };
  }

  /** There is nothing to release: the image is opened for each call, in case it was replaced. */
  close(): void {}

  #current(volume: Volume): Inode | undefined {
    const { number } = this.#opened;
    const inode = number <= volume.layout.inodeCount ? new Inode(volume, number) : undefined;
    if (inode?.kind === "file" && !inode.isFree && this.#identities.of(inode) === this.#info.id) {
      checkSize(inode);
      return inode;
    }
    this.#identities.retire(this.#opened, this.#info.id);
  }
}

/**
 * A writer may store a file's size before its data, which reads as zeros until it arrives. Text has
 * no two NULs at the end of a block, not even as UTF-16.
 */
function looksUnwritten(data: Uint8Array, position: number, blockSize: number): boolean {
  const zerosBefore = (end: number) => data[end - 1] === 0 && !data[end - 2];
  for (let end = blockSize - position % blockSize; end < data.length; end += blockSize) {
    if (zerosBefore(end)) return true;
  }
  return zerosBefore(data.length);
}
