import type { BigIntStats, Dirent } from "node:fs";
import type { FileInfo, FileKind, FileSystem } from "./file_system.ts";
import { onWindows } from "./path.ts";

/** The file system of Node and Bun. A function, because loading `node:fs` slows Deno's start. */
export function nodeFileSystem(): FileSystem {
  const fs = globalThis.process.getBuiltinModule("node:fs");
  const exact = { bigint: true } as const;
  return {
    isBlockedByHandles: onWindows,
    open(path) {
      // Without O_NONBLOCK, a FIFO that has just taken the file's place would hang the thread.
      const fd = fs.openSync(path, fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0));
      return {
        read: (buffer, position) => fs.readSync(fd, buffer, 0, buffer.length, position),
        stat: () => describe(fs.fstatSync(fd, exact)),
        close: () => fs.closeSync(fd),
      };
    },
    stat: (path) => describe(fs.statSync(path, exact)),
    lstat: (path) => describe(fs.lstatSync(path, exact)),
    readDir: (path) =>
      fs.readdirSync(path, { withFileTypes: true }).map((e) => ({ name: e.name, kind: kindOf(e) })),
    realPath: (path) => fs.realpathSync.native(path),
    readLink: (path) => fs.readlinkSync(path),
    watch(directory, listener) {
      const watcher = fs.watch(directory, (_, name) => listener.changed(name ?? undefined));
      watcher.on("error", (error) => listener.failed(error));
      return () => watcher.close();
    },
  };
}

function kindOf(entry: Dirent | BigIntStats): FileKind {
  if (entry.isFile()) return "file";
  return entry.isDirectory() ? "directory" : entry.isSymbolicLink() ? "symlink" : "other";
}

function describe(stats: BigIntStats): FileInfo {
  return {
    kind: kindOf(stats),
    id: `${stats.dev}:${stats.ino}`,
    size: Number(stats.size),
    mtime: Number(stats.mtimeMs),
    ctime: Number(stats.ctimeMs),
    // Where no birth time is kept, Node gives the ctime for it. Windows hands a new file the
    // birth time of the last that had its name.
    birthtime: !onWindows && stats.birthtimeNs !== stats.ctimeNs && Number(stats.birthtimeMs) ||
      undefined,
    links: Number(stats.nlink),
  };
}
