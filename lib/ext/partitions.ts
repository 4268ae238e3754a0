import { holds, u16, u32, wide } from "./bytes.ts";
import type { Image } from "./image.ts";

const SECTOR = 512;
const MAX_PARTITIONS = 256;
const EXTENDED_TYPES = [0x05, 0x0f, 0x85];

export interface PartitionTable {
  name: "GPT" | "MBR";
  /** Where each partition starts, in bytes. */
  offsets: number[];
}

/** The partition table at the start of an image, if it has one. */
export function partitionTable(image: Image): PartitionTable | undefined {
  for (const sector of [SECTOR, 4096]) {
    const header = image.peek(sector, 92);
    if (holds(header, 0, "EFI PART")) return { name: "GPT", offsets: gpt(image, header, sector) };
  }
  const offsets = slotsAt(image, 0).flatMap(({ start, isExtended }) =>
    isExtended ? logicalPartitions(image, start) : [start]
  );
  if (offsets.length > 0) return { name: "MBR", offsets };
}

function gpt(image: Image, header: Uint8Array, sector: number): number[] {
  const table = u32(header, 72) * sector;
  return Array.from({ length: Math.min(u32(header, 80), MAX_PARTITIONS) }, (_, i) => {
    const entry = image.peek(table + i * u32(header, 84), 40);
    return u32(entry, 0) === 0 ? 0 : wide(u32(entry, 32), u32(entry, 36)) * sector;
  }).filter((offset) => offset > 0 && offset < 2 ** 52);
}

/** The used slots of the boot record at `position`. */
function slotsAt(image: Image, position: number): { start: number; isExtended: boolean }[] {
  const record = image.peek(position, SECTOR);
  if (u16(record, 510) !== 0xaa55) return [];
  return [446, 462, 478, 494].filter((at) => record[at + 4] !== 0).map((at) => ({
    start: u32(record, at + 8) * SECTOR,
    isExtended: EXTENDED_TYPES.includes(record[at + 4]),
  }));
}

/** An extended partition is a chain of boot records, each with one partition and a link. */
function logicalPartitions(image: Image, base: number): number[] {
  const offsets = new Set<number>();
  for (let record = base, step = 0; step < MAX_PARTITIONS; step++) {
    const slots = slotsAt(image, record);
    for (const slot of slots) if (!slot.isExtended) offsets.add(record + slot.start);
    const link = slots.find((slot) => slot.isExtended);
    if (!link) break;
    record = base + link.start;
  }
  return [...offsets];
}
