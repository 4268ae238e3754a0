import { fileError } from "../host/errors.ts";
import { u16, u32, wide } from "./bytes.ts";
import { crc32c } from "./crc.ts";
import type { Image } from "./image.ts";
import { Damage } from "./retry.ts";

export const SUPERBLOCK_AT = 1024;

/** The geometry of a file system, and the features that bear on reading it. */
export interface Superblock {
  uuid: Uint8Array;
  blockSize: number;
  blockCount: number;
  firstBlock: number;
  blocksPerGroup: number;
  inodeSize: number;
  inodeCount: number;
  inodesPerGroup: number;
  descriptorSize: number;
  /** From this block of group descriptors on, each lies in the groups it describes (meta_bg). */
  firstScattered: number;
  /** Which groups start with a copy of the superblock. */
  backups: "all" | "sparse" | number[];
  /** Whether directory entries say what kind of file they name. */
  hasFileTypes: boolean;
  /** Whether group descriptors have the older, 16-bit checksum (uninit_bg). */
  hasCrc16: boolean;
  /** What every checksum starts from, if metadata has them (metadata_csum). */
  seed?: number;
}

const COMPATIBLE = { sparseSuper2: 0x200 };
const READ_ONLY = { sparseSuper: 0x1, uninitBg: 0x10, metadataCsum: 0x400 };
/** The features that a reader must know. Some change nothing for one that only reads files. */
const KNOWN = {
  filetype: 0x2,
  needsRecovery: 0x4,
  metaBg: 0x10,
  extent: 0x40,
  bit64: 0x80,
  mmp: 0x100,
  flexBg: 0x200,
  eaInode: 0x400,
  csumSeed: 0x2000,
  largeDir: 0x4000,
  inlineData: 0x8000,
  encrypt: 0x10000,
  casefold: 0x20000,
};
const KNOWN_MASK = Object.values(KNOWN).reduce((mask, bit) => mask | bit);
const MOUNT = "mount it with a system that knows that, and follow the mounted file";
const REFUSED: Record<number, string> = {
  0x1: `uses the feature compression; ${MOUNT}`,
  0x8: "is an external journal (journal_dev); give the image of the file system that it serves",
  0x1000: `uses the feature dirdata; ${MOUNT}`,
};

/** Whether an ext file system starts at `offset`, to judge by its magic number. */
export function isExt(image: Image, offset: number): boolean {
  return hasMagic(image.peek(offset + SUPERBLOCK_AT, 64));
}

function hasMagic(raw: Uint8Array): boolean {
  return u16(raw, 0x38) === 0xef53;
}

export function readSuperblock(image: Image, offset: number): Superblock {
  const raw = image.peek(offset + SUPERBLOCK_AT, 1024);
  if (!hasMagic(raw)) throw new Damage("the superblock is gone");
  const revision = u32(raw, 0x4c);
  const [compatible, required, readOnly] = [u32(raw, 0x5c), u32(raw, 0x60), u32(raw, 0x64)];
  const hasChecksums = readOnly & READ_ONLY.metadataCsum;
  if (hasChecksums && crc32c(~0, raw.subarray(0, 0x3fc)) !== u32(raw, 0x3fc)) {
    throw new Damage("the superblock fails its checksum");
  }
  const refusal = refusalOf(revision, required);
  if (refusal) throw fileError("ENOTSUP", `the image ${image.path} ${refusal}`);

  const uuid = raw.subarray(0x68, 0x78);
  const seed = required & KNOWN.csumSeed ? u32(raw, 0x270) : crc32c(~0, uuid);
  const usualBackups = readOnly & READ_ONLY.sparseSuper ? "sparse" : "all";
  return checked({
    uuid,
    blockSize: 1024 * 2 ** u32(raw, 0x18),
    blockCount: wide(u32(raw, 0x4), required & KNOWN.bit64 ? u32(raw, 0x150) : 0),
    firstBlock: u32(raw, 0x14),
    blocksPerGroup: u32(raw, 0x20),
    inodeSize: revision === 0 ? 128 : u16(raw, 0x58),
    inodeCount: u32(raw, 0x0),
    inodesPerGroup: u32(raw, 0x28),
    descriptorSize: required & KNOWN.bit64 ? u16(raw, 0xfe) : 32,
    firstScattered: required & KNOWN.metaBg ? u32(raw, 0x104) : Infinity,
    backups: compatible & COMPATIBLE.sparseSuper2
      ? [u32(raw, 0x24c), u32(raw, 0x250)]
      : usualBackups,
    hasFileTypes: Boolean(required & KNOWN.filetype),
    hasCrc16: Boolean(readOnly & READ_ONLY.uninitBg),
    seed: hasChecksums ? seed : undefined,
  });
}

function refusalOf(revision: number, required: number): string | undefined {
  if (revision > 1) return `has the unknown revision ${revision}; ${MOUNT}`;
  const unknown = required & ~KNOWN_MASK;
  const lowest = (unknown & -unknown) >>> 0;
  if (lowest === 0) return undefined;
  return REFUSED[lowest] ?? `uses the unknown feature 0x${lowest.toString(16)}; ${MOUNT}`;
}

/** Every later allocation and division relies on these bounds. */
function checked(layout: Superblock): Superblock {
  const { blockSize, blockCount, firstBlock, blocksPerGroup, inodesPerGroup } = layout;
  const groups = Math.ceil((blockCount - firstBlock) / blocksPerGroup);
  const fitsBlock = (size: number, least: number) => size >= least && blockSize % size === 0;
  const demand = (field: string, isPossible: boolean) => {
    if (!isPossible) throw new Damage(`the superblock gives an impossible ${field}`);
  };
  demand("block size", blockSize <= 65536);
  demand("block count", blockCount > 1 && blockCount * blockSize <= 2 ** 52);
  demand("first block", firstBlock <= 1);
  demand("group size", blocksPerGroup > 0 && inodesPerGroup > 0);
  demand("inode count", layout.inodeCount <= groups * inodesPerGroup);
  demand("inode size", fitsBlock(layout.inodeSize, 128));
  demand("descriptor size", fitsBlock(layout.descriptorSize, 32));
  return layout;
}
