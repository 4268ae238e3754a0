import { codeOf } from "../host/errors.ts";
import type {
  DirectoryEntry,
  FileInfo,
  FileSystem,
  OpenFile,
  WatchListener,
} from "../host/file_system.ts";
import { hasNoLinks } from "../track/open.ts";

/** A look opens up to this many files for a moment. */
const SPARE = 2;
const MANY_DELETED = 8;

/** Bounds the handles of many holders, by parking those that have gone longest without data. */
export class Pool<Holder> {
  #limit: number;
  readonly #open: OpenFile[] = [];
  /** How many handles each holder has, and whether it is in the middle of reading. Oldest first. */
  readonly #holders = new Map<Holder, { handles: number; busy: boolean }>();

  constructor(readonly fs: FileSystem, limit: number, readonly park: (holder: Holder) => void) {
    this.#limit = limit;
  }

  get holders(): Iterable<Holder> {
    return this.#holders.keys();
  }

  get hasRoom(): boolean {
    return this.#open.length + SPARE < this.#limit;
  }

  isChurning(): boolean {
    let deleted = 0;
    for (const file of this.#open) if (hasNoLinks(file) && ++deleted === MANY_DELETED) return true;
    return false;
  }

  /** A file system whose handles are counted, and if there is a holder, as that one's. */
  fileSystem(holder?: Holder): FileSystem {
    return new (this.fs.watch ? Watching : Counted)(this, holder);
  }

  /** Whether `holder` should wait its turn, because others have every handle and will free them. */
  isFullFor(holder: Holder, isNext: (holder: Holder) => boolean): boolean {
    if (this.#open.length <= this.#limit || this.#holders.has(holder)) return false;
    return [...this.#holders].some(([other, { busy }]) => busy && isNext(other));
  }

  /** Notes that `holder` has had a turn. */
  used(holder: Holder, { busy, hadData }: { busy: boolean; hadData: boolean }): void {
    const entry = this.#holders.get(holder);
    if (entry) entry.busy = busy;
    if (entry && hadData && this.#holders.delete(holder)) this.#holders.set(holder, entry);
    this.#parkDownTo(this.#limit);
  }

  /** The process may be allowed fewer handles than the pool is. */
  makingRoom<T>(holder: Holder | undefined, call: () => T): T {
    this.#parkDownTo(this.#limit - 1, holder);
    try {
      return call();
    } catch (error) {
      if (codeOf(error) !== "EMFILE" && codeOf(error) !== "ENFILE") throw error;
      this.#limit = Math.max(1, this.#open.length >> 1);
      this.#parkDownTo(this.#limit - 1, holder);
      return call();
    }
  }

  open(holder: Holder | undefined, path: string): OpenFile {
    const handle = this.makingRoom(holder, () => this.fs.open(path));
    const entry = (holder && this.#holders.get(holder)) ?? { handles: 0, busy: false };
    if (holder) this.#holders.set(holder, entry);
    entry.handles++;
    this.#open.push(handle);
    return {
      read: (buffer, position) => handle.read(buffer, position),
      stat: () => handle.stat(),
      close: () => {
        this.#open.splice(this.#open.lastIndexOf(handle), 1);
        if (--entry.handles === 0 && holder) this.#holders.delete(holder);
        handle.close();
      },
    };
  }

  #parkDownTo(count: number, spared?: Holder): void {
    for (const holder of this.#open.length > count ? this.#holders.keys() : []) {
      if (holder !== spared) this.park(holder);
      if (this.#open.length <= count) return;
    }
  }
}

/** A class, since there is one for each file of a tree. */
class Counted<Holder> implements FileSystem {
  constructor(readonly pool: Pool<Holder>, readonly holder?: Holder) {}

  get isBlockedByHandles(): boolean | undefined {
    return this.pool.fs.isBlockedByHandles;
  }

  open(path: string): OpenFile {
    return this.pool.open(this.holder, path);
  }

  readDir(path: string): DirectoryEntry[] {
    return this.pool.makingRoom(this.holder, () => this.pool.fs.readDir(path));
  }

  stat(path: string): FileInfo {
    return this.pool.fs.stat(path);
  }

  lstat(path: string): FileInfo {
    return this.pool.fs.lstat(path);
  }

  realPath(path: string): string {
    return this.pool.fs.realPath(path);
  }
}

class Watching<Holder> extends Counted<Holder> {
  watch(directory: string, listener: WatchListener, root?: string): () => void {
    return this.pool.fs.watch!(directory, listener, root);
  }
}
