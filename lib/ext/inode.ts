import type { FileKind } from "../host/file_system.ts";
import { le32, u16, u32, wide } from "./bytes.ts";
import { crc32c } from "./crc.ts";
import { Damage } from "./retry.ts";
import type { Volume } from "./volume.ts";

/** The size of the original inode. Later fields exist only as far as each inode says. */
const BASE_SIZE = 128;
const KINDS: Record<number, FileKind> = { 0x4: "directory", 0x8: "file", 0xa: "symlink" };
const FLAGS = { encrypted: 0x800, indexed: 0x1000, extents: 0x80000, inline: 0x10000000 };

/** An inode as it was at one moment. */
export class Inode {
  /** The whole record. */
  readonly raw: Uint8Array;
  /** What the checksums of this inode's blocks start from, if they have any. */
  readonly seed?: number;
  /** The part of the record that is fields, as opposed to extended attributes. */
  readonly #fields: Uint8Array;

  constructor(readonly volume: Volume, readonly number: number) {
    const { inodeCount, inodesPerGroup, inodeSize, seed } = volume.layout;
    if (number > inodeCount) throw this.damage("is beyond the last inode");
    const table = volume.inodeTable(Math.floor((number - 1) / inodesPerGroup));
    this.raw = volume.metadata(table, (number - 1) % inodesPerGroup * inodeSize, inodeSize);
    this.#fields = this.raw.subarray(0, BASE_SIZE + u16(this.raw, 0x80));
    // A record that was never used is all zeros, its checksum too.
    if (seed !== undefined && this.raw.some(Boolean)) {
      this.seed = crc32c(seed, le32(number), le32(this.generation));
      if (!this.#isIntact(this.seed)) throw this.damage("fails its checksum");
    }
    if (!Number.isSafeInteger(this.size)) throw this.damage("has an impossible size");
  }

  get kind(): FileKind {
    return KINDS[u16(this.raw, 0x0) >> 12] ?? "other";
  }

  /**
   * A file that is unlinked but still open in the writer is not free. Its deletion time holds
   * the number of the next such inode instead.
   */
  get isFree(): boolean {
    return u16(this.raw, 0x0) === 0 || u32(this.raw, 0x14) > this.volume.layout.inodeCount;
  }

  get size(): number {
    return wide(u32(this.raw, 0x4), this.kind === "file" ? u32(this.raw, 0x6c) : 0);
  }

  get generation(): number {
    return u32(this.raw, 0x64);
  }

  /** Linux numbers the generations of an inode. mke2fs and debugfs do not. */
  get isToolMade(): boolean {
    return this.generation === 0;
  }

  /** The creation time in full, for comparing. A small inode has none. */
  get birth(): string {
    return `${u32(this.#fields, 0x90)}.${u32(this.#fields, 0x94)}`;
  }

  get mtime(): number {
    return this.#time(0x10, 0x88);
  }

  get ctime(): number {
    return this.#time(0xc, 0x84);
  }

  /** The 60 bytes that hold block pointers, the root of an extent tree, or the content itself. */
  get root(): Uint8Array {
    return this.raw.subarray(0x28, 0x64);
  }

  get attributes(): Uint8Array {
    return this.raw.subarray(this.#fields.length);
  }

  is(flag: keyof typeof FLAGS): boolean {
    return (u32(this.raw, 0x20) & FLAGS[flag]) !== 0;
  }

  /** Checks the first `covered` bytes of one of this inode's blocks against the sum at `at`. */
  verify(block: Uint8Array, what: string, covered: number, at: number = covered): void {
    if (this.seed === undefined) return;
    if (crc32c(this.seed, block.subarray(0, covered)) !== u32(block, at)) {
      throw this.damage(`has ${what} that fails its checksum`);
    }
  }

  damage(predicate: string): Damage {
    return new Damage(`inode ${this.number} ${predicate}`);
  }

  #isIntact(seed: number): boolean {
    const hasHighHalf = this.#fields.length >= 0x84;
    const blanked = this.raw.slice().fill(0, 0x7c, 0x7e);
    if (hasHighHalf) blanked.fill(0, 0x82, 0x84);
    const checksum = crc32c(seed, blanked);
    return (checksum & 0xffff) === u16(this.raw, 0x7c) &&
      (!hasHighHalf || checksum >>> 16 === u16(this.raw, 0x82));
  }

  /** Signed seconds, which a second field extends by two high bits and by nanoseconds. */
  #time(secondsAt: number, extraAt: number): number {
    const extra = u32(this.#fields, extraAt);
    return wide(u32(this.raw, secondsAt) | 0, extra & 3) * 1000 + Math.floor((extra >>> 2) / 1e6);
  }
}
