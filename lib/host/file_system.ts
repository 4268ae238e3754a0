/** What a directory entry is. FIFOs, sockets and devices are `"other"`. */
export type FileKind = "file" | "directory" | "symlink" | "other";

/** What {@linkcode FileSystem.stat} tells of a file. */
export interface FileInfo {
  /** What the file is. */
  kind: FileKind;
  /** Equal for two names of one file, and kept through a rename, such as `device:inode`. */
  id: string;
  /** The length in bytes. */
  size: number;
  /** When the content last changed, in milliseconds since the epoch. */
  mtime: number;
  /** When the content or the metadata last changed, in milliseconds since the epoch. */
  ctime: number;
  /** When the file was made, if that is known. It helps to tell a reused `id` from the old file. */
  birthtime?: number;
  /** How many names it has, if that is known. It tells an open file's deletion from a move. */
  links?: number;
}

/** One name in a directory. */
export interface DirectoryEntry {
  /** The name, without its directory. */
  name: string;
  /** What the name itself is: a link is not followed. */
  kind: FileKind;
}

/** A file opened for reading. It stays the same file when its name changes. */
export interface OpenFile {
  /** Fills `buffer` from `position` and returns the count, which is short only at the end. */
  read(buffer: Uint8Array, position: number): number;
  /** Describes the file as it is now. */
  stat(): FileInfo;
  /** Releases the file. */
  close(): void;
}

/** Receives the hints of {@linkcode FileSystem.watch}. Hints may be late, repeated or lost. */
export interface WatchListener {
  /** The entry `name` may have changed; without a name, anything in the directory may have. */
  changed(name?: string): void;
  /** The watch has ended for good. */
  failed(error: unknown): void;
}

/**
 * Everything Spoor asks of a file system. All calls are synchronous and none writes. A failed call
 * throws an error with a POSIX `code`, such as `"ENOENT"` for a missing file.
 */
export interface FileSystem {
  /**
   * An open file can keep its writer from renaming or deleting it, as on Windows. Spoor then holds
   * none while it waits, and finds its place again by content.
   */
  readonly isBlockedByHandles?: boolean;
  /** Opens a file for reading, through links. */
  open(path: string): OpenFile;
  /** Describes a file, through links. */
  stat(path: string): FileInfo;
  /** Describes a file, or the link if `path` names one. */
  lstat(path: string): FileInfo;
  /** Lists a directory in any order, without `.` and `..`. */
  readDir(path: string): DirectoryEntry[];
  /** Returns the absolute path with every link resolved. */
  realPath(path: string): string;
  /** Returns what a link holds. Without it, nothing is known of a link's target until that is there. */
  readLink?(path: string): string | undefined;
  /**
   * Reports changes to the entries of one directory until the returned function is called.
   * `root`, if given, is an ancestor, with no link in between, whose other directories are watched
   * too, so that one recursive watcher may serve them all. A file system without `watch` is polled.
   */
  watch?(directory: string, listener: WatchListener, root?: string): () => void;
}
