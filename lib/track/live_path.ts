import { fileError, isForbidden, unlessMissing } from "../host/errors.ts";
import type { FileInfo, FileSystem, OpenFile } from "../host/file_system.ts";
import type { Settings } from "../options.ts";
import { borrow, openSame } from "./open.ts";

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
  #descriptor?: OpenFile;

  constructor(
    readonly fs: FileSystem,
    readonly path: string,
    readonly settings: Settings,
    readonly bounds?: Bounds,
  ) {}

  /** Describes the file, or gives `undefined` if there is none. Throws if it is not to be read. */
  stat(): FileInfo | undefined {
    if (this.#descriptor) return this.#descriptor.stat();
    const { fs, path } = this;
    let info = unlessMissing(() => fs.lstat(path));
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
    if (this.#descriptor) return borrow(this.#descriptor);
    const file = openSame(this.fs, this.path, info);
    if (this.settings.by === "name") return file;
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

  /** Throws if links have led to a real path that is out of bounds. */
  checkBounds(realPath: string | undefined): void {
    if (realPath === undefined || this.settings.symlinks === "always") return;
    if (this.bounds?.contains(realPath) === false) {
      throw linkRefusal(this.path, "leads out of the watched directory");
    }
  }

  close(): void {
    this.#descriptor?.close();
    this.#descriptor = undefined;
  }
}
