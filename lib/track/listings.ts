import { isForbidden, isMissing } from "../host/errors.ts";
import type { DirectoryEntry, FileKind } from "../host/file_system.ts";
import { baseName, dirName } from "../host/path.ts";
import { isSettled, NO_STAMP, stampOf, trustIn } from "../host/stamp.ts";
import type { World } from "../host/world.ts";
import { MultiMap } from "../multi_map.ts";
import { NONE, orNone } from "../none.ts";

/** A file server's clock may be off, and then a folder's times do not show every change. */
const TRUSTED_MS = 5000;
/** If the two clocks part by more during a listing, the time of day has been set. */
const DRIFT_MS = 10;

/** Up to this many names are searched faster than they are indexed. */
const FEW_NAMES = 32;

const NO_NAMES: ReadonlyMap<string, FileKind> = new Map();

type KeysOf = (name: string) => string[];

/** The names in one folder. */
export class Listing {
  kinds = NO_NAMES;
  folders: readonly string[] = NONE;
  /** The error, if it may not be listed. */
  forbidden?: unknown;
  isMissing = false;
  /** The folder has not changed while this stays the same, up to a time. */
  stamp = NO_STAMP;
  until = 0;
  round = -1;
  #indexes?: Map<KeysOf, MultiMap<string, string>>;

  /** The regular files that have `key` among their keys. All such names contain `part`. */
  find(keysOf: KeysOf, key: string, part = ""): string[] {
    if (this.kinds.size <= FEW_NAMES) {
      const names = [];
      for (const [name, kind] of this.kinds) {
        if (kind === "file" && name.includes(part) && keysOf(name).includes(key)) names.push(name);
      }
      return names;
    }
    this.#indexes ??= new Map();
    let index = this.#indexes.get(keysOf);
    if (!index) {
      this.#indexes.set(keysOf, index = new MultiMap());
      for (const [name, kind] of this.kinds) {
        for (const key of kind === "file" ? keysOf(name) : []) index.add(key, name);
      }
    }
    return index.get(key);
  }

  /** Returns whether anything has changed. */
  update(entries: readonly DirectoryEntry[]): boolean {
    const isKnown = ({ name, kind }: DirectoryEntry) => this.kinds.get(name) === kind;
    if (entries.length === this.kinds.size && entries.every(isKnown)) return false;
    const kinds = new Map<string, FileKind>();
    for (const { name, kind } of entries) kinds.set(name, kind);
    for (const [keysOf, index] of this.#indexes ?? []) {
      for (const name of filesOnlyIn(this.kinds, kinds)) {
        for (const key of keysOf(name)) index.delete(key, name);
      }
      for (const name of filesOnlyIn(kinds, this.kinds)) {
        for (const key of keysOf(name)) index.add(key, name);
      }
    }
    this.kinds = kinds;
    this.folders = orNone(
      entries.filter(({ kind }) => kind === "directory").map(({ name }) => name),
    );
    return true;
  }
}

function* filesOnlyIn(kinds: Listing["kinds"], others: Listing["kinds"]): Generator<string> {
  for (const [name, kind] of kinds) if (kind === "file" && others.get(name) !== "file") yield name;
}

/** Lists each folder once for all its logs, and again only when it has changed. */
export class Listings {
  /** Goes up whenever a name comes or goes. */
  version = 0;
  readonly #listings = new Map<string, Listing>();
  /** The folders that could not be listed in this round. To fail takes longer than to list. */
  readonly #failed = new Map<string, Listing>();
  #round = 0;

  constructor(readonly world: World) {}

  /** From now on, no listing is older than this call. */
  renew(): void {
    this.#round++;
    if (this.#failed.size > 0) this.#failed.clear();
  }

  /** How many names a folder had when it was last listed. */
  sizeOf(folder: string): number {
    return this.#listings.get(folder)?.kinds.size ?? 0;
  }

  isCurrent(folder: string): boolean {
    const { fs, clock } = this.world;
    const listing = this.#listings.get(folder);
    if (!listing?.stamp || clock() >= listing.until) return false;
    try {
      return stampOf(fs.stat(folder)) === listing.stamp;
    } catch {
      return false;
    }
  }

  of(folder: string): Listing {
    const listing = this.#listings.get(folder) ?? this.#failed.get(folder) ?? new Listing();
    if (listing.round !== this.#round && !this.isCurrent(folder)) this.#read(folder, listing);
    listing.round = this.#round;
    return listing;
  }

  /** Has a folder listed again, whatever its times say. */
  distrust(folder: string): void {
    const listing = this.#listings.get(folder);
    if (listing) listing.stamp = NO_STAMP;
  }

  /** A trusted listing that lacks a file which has been seen is out of date. */
  expect(path: string): void {
    const listing = this.#listings.get(dirName(path));
    if (!listing?.stamp || listing.kinds.has(baseName(path))) return;
    [listing.stamp, listing.round] = [NO_STAMP, -1];
  }

  forget(folder: string): void {
    if (this.#listings.delete(folder)) this.version++;
  }

  #read(folder: string, listing: Listing): void {
    const { fs, clock, timeOfDay } = this.world;
    let entries: DirectoryEntry[] = [];
    [listing.stamp, listing.forbidden, listing.isMissing] = [NO_STAMP, undefined, false];
    try {
      const [before, startedAt] = [timeOfDay(), clock()];
      // This comes first because, unlike `stat`, it never prompts for permission.
      entries = fs.readDir(folder);
      // Only the runtime's own file system is known to change a folder's times with its entries.
      const info = fs.watch && fs.stat(folder);
      const after = timeOfDay();
      const wasClockSet = Math.abs(after - before - (clock() - startedAt)) > DRIFT_MS;
      const isSure = info && !wasClockSet && isSettled(info, before, after);
      const trust = isSure ? Math.min(TRUSTED_MS, trustIn(info, before)) : 0;
      if (isSure && trust > 0) [listing.stamp, listing.until] = [stampOf(info), startedAt + trust];
      this.#listings.set(folder, listing);
    } catch (error) {
      if (isForbidden(error)) listing.forbidden = error;
      else if (isMissing(error)) listing.isMissing = true;
      else throw error;
      this.#listings.delete(folder);
      this.#failed.set(folder, listing);
    }
    if (listing.update(entries)) this.version++;
  }
}
