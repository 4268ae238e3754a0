// Where a handle can block a writer, each is closed at the end of a step, and opened again for the next.

import type { FileInfo, FileSystem, OpenFile } from "../host/file_system.ts";
import type { World } from "../host/world.ts";
import { openSame, Unsettled } from "./open.ts";

/** A world whose `letGo` closes every file. To read one that has moved since throws `Unsettled`. */
export function withBriefHandles(world: World): World {
  const { fs } = world;
  if (!fs.isBlockedByHandles) return world;
  const open = new Set<BriefHandle>();
  const brief: FileSystem = {
    isBlockedByHandles: true,
    open: (path) => new BriefHandle(fs, path, open),
    stat: (path) => fs.stat(path),
    lstat: (path) => fs.lstat(path),
    readDir: (path) => fs.readDir(path),
    realPath: (path) => fs.realPath(path),
    readLink: fs.readLink?.bind(fs),
    watch: fs.watch?.bind(fs),
  };
  return { ...world, fs: brief, letGo: () => open.forEach((handle) => handle.close()) };
}

class BriefHandle implements OpenFile {
  #file?: OpenFile;
  #info?: FileInfo;

  constructor(readonly fs: FileSystem, readonly path: string, readonly open: Set<BriefHandle>) {
    this.#file = fs.open(path);
    open.add(this);
    try {
      this.#info = this.#file.stat();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  read(buffer: Uint8Array, position: number): number {
    return this.#opened().read(buffer, position);
  }

  stat(): FileInfo {
    return this.#opened().stat();
  }

  close(): void {
    const file = this.#file;
    this.#file = undefined;
    this.open.delete(this);
    file?.close();
  }

  #opened(): OpenFile {
    if (this.#file) return this.#file;
    const file = this.#file = openSame(this.fs, this.path, this.#info!);
    this.open.add(this);
    const [{ birthtime, size }, before] = [file.stat(), this.#info!];
    // A later file may have been given its id.
    if (
      size >= before.size && (birthtime ?? before.birthtime) === (before.birthtime ?? birthtime)
    ) return file;
    this.close();
    throw new Unsettled();
  }
}
