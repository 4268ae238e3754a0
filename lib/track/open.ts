import { isForbidden, isMissing, unlessMissing } from "../host/errors.ts";
import type { FileInfo, FileSystem, OpenFile } from "../host/file_system.ts";

/** Thrown when names change under a look at them. The remedy is to look again. */
export class Unsettled extends Error {}

export function unlessUnsettled<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof Unsettled)) throw error;
  }
}

/** Opens the file that `info` describes, and not whatever has taken its name since. */
export function openSame(fs: FileSystem, path: string, info: Pick<FileInfo, "id">): OpenFile {
  let file: OpenFile | undefined;
  try {
    file = fs.open(path);
    if (file.stat().id === info.id) return file;
    throw new Unsettled();
  } catch (error) {
    file?.close();
    throw isMissing(error) ? new Unsettled() : error;
  }
}

export function hasNoLinks(file: OpenFile): boolean {
  try {
    return file.stat().links === 0;
  } catch {
    return false;
  }
}

/** The same file, which stays open when this is closed. */
export class Borrowed implements OpenFile {
  constructor(readonly file: OpenFile) {}

  read(buffer: Uint8Array, position: number): number {
    return this.file.read(buffer, position);
  }

  stat(): FileInfo {
    return this.file.stat();
  }

  close(): void {}
}

/** Describes a regular file. A folder may allow its names to be listed, and nothing more. */
export function describe(fs: FileSystem, path: string): FileInfo | undefined {
  try {
    const info = unlessMissing(() => fs.lstat(path));
    if (info?.kind === "file") return info;
  } catch (error) {
    if (!isForbidden(error)) throw error;
    return { kind: "file", id: path, size: 1, mtime: 0, ctime: 0 };
  }
}
