import { isInUse, unlessMissing } from "./errors.ts";
import { lockFile } from "./lock.ts";
import { dirName, onWindows } from "./path.ts";

/** The pauses between tries, which come to half a second. */
const PAUSES_MS = [1, 4, 15, 40, 90, 150, 200];

/** The calls that keep a checkpoint, which are the only ones in Spoor that write. */
export interface Disk {
  absolute(path: string): string;
  /** Present where names may differ in case only: whether two such are of one file. */
  isSamePath?(a: string, b: string): boolean;
  /** Gives `undefined` if there is no such file. */
  read(path: string): Uint8Array | undefined;
  /** Gives 0 if there is no such file. */
  size(path: string): number;
  /** Makes a file that only its owner can read, and waits until its content is on the disk. */
  create(path: string, data: Uint8Array | string): void;
  /** Adds to a file, and waits until that is on the disk. A failure may leave a part of it. */
  append(path: string, data: Uint8Array | string): void;
  /** Cuts a file to `size` bytes, and waits until those are on the disk. */
  truncate(path: string, size: number): void;
  rename(from: string, to: string): void;
  /** Waits until the directory's names are on the disk. */
  syncDirectory(path: string): void;
  /** Does nothing if there is no such file. */
  remove(path: string): void;
  /** Throws if a living process has the lock. Returns the function that releases it. */
  lock(path: string): () => void;
}

/** One implementation serves all runtimes, since only a checkpoint pays for loading `node:fs`. */
export function hostDisk(): Disk {
  const { process } = globalThis;
  const fs = process.getBuiltinModule("node:fs");
  const synced = (fd: number, write?: () => void) => {
    try {
      write?.();
      fs.fsyncSync(fd);
    } finally {
      fs.closeSync(fd);
    }
  };
  // A volume of macOS may or may not tell capitals from small letters.
  const haveOneInode = (a: string, b: string): boolean => {
    const [one, other] = [a, b].map((path) => unlessMissing(() => fs.statSync(path).ino));
    return one === other &&
      (one !== undefined || dirName(a) === dirName(b) || haveOneInode(dirName(a), dirName(b)));
  };
  return {
    absolute: (path) => process.getBuiltinModule("node:path").resolve(path),
    isSamePath: process.platform === "darwin" ? haveOneInode : onWindows ? () => true : undefined,
    read: (path) => unlessMissing(() => patiently(() => fs.readFileSync(path))),
    size: (path) => unlessMissing(() => fs.statSync(path).size) ?? 0,
    create(path, data) {
      const fd = fs.openSync(path, "wx", 0o600);
      synced(fd, () => fs.writeFileSync(fd, data));
    },
    append(path, data) {
      const fd = patiently(() => fs.openSync(path, "a", 0o600));
      synced(fd, () => fs.writeFileSync(fd, data));
    },
    truncate(path, size) {
      const fd = patiently(() => fs.openSync(path, "r+"));
      synced(fd, () => fs.ftruncateSync(fd, size));
    },
    rename: (from, to) => patiently(() => fs.renameSync(from, to)),
    syncDirectory(path) {
      // Windows cannot open a directory.
      if (!onWindows) synced(fs.openSync(path, "r"));
    },
    remove: (path) => unlessMissing(() => patiently(() => fs.unlinkSync(path))),
    lock: lockFile,
  };
}

/** On Windows, a virus scanner or an indexer may have a file open for a moment. */
function patiently<T>(call: () => T): T {
  for (const pause of onWindows ? PAUSES_MS : []) {
    try {
      return call();
    } catch (error) {
      if (!isInUse(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  return call();
}
