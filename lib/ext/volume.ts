import { fileError } from "../host/errors.ts";
import { inodeTableOf } from "./groups.ts";
import type { Image } from "./image.ts";
import { Damage, withRetries } from "./retry.ts";
import { readSuperblock, type Superblock } from "./superblock.ts";

/** Bounds the time of one call, whatever maze of links and directories an image holds. */
const METADATA_MIB = 64;

/** Runs `look` on the file system as it is now. Nothing read in one look is used in another. */
export type Visit = <T>(look: (volume: Volume) => T) => T;

export function visitor(path: string, offset: number): Visit {
  return (look) => withRetries(path, (image) => look(new Volume(image, offset)));
}

/** One look at the blocks of a file system. */
export class Volume {
  readonly layout: Superblock;
  readonly #offset: number;
  readonly #inodeTables = new Map<number, number>();
  #allowance = METADATA_MIB * 2 ** 20;

  constructor(readonly image: Image, offset: number) {
    this.#offset = offset;
    this.layout = readSuperblock(image, offset);
  }

  inodeTable(group: number): number {
    const block = this.#inodeTables.get(group) ?? inodeTableOf(this, group);
    this.#inodeTables.set(group, block);
    return block;
  }

  /** Fills `target`, starting `skip` bytes after the start of `block`. */
  fill(target: Uint8Array, block: number, skip: number): void {
    const { blockSize, blockCount } = this.layout;
    const position = block * blockSize + skip;
    if (block === 0 || position + target.length > blockCount * blockSize) {
      throw new Damage(`a pointer to block ${block} leads out of the file system`);
    }
    if (this.image.read(target, this.#offset + position) < target.length) {
      throw new Damage(`the image is cut short, and lacks what starts at block ${block}`);
    }
  }

  /** Reads a block of metadata, or `length` bytes of a table that starts there. */
  metadata(block: number, skip = 0, length: number = this.layout.blockSize): Uint8Array {
    if ((this.#allowance -= length) < 0) {
      const message = `one path in the image ${this.image.path} leads through more than ` +
        `${METADATA_MIB} MiB of directories, which is the limit`;
      throw fileError("EIO", message);
    }
    const bytes = new Uint8Array(length);
    this.fill(bytes, block, skip);
    return bytes;
  }
}
