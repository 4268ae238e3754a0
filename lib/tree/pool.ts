import type { FollowedFile, Step } from "../drive/followed_file.ts";
import { codeOf } from "../host/errors.ts";
import type { FileSystem, OpenFile } from "../host/file_system.ts";

/** Bounds the handles of many files, by parking those that have gone longest without data. */
export class Pool {
  /** The file system through which handles are counted. */
  readonly fs: FileSystem;
  /** The file on whose behalf handles are being opened. */
  current?: FollowedFile;
  #limit: number;
  #open = 0;
  /** How many handles each holder has, and whether it is in the middle of reading. Oldest first. */
  readonly #holders = new Map<FollowedFile, { handles: number; busy: boolean }>();

  constructor(fs: FileSystem, limit: number) {
    this.#limit = limit;
    this.fs = {
      open: (path) => this.#counted(this.#makingRoom(() => fs.open(path))),
      readDir: (path) => this.#makingRoom(() => fs.readDir(path)),
      stat: (path) => fs.stat(path),
      lstat: (path) => fs.lstat(path),
      realPath: (path) => fs.realPath(path),
      watch: fs.watch?.bind(fs),
    };
  }

  get holders(): Iterable<FollowedFile> {
    return this.#holders.keys();
  }

  /** Whether `file` should wait its turn, because others have every handle and will free them. */
  isFullFor(file: FollowedFile): boolean {
    if (this.#open <= this.#limit || this.#holders.has(file)) return false;
    return [...this.#holders.values()].some(({ busy }) => busy);
  }

  /** Runs `work`, which may open handles for `file`. */
  run<T extends Step | void>(file: FollowedFile, work: () => T): T {
    this.current = file;
    try {
      const step = work();
      const holder = this.#holders.get(file);
      if (holder) holder.busy = step?.more ?? false;
      if (holder?.busy && this.#holders.delete(file)) this.#holders.set(file, holder);
      return step;
    } finally {
      this.current = undefined;
      this.#parkDownTo(this.#limit);
    }
  }

  #parkDownTo(count: number): void {
    for (const file of this.#open > count ? this.#holders.keys() : []) {
      if (file !== this.current) file.reader.park();
      if (this.#open <= count) return;
    }
  }

  /** The process may be allowed fewer handles than the pool is. */
  #makingRoom<T>(call: () => T): T {
    this.#parkDownTo(this.#limit - 1);
    try {
      return call();
    } catch (error) {
      if (codeOf(error) !== "EMFILE" && codeOf(error) !== "ENFILE") throw error;
      this.#limit = Math.max(1, this.#open >> 1);
      this.#parkDownTo(this.#limit - 1);
      return call();
    }
  }

  #counted(handle: OpenFile): OpenFile {
    const file = this.current!;
    const holder = this.#holders.get(file) ?? { handles: 0, busy: false };
    this.#holders.set(file, holder);
    holder.handles++;
    this.#open++;
    return {
      read: (buffer, position) => handle.read(buffer, position),
      stat: () => handle.stat(),
      close: () => {
        this.#open--;
        if (--holder.handles === 0) this.#holders.delete(file);
        handle.close();
      },
    };
  }
}
