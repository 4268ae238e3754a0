import { codeOf } from "../host/errors.ts";
import type {
  DirectoryEntry,
  FileInfo,
  FileSystem,
  OpenFile,
  WatchListener,
} from "../host/file_system.ts";
import { Borrowed, hasNoLinks } from "../track/open.ts";

/** A look opens up to this many files for a moment. */
const SPARE = 2;
const MANY_DELETED = 8;

/** Bounds the handles of many holders, by parking those that have gone longest without data. */
export class Pool<Holder> {
  #limit: number;
  readonly #open: Handle<Holder>[] = [];
  /** Those with handles, oldest first. A map would leave garbage in the old heap with each change. */
  readonly #shares: Share<Holder>[] = [];

  constructor(readonly fs: FileSystem, limit: number, readonly park: (holder: Holder) => void) {
    this.#limit = limit;
  }

  get holders(): Holder[] {
    return this.#shares.flatMap(({ holder }) => holder ?? []);
  }

  get hasRoom(): boolean {
    return this.#open.length + SPARE < this.#limit;
  }

  isChurning(): boolean {
    let deleted = 0;
    for (const file of this.#open) if (hasNoLinks(file) && ++deleted === MANY_DELETED) return true;
    return false;
  }

  /** With a holder, that one is asked to park when its handles are needed. */
  shareFor(holder?: Holder): Share<Holder> {
    return new (this.fs.watch ? WatchingShare : Share)(this, holder);
  }

  /** Whether `share` should wait its turn, because others have every handle and will free them. */
  isFullFor(share: Share<Holder>, isNext: (holder: Holder) => boolean): boolean {
    if (this.#open.length <= this.#limit || share.handles > 0) return false;
    return this.#shares.some(({ holder, isBusy }) => isBusy && isNext(holder!));
  }

  /** Notes that the holder of `share` has had a turn. */
  used(share: Share<Holder>, { busy, hadData }: { busy: boolean; hadData: boolean }): void {
    share.isBusy = busy && share.handles > 0;
    if (hadData && share.handles > 0) this.#shares.push(takeFrom(this.#shares, share));
    this.#parkDownTo(this.#limit);
  }

  /** The process may be allowed fewer handles than the pool is. */
  makingRoom<T>(share: Share<Holder>, call: () => T): T {
    this.#parkDownTo(this.#limit - 1, share);
    try {
      return call();
    } catch (error) {
      if (codeOf(error) !== "EMFILE" && codeOf(error) !== "ENFILE") throw error;
      this.#limit = Math.max(1, this.#open.length >> 1);
      this.#parkDownTo(this.#limit - 1, share);
      return call();
    }
  }

  open(share: Share<Holder>, path: string): OpenFile {
    const file = this.makingRoom(share, () => this.fs.open(path));
    const handle = new Handle(file, share);
    this.#open.push(handle);
    this.#count(share, 1);
    return handle;
  }

  close(handle: Handle<Holder>): void {
    takeFrom(this.#open, handle);
    this.#count(handle.share, -1);
    handle.file.close();
  }

  /** Gives all handles of one share to another. */
  passOn(from: FileSystem, to: FileSystem): void {
    for (const handle of this.#open.filter(({ share }) => share === from)) {
      this.#count(handle.share, -1);
      this.#count(handle.share = to as Share<Holder>, 1);
    }
  }

  #count(share: Share<Holder>, change: 1 | -1): void {
    if (share.handles === 0) this.#shares.push(share);
    if ((share.handles += change) === 0) takeFrom(this.#shares, share).isBusy = false;
  }

  #parkDownTo(count: number, spared?: Share<Holder>): void {
    for (let index = 0; this.#open.length > count && index < this.#shares.length;) {
      const share = this.#shares[index];
      if (share.holder && share !== spared) this.park(share.holder);
      if (share.handles > 0) index++;
    }
  }
}

function takeFrom<T>(list: T[], item: T): T {
  return list.splice(list.lastIndexOf(item), 1)[0];
}

class Handle<Holder> extends Borrowed {
  constructor(file: OpenFile, public share: Share<Holder>) {
    super(file);
  }

  override close(): void {
    this.share.pool.close(this);
  }
}

/** A file system whose handles the pool counts. */
export class Share<Holder> implements FileSystem {
  handles = 0;
  /** Its holder is in the middle of reading. */
  isBusy = false;

  constructor(readonly pool: Pool<Holder>, readonly holder?: Holder) {}

  get isBlockedByHandles(): boolean | undefined {
    return this.pool.fs.isBlockedByHandles;
  }

  open(path: string): OpenFile {
    return this.pool.open(this, path);
  }

  readDir(path: string): DirectoryEntry[] {
    return this.pool.makingRoom(this, () => this.pool.fs.readDir(path));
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

  readLink(path: string): string | undefined {
    return this.pool.fs.readLink?.(path);
  }
}

class WatchingShare<Holder> extends Share<Holder> {
  watch(directory: string, listener: WatchListener, root?: string): () => void {
    return this.pool.fs.watch!(directory, listener, root);
  }
}
