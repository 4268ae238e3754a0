import type { Disk } from "../host/disk.ts";
import { codeOf, fileError, lacksFlag, messageOf } from "../host/errors.ts";
import { dirName } from "../host/path.ts";
import { type Entries, parse, serialize } from "./format.ts";

const openStores = new WeakMap<Disk, Map<string, Store>>();

/** A locked checkpoint file. The followers of one process share it, each with its own entries. */
export class Store {
  readonly #disk: Disk;
  readonly #entries: Entries;
  readonly #claimed = new Set<string>();
  readonly #unlock: () => void;
  #users = 0;
  #changed = false;

  static open(disk: Disk, path: string): Store {
    const stores = openStores.get(disk) ?? new Map<string, Store>();
    const absolute = disk.absolute(path);
    const store = stores.get(absolute) ??
      naming(`cannot use checkpoint ${path}`, () => new Store(disk, absolute));
    openStores.set(disk, stores.set(absolute, store));
    store.#users++;
    return store;
  }

  private constructor(disk: Disk, readonly path: string) {
    this.#disk = disk;
    this.#unlock = disk.lock(path);
    try {
      const bytes = disk.read(path);
      this.#entries = bytes
        ? parse(bytes)
        : { directories: new Map(), files: new Map(), copies: new Map() };
    } catch (error) {
      this.#unlock();
      throw error;
    }
  }

  /** Takes charge of the entries under `key`, which only one follower may do. */
  claim(key: string): void {
    if (this.#claimed.has(key)) {
      throw fileError("EBUSY", `checkpoint ${this.path} is already in use for ${key}`);
    }
    this.#claimed.add(key);
  }

  release(key: string): void {
    this.#claimed.delete(key);
  }

  unclaimed(table: keyof Entries): string[] {
    return [...this.#entries[table].keys()].filter((key) => !this.#claimed.has(key));
  }

  get(table: keyof Entries, key: string): string | undefined {
    return this.#entries[table].get(key);
  }

  set(table: keyof Entries, key: string, json: string | undefined): void {
    if (json === this.get(table, key)) return;
    if (json === undefined) this.#entries[table].delete(key);
    else this.#entries[table].set(key, json);
    this.#changed = true;
  }

  /** Replaces the file if anything changed. A crash at any point leaves the old or the new whole. */
  save(): void {
    if (!this.#changed) return;
    const [disk, temporary] = [this.#disk, `${this.path}.tmp`];
    naming(`cannot save checkpoint ${this.path}`, () => {
      disk.remove(temporary);
      try {
        disk.create(temporary, serialize(this.#entries));
      } catch (error) {
        disk.remove(temporary);
        throw error;
      }
      disk.rename(temporary, this.path);
      disk.syncDirectory(dirName(this.path));
    });
    this.#changed = false;
  }

  close(): void {
    if (--this.#users > 0) return;
    openStores.get(this.#disk)!.delete(this.path);
    this.#unlock();
  }
}

function naming<T>(what: string, call: () => T): T {
  try {
    return call();
  } catch (cause) {
    if (lacksFlag(cause)) throw cause;
    throw Object.assign(new Error(`${what}: ${messageOf(cause)}`, { cause }), {
      code: codeOf(cause),
    });
  }
}
