import { fileError } from "../host/errors.ts";
import { holds } from "./bytes.ts";
import type { Image } from "./image.ts";
import { partitionTable } from "./partitions.ts";
import { isExt } from "./superblock.ts";

const CONVERT = "convert it with `qemu-img convert -O raw`";
const UNPACK = "decompress it first";
const MOUNT = "mount it, and follow the mounted file";

const FORMATS: [name: string, at: number, signature: string, remedy: string][] = [
  ["a qcow2 image", 0, "QFI\xfb", CONVERT],
  ["a VMDK image", 0, "KDMV", CONVERT],
  ["a VMDK descriptor", 0, "# Disk DescriptorFile", CONVERT],
  ["a VDI image", 64, "\x7f\x10\xda\xbe", CONVERT],
  ["a VHD image", 0, "conectix", CONVERT],
  ["a VHDX image", 0, "vhdxfile", CONVERT],
  ["an Android sparse image", 0, "\x3a\xff\x26\xed", "convert it with `simg2img`"],
  ["compressed with gzip", 0, "\x1f\x8b", UNPACK],
  ["compressed with xz", 0, "\xfd7zXZ", UNPACK],
  ["compressed with zstd", 0, "\x28\xb5\x2f\xfd", UNPACK],
  ["a LUKS volume", 0, "LUKS\xba\xbe", "open it with `cryptsetup`, and give the opened device"],
  ["an LVM volume", 512, "LABELONE", "activate it, and give the logical volume's device"],
  ["an XFS file system", 0, "XFSB", MOUNT],
  ["a Btrfs file system", 0x10040, "_BHRfS_M", MOUNT],
  ["a SquashFS file system", 0, "hsqs", MOUNT],
  ["an NTFS file system", 3, "NTFS    ", MOUNT],
  ["a FAT file system", 54, "FAT1", MOUNT],
  ["a FAT file system", 82, "FAT32", MOUNT],
];

/** Throws unless an ext file system starts at `offset`, saying what is there and what to do. */
export function refuseForeign(image: Image, offset: number): void {
  if (isExt(image, offset)) return;
  const here = offset > 0 ? formatAt(image, offset) : undefined;
  const reason = here ? `at offset ${offset} ${here}` : diagnose(image, offset);
  throw fileError("ENOTSUP", `the image ${image.path} ${reason}`);
}

function diagnose(image: Image, offset: number): string {
  const nothing = `has no ext2, ext3 or ext4 file system at offset ${offset}`;
  if (isExt(image, 0)) return `${nothing}; it has one at its start, so give no offset`;
  const format = formatAt(image, 0);
  if (format) return format;
  const table = partitionTable(image);
  if (!table) return `${nothing}; give a raw image of one, or the byte offset at which one starts`;
  const usable = table.offsets.filter((start) => isExt(image, start));
  const found = `${offset > 0 ? `${nothing}, but ` : ""}has a partition table (${table.name})`;
  return usable.length > 0
    ? `${found}; give the byte offset of an ext partition: ${usable.join(" or ")}`
    : `${found} without an ext2, ext3 or ext4 partition; ${MOUNT}`;
}

function formatAt(image: Image, offset: number): string | undefined {
  for (const [name, at, signature, remedy] of FORMATS) {
    if (holds(image.peek(offset + at, signature.length), 0, signature)) {
      return `is ${name}, not a raw ext2, ext3 or ext4 file system; ${remedy}`;
    }
  }
}
