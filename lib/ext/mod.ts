/**
 * Follows files inside an ext2, ext3 or ext4 image, without mounting it.
 *
 * @module
 */

import { checkOptions, wholeNumber } from "../check.ts";
import type { FileSystem } from "../host/file_system.ts";
import { pathOf } from "../paths.ts";
import { refuseEncrypted } from "./content.ts";
import { refuseForeign } from "./foreign.ts";
import { Identities } from "./identity.ts";
import { ImageFile } from "./open_file.ts";
import { Paths } from "./paths.ts";
import { withRetries } from "./retry.ts";
import { readSuperblock } from "./superblock.ts";
import { visitor } from "./volume.ts";

/** The options of {@linkcode extImage}. */
export interface ExtImageOptions {
  /**
   * Where the file system starts in the image, in bytes: for a whole disk, at one of its partitions.
   *
   * @default {0}
   */
  offset?: number;
}

/**
 * The files in a raw ext2, ext3 or ext4 image, for the `fileSystem` option of `follow` and
 * `watchDir`. The image is never written, and another program may change it meanwhile. The journal
 * is not replayed, so data shows once the writer has flushed it.
 *
 * @example
 * ```ts no-eval
 * import { follow } from "@spoor/spoor";
 * import { extImage } from "@spoor/spoor/ext";
 *
 * for await (const record of follow("/var/log/syslog", { fileSystem: extImage("disk.img") })) {
 *   if (record.kind === "line") console.log(record.text);
 * }
 * ```
 *
 * @param path The image, on the host.
 * @param options Where in the image the file system starts.
 * @returns A file system that holds no handle between calls, and so needs no closing.
 * @throws With the code `ENOTSUP` for another format or an unsupported feature, and `EIO` for an
 * image that is missing, unreadable or damaged.
 */
export function extImage(image: string | URL, options: ExtImageOptions = {}): FileSystem {
  const path = pathOf("path", image);
  checkOptions(options, { offset: wholeNumber(0, 2 ** 52) });
  const { offset = 0 } = options;
  withRetries(path, (disk) => {
    refuseForeign(disk, offset);
    readSuperblock(disk, offset);
  });

  const visit = visitor(path, offset);
  const paths = new Paths(path);
  const identities = new Identities();
  return {
    open: (name) =>
      visit((volume) => {
        const { inode } = paths.resolve(volume, name);
        if (inode.kind === "directory") throw paths.error("EISDIR", "is a directory", name);
        if (inode.kind !== "file") throw paths.error("ENXIO", "not a regular file", name);
        refuseEncrypted(inode, name);
        return new ImageFile(visit, identities, inode);
      }),
    stat: (name) => visit((volume) => identities.describe(paths.resolve(volume, name).inode)),
    lstat: (name) =>
      visit((volume) => identities.describe(paths.resolve(volume, name, "keep").inode)),
    readDir: (name) => visit((volume) => paths.readDir(volume, name)),
    realPath: (name) => visit((volume) => paths.resolve(volume, name).path || "/"),
  };
}
