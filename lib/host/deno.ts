import { watchDirectory } from "./deno_watch.ts";
import type { DirectoryEntry, FileInfo, FileKind, FileSystem } from "./file_system.ts";
import { below, join, onWindows } from "./path.ts";

/** The file system of the Deno runtime. */
export const denoFileSystem: FileSystem = {
  isBlockedByHandles: onWindows,
  open(path) {
    const file = Deno.openSync(path);
    let cursor = 0;
    return {
      read(buffer, position) {
        if (position !== cursor) cursor = file.seekSync(position, Deno.SeekMode.Start);
        const count = file.readSync(buffer) ?? 0;
        cursor += count;
        return count;
      },
      stat: () => describe(file.statSync()),
      close: () => file.close(),
    };
  },
  stat: (path) => describe(withoutStack(Deno.statSync, path)),
  lstat: (path) => describe(withoutStack(Deno.lstatSync, path)),
  readDir: (path) => withoutStack(list, granted(path)),
  realPath: (path) => Deno.realPathSync(granted(path)),
  readLink: (path) => Deno.readLinkSync(granted(path)),
  watch(directory, listener, root) {
    const realRoot = root && Deno.realPathSync(granted(root));
    // No link lies between the two, and resolving a deep path takes long.
    const rest = root && below(root, directory);
    const real = rest ? join(realRoot!, rest) : Deno.realPathSync(granted(directory));
    return watchDirectory(real, listener, realRoot);
  },
};

const mayRead = (path?: string) =>
  Deno.permissions.querySync({ name: "read", path }).state === "granted";
let mayReadAll: boolean | undefined;

/** Spoor can do without a log's surroundings, so looking at them must never open a prompt. */
function granted(path: string): string {
  if ((mayReadAll ??= mayRead()) || mayRead(path)) return path;
  throw new Deno.errors.NotCapable(
    `Requires read access to "${path}", run again with the --allow-read flag`,
  );
}

/** A missing file is an everyday answer, and its error's stack would cost more than the call. */
function withoutStack<T>(call: (path: string) => T, path: string): T {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, "stackTraceLimit", 0);
  try {
    return call(path);
  } finally {
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  }
}

function list(path: string): DirectoryEntry[] {
  return Array.from(Deno.readDirSync(path), (entry) => ({ name: entry.name, kind: kindOf(entry) }));
}

function kindOf(entry: Omit<Deno.DirEntry, "name">): FileKind {
  if (entry.isFile) return "file";
  return entry.isDirectory ? "directory" : entry.isSymlink ? "symlink" : "other";
}

function describe(info: Deno.FileInfo): FileInfo {
  const mtime = info.mtime?.getTime() ?? 0;
  const birthtime = info.birthtime?.getTime() || undefined;
  // An inode number that is missing, or too large to be exact, needs the birth time's help.
  const birth = Number.isSafeInteger(info.ino) ? "" : `:${birthtime}`;
  return {
    kind: kindOf(info),
    id: `${info.dev}:${info.ino}${birth}`,
    size: info.size,
    mtime,
    ctime: info.ctime?.getTime() ?? mtime,
    birthtime: onWindows ? undefined : birthtime,
    links: info.nlink ?? undefined,
  };
}
