import type { Disk } from "../host/disk.ts";
import { codeOf, fileError, lacksFlag, messageOf } from "../host/errors.ts";
import { below } from "../host/path.ts";
import type { Table } from "./entries.ts";
import { type Entries, leastBytesOf, noEntries, REMOVED } from "./format.ts";
import { Spellings } from "./spellings.ts";
import { Storage } from "./storage.ts";

const openStores = new WeakMap<Disk, Map<string, Store>>();

/** A locked checkpoint file. The followers of one process share it, each with its own entries. */
export class Store {
  readonly #disk: Disk;
  readonly #storage: Storage;
  readonly #entries: Entries;
  readonly #claimed = new Set<string>();
  readonly #unlock: () => void;
  readonly spellings: Spellings;
  #users = 0;
  #changes?: Entries;
  /** About how long the entries are when written. */
  #length = 0;
  #mustRewrite = false;
  #hasSaved = false;

  static open(disk: Disk, path: string): Store {
    const stores = openStores.get(disk) ?? new Map<string, Store>();
    const absolute = new Spellings(disk, stores.keys()).of(disk.absolute(path));
    const store = stores.get(absolute) ??
      naming(`cannot use checkpoint ${path}`, () => new Store(disk, absolute));
    openStores.set(disk, stores.set(absolute, store));
    store.#users++;
    return store;
  }

  private constructor(disk: Disk, readonly path: string) {
    this.#disk = disk;
    this.#storage = new Storage(disk, path);
    this.#unlock = disk.lock(path);
    try {
      this.#entries = this.#storage.load();
      const { files, directories } = this.#entries;
      this.spellings = new Spellings(disk, files.keys(), directories.keys());
      this.#length = leastBytesOf(this.#entries);
    } catch (error) {
      this.#unlock();
      throw error;
    }
  }

  /** Takes charge of the entries under `key`, which only one follower may do. */
  claim(key: string): void {
    if (this.#claimed.has(key)) {
      const error = fileError("EBUSY", `checkpoint ${this.path} is already in use for ${key}`);
      throw Object.assign(error, { isClash: true });
    }
    this.#claimed.add(key);
  }

  release(key: string): void {
    this.#claimed.delete(key);
  }

  unclaimed(table: Table): string[] {
    return [...this.#entries[table].keys()].filter((key) => !this.#claimed.has(key));
  }

  get(table: Table, key: string): string | undefined {
    return this.#entries[table].get(key);
  }

  set(table: Table, key: string, json: string | undefined): void {
    const before = this.get(table, key);
    if (json === before) return;
    this.#length += (json ? key.length + json.length : 0) -
      (before ? key.length + before.length : 0);
    this.#mustRewrite ||= this.#isFirstPosition(table, key);
    if (json === undefined) this.#entries[table].delete(key);
    else this.#entries[table].set(key, json);
    (this.#changes ??= noEntries())[table].set(key, json ?? REMOVED);
  }

  /** Writes what has changed, if anything. A crash at any point leaves all of it or none. */
  save(): void {
    const [storage, changes] = [this.#storage, this.#changes];
    if (!changes && this.#hasSaved) return;
    naming(`cannot save checkpoint ${this.path}`, () => {
      if (!changes) storage.secure();
      else if (this.#mustRewrite || !storage.append(changes, this.#length)) {
        storage.rewrite(this.#entries, changes);
      }
    });
    this.#changes = undefined;
    [this.#mustRewrite, this.#hasSaved] = [false, true];
  }

  close(): void {
    if (--this.#users > 0) return;
    openStores.get(this.#disk)!.delete(this.path);
    this.#unlock();
  }

  /**
   * Whether a run that lacked this entry would obey `from`, and so could skip lines. Such an entry
   * goes in the file itself, which may be copied without its journal.
   */
  #isFirstPosition(table: Table, key: string): boolean {
    if (table === "copies" || this.#entries[table].has(key)) return false;
    const watches = (directory: string) => this.#claimed.has(directory) && below(directory, key);
    return table === "directories" || ![...this.#entries.directories.keys()].some(watches);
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
