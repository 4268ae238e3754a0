import { fileError, isForbidden, unlessMissing } from "../host/errors.ts";
import type { FileInfo, FileSystem, OpenFile } from "../host/file_system.ts";
import { awaitedTargetOf } from "../host/links.ts";
import { dirName, join } from "../host/path.ts";
import { isSameInfo } from "../identify/facts.ts";
import type { Settings } from "../options.ts";
import { Borrowed, openSame } from "./open.ts";

/** An error for what Spoor will not follow. `warning` is its code while following goes on. */
export function refusal(warning: string, code: string, message: string): Error {
  return Object.assign(fileError(code, message), { warning });
}

export function isRefusal(error: unknown): boolean {
  return (error as { warning?: string }).warning !== undefined;
}

export function linkRefusal(path: string, why: string): Error {
  const message = `${path} ${why}; it is followed only with symlinks: "always"`;
  return refusal("symlink", "ELOOP", message);
}

/** What a watched directory has to say about the paths in it. */
export interface Bounds {
  /** Whether a real path is one that a link may lead to. */
  contains(realPath: string): boolean;
  /** The real path of a file, if that is known without resolving each folder on the way. */
  resolve(path: string, info: FileInfo): string | undefined;
}

/** The followed path: tells which file it names now, under the rules for links and descriptors. */
export class LivePath {
  /** The path has been a regular file, so a link in its place is suspect. */
  wasRegular = false;
  isLink = false;
  /** There is nothing at the path, not even a link. */
  isVacant = false;
  #descriptor?: OpenFile;
  /** In its place where no handle may be kept: the file, and where it was last seen. */
  #pinned?: { info: FileInfo; path: string | undefined };

  constructor(
    readonly fs: FileSystem,
    readonly path: string,
    readonly settings: Settings,
    readonly bounds?: Bounds,
  ) {}

  /** Whether the file stays open whatever its generations do. */
  get isHeld(): boolean {
    return this.#descriptor !== undefined;
  }

  /** Describes the file, or gives `undefined` if there is none. Throws if it is not to be read. */
  stat(): FileInfo | undefined {
    if (this.#descriptor) return this.#descriptor.stat();
    if (this.#pinned) return this.#findPinned(this.#pinned);
    const { fs, path } = this;
    let info = unlessMissing(() => fs.lstat(path));
    this.isVacant = !info;
    if (info) this.isLink = info.kind === "symlink";
    if (info?.kind === "file") this.wasRegular = true;
    if (info?.kind === "symlink") {
      if (this.wasRegular && this.settings.symlinks === "safe") {
        throw linkRefusal(path, "was replaced by a link");
      }
      info = unlessMissing(() => fs.stat(path));
    }
    if (!info || info.kind === "file") return info;
    throw info.kind === "directory"
      ? refusal("not-a-file", "EISDIR", `${path} is a directory`)
      : refusal("not-a-file", "EINVAL", `${path} is not a regular file`);
  }

  /** Opens the file that `stat` has just described. */
  open(info: Pick<FileInfo, "id">): OpenFile {
    if (this.#descriptor) return new Borrowed(this.#descriptor);
    const { fs, settings } = this;
    const file = openSame(fs, this.#pinned?.path ?? this.path, info);
    if (settings.by === "name" || this.#pinned) return file;
    if (fs.isBlockedByHandles) {
      this.#pinned = { info: file.stat(), path: this.path };
      return file;
    }
    this.#descriptor = file;
    return this.open(info);
  }

  /** Where the file really lies, and so its rotated copies too, if that can be found out. */
  realPath(info: FileInfo): string | undefined {
    const { fs, path, bounds } = this;
    try {
      return unlessMissing(() =>
        (!this.isLink && bounds?.resolve(path, info)) || fs.realPath(path)
      );
    } catch (error) {
      if (!isForbidden(error)) throw error;
    }
  }

  /** Where the file will lie, if the path is a link that dangles and may be followed there. */
  awaitedTarget(): string | undefined {
    const target = this.isLink && !this.isVacant ? awaitedTargetOf(this.fs, this.path) : undefined;
    if (target && this.#isInBounds(target)) return target;
  }

  /** Throws if links have led to a real path that is out of bounds. */
  checkBounds(realPath: string | undefined): void {
    if (realPath === undefined || this.#isInBounds(realPath)) return;
    throw linkRefusal(this.path, "leads out of the watched directory");
  }

  #isInBounds(realPath: string): boolean {
    return this.settings.symlinks === "always" || this.bounds?.contains(realPath) !== false;
  }

  /** Looks for it under any name in its folder. Once it is gone, it stays gone. */
  #findPinned(pinned: { info: FileInfo; path: string | undefined }): FileInfo | undefined {
    const { fs } = this;
    const { path } = pinned;
    const found = (path: string) => {
      const info = unlessMissing(() => fs.stat(path));
      if (!info || !isSameInfo(pinned.info, info)) return;
      pinned.path = path;
      return info;
    };
    let info = path === undefined ? undefined : found(path);
    if (info || path === undefined) return info;
    for (const { name, kind } of unlessMissing(() => fs.readDir(dirName(path))) ?? []) {
      if (kind === "file") info ??= found(join(dirName(path), name));
    }
    if (!info) pinned.path = undefined;
    return info;
  }

  close(): void {
    this.#descriptor?.close();
    this.#descriptor = undefined;
  }
}
