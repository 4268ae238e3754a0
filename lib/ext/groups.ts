import { le32, u16, u32, wide } from "./bytes.ts";
import { crc16, crc32c } from "./crc.ts";
import { Damage } from "./retry.ts";
import { type Superblock, SUPERBLOCK_AT } from "./superblock.ts";

const CHECKSUM_AT = 0x1e;

interface Blocks {
  readonly layout: Superblock;
  metadata(block: number, skip: number, length: number): Uint8Array;
}

/** The block at which the inodes of a block group start. */
export function inodeTableOf(volume: Blocks, group: number): number {
  const { layout } = volume;
  const perBlock = layout.blockSize / layout.descriptorSize;
  const descriptor = volume.metadata(
    descriptorBlock(layout, Math.floor(group / perBlock), perBlock),
    group % perBlock * layout.descriptorSize,
    layout.descriptorSize,
  );
  const checksum = checksumOf(layout, group, descriptor);
  if (checksum !== undefined && checksum !== u16(descriptor, CHECKSUM_AT)) {
    throw new Damage(`the descriptor of group ${group} fails its checksum`);
  }
  return wide(u32(descriptor, 0x8), u32(descriptor, 0x28));
}

function descriptorBlock(layout: Superblock, index: number, perBlock: number): number {
  if (index === 0 || index < layout.firstScattered) {
    return Math.floor(SUPERBLOCK_AT / layout.blockSize) + 1 + index;
  }
  const group = index * perBlock;
  return layout.firstBlock + group * layout.blocksPerGroup + Number(hasBackup(layout, group));
}

function hasBackup({ backups }: Superblock, group: number): boolean {
  if (backups === "sparse") return [3, 5, 7].some((base) => isPower(group, base));
  return backups === "all" || backups.includes(group);
}

function isPower(value: number, base: number): boolean {
  return value <= 1 || (value % base === 0 && isPower(value / base, base));
}

function checksumOf(layout: Superblock, group: number, raw: Uint8Array): number | undefined {
  const [before, after] = [raw.subarray(0, CHECKSUM_AT), raw.subarray(CHECKSUM_AT + 2)];
  if (layout.seed !== undefined) {
    return crc32c(layout.seed, le32(group), before, new Uint8Array(2), after) & 0xffff;
  }
  if (layout.hasCrc16) return crc16(0xffff, layout.uuid, le32(group), before, after);
}
