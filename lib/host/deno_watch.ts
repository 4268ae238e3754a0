// All of a process's `Deno.watchFs` watchers share one set of kernel watches, so closing one deafens
// any other that overlaps it. This module owns them all, and reopens the others when that happens.

import type { WatchListener } from "./file_system.ts";
import { baseName, below, dirName } from "./path.ts";

const watchers = new Map<string, SharedWatcher>();
/** Settles when every closed watcher's loop has ended. One opened earlier than that may be deaf. */
let closing: Promise<unknown> | undefined;

class SharedWatcher {
  readonly listeners = new Map<string, Set<WatchListener>>();
  #native?: Deno.FsWatcher;
  #loop?: Promise<void>;

  constructor(readonly key: string, readonly path: string, readonly recursive: boolean) {}

  open(): void {
    if (this.#native || closing) return;
    this.#native = Deno.watchFs(this.path, { recursive: this.recursive });
    this.#loop = this.#listen(this.#native);
  }

  /** Closes this watcher and those that it overlaps; the ones still wanted open again. */
  close(): void {
    const native = this.#native;
    if (!native) return;
    this.#native = undefined;
    try {
      native.close();
    } catch {
      // A watcher whose loop threw is closed already.
    }
    const ended = closing = Promise.all([closing, this.#loop]).then(() => {
      if (closing !== ended) return;
      closing = undefined;
      for (const watcher of watchers.values()) watcher.#reopen();
    });
    for (const other of watchers.values()) {
      if ((below(this.path, other.path) ?? below(other.path, this.path)) !== undefined) {
        other.close();
      }
    }
  }

  #reopen(): void {
    if (this.#native) return;
    try {
      this.open();
      this.#everyListener().forEach((listener) => listener.changed());
    } catch (error) {
      watchers.delete(this.key);
      this.#everyListener().forEach((listener) => listener.failed(error));
    }
  }

  async #listen(native: Deno.FsWatcher): Promise<void> {
    try {
      for await (const { kind, flag, paths } of native) {
        if (flag === "rescan") this.#everyListener().forEach((listener) => listener.changed());
        if (kind === "access") continue;
        for (const path of paths) {
          this.listeners.get(dirName(path))?.forEach((each) => each.changed(baseName(path)));
          this.listeners.get(path)?.forEach((listener) => listener.changed());
        }
      }
    } catch {
      // One file name that is not UTF-8 is enough to get here.
      if (this.#native === native) this.close();
    }
  }

  #everyListener(): WatchListener[] {
    return [...this.listeners.values()].flatMap((set) => [...set]);
  }
}

/**
 * Implements `FileSystem.watch` for real paths. A tree gets one recursive watcher, because every
 * further watched path slows down each event.
 */
export function watchDirectory(
  directory: string,
  listener: WatchListener,
  root?: string,
): () => void {
  const recursive = root !== undefined && below(root, directory) !== undefined;
  const path = recursive ? root : directory;
  const key = `${recursive} ${path}`;
  const watcher = watchers.get(key) ?? new SharedWatcher(key, path, recursive);
  // A directory that was deleted and made again needs a new kernel watch under its old name.
  if (directory === path && watchers.has(key)) watcher.close();
  watcher.open();
  watchers.set(key, watcher);
  const listeners = watcher.listeners.get(directory) ?? new Set();
  watcher.listeners.set(directory, listeners.add(listener));

  return () => {
    if (!listeners.delete(listener)) return;
    if (listeners.size === 0) watcher.listeners.delete(directory);
    if (watcher.listeners.size > 0) return;
    if (watchers.get(key) === watcher) watchers.delete(key);
    watcher.close();
  };
}
