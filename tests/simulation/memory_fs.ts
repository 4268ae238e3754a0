import { Buffer } from "node:buffer";
import { posix } from "node:path";

/** Without a stack, which takes longer to make than all else. */
export const failure = (code, path = "") =>
  Object.assign(Object.create(Error.prototype), { message: `${code} ${path}`, code });

/**
 * A file system in memory, with a fake clock, coarse file times and ext4's eager reuse of inodes.
 * `view()` is what the engine gets; the other methods are for the programs around it.
 */
export class MemoryFs {
  now = 1_700_000_000_123;
  /** How far the time of day has been set ahead. */
  skew = 0;
  /** Deno gives a ctime in whole seconds. */
  ctimeTick = 1;
  names = new Map();
  handles = new Set();
  /** Runs before each call of the engine, so the world can move on or the call can fail. */
  beforeCall = () => {};
  losesEvents = () => false;
  #inodes = new Set();
  #watchers = new Set();

  constructor(tick = 1, keepsBirths = false) {
    Object.assign(this, { tick, keepsBirths });
    this.mkdir("/");
  }

  clock = () => this.now;
  timeOfDay = () => this.now + this.skew;

  mkdir(path) {
    if (!this.names.has(path)) this.create(path, { kind: "directory" });
  }

  create(path, fields) {
    if (path !== "/") this.mkdir(posix.dirname(path));
    this.unlink(path);
    const used = new Set([...this.#inodes].map((inode) => inode.number));
    let number = 1;
    while (used.has(number)) number++;
    const inode = { kind: "file", number, data: Buffer.alloc(0), users: 1, links: 1, ...fields };
    inode.birthtime = this.#fileTime;
    this.#inodes.add(inode);
    this.touch(inode);
    this.#setName(path, inode);
    return inode;
  }

  /** Makes a link, or points it elsewhere at one stroke. */
  symlink(path, target) {
    this.create(path, { kind: "symlink", target });
  }

  /** The file that a path leads to. */
  resolve(path) {
    const inode = this.names.get(path);
    return inode?.target ? this.names.get(inode.target) : inode;
  }

  write(inode, data, position = inode.data.length) {
    const grown = Buffer.alloc(Math.max(inode.data.length, position + data.length));
    inode.data.copy(grown);
    grown.set(data, position);
    inode.data = grown;
    this.touch(inode);
  }

  truncate(inode, length = 0) {
    inode.data = inode.data.subarray(0, length);
    this.touch(inode);
  }

  /** As after `cp -a`, each file is younger than its mtime. */
  restore() {
    this.now += 3000;
    for (const inode of this.names.values()) inode.birthtime = inode.ctime = this.#fileTime;
    this.now += 3000;
  }

  touch(inode, mtime = this.#fileTime) {
    Object.assign(inode, { mtime, ctime: this.#fileTime });
    for (const [path, other] of this.names) if (other === inode) this.#announce(path);
  }

  rename(from, to) {
    const inode = this.names.get(from);
    if (!inode) return;
    this.mkdir(posix.dirname(to));
    this.unlink(to);
    inode.ctime = this.#fileTime;
    this.#setName(from, undefined);
    this.#setName(to, inode);
    for (const [path, inner] of [...this.names].filter(([path]) => path.startsWith(`${from}/`))) {
      this.names.delete(path);
      this.names.set(to + path.slice(from.length), inner);
    }
  }

  unlink(path) {
    const inode = this.names.get(path);
    if (!inode) return;
    this.#setName(path, undefined);
    inode.links--;
    this.release(inode);
  }

  release(inode) {
    if (--inode.users === 0) this.#inodes.delete(inode);
  }

  /** Closes what a killed process had open. */
  kill() {
    for (const handle of this.handles) handle.close();
    this.#watchers.clear();
  }

  get watcherCount() {
    return this.#watchers.size;
  }

  /** `device` is the first half of every file id, which a reboot may change. */
  view(device = 1) {
    const find = (path, throughLinks = true) => {
      this.beforeCall();
      const inode = throughLinks ? this.resolve(path) : this.names.get(path);
      if (!inode) throw failure("ENOENT", path);
      return inode;
    };
    const describe = ({ kind, number, data, mtime, ctime, birthtime, links }) => ({
      ...{ kind, id: `${device}:${number}`, size: data.length, mtime, links },
      ctime: ctime - ctime % this.ctimeTick,
      birthtime: this.keepsBirths ? birthtime : undefined,
    });
    return {
      stat: (path) => describe(find(path)),
      lstat: (path) => describe(find(path, false)),
      realPath: (path) => (find(path), this.names.get(path).target ?? path),
      readLink: (path) => find(path, false).target,
      readDir: (path) =>
        find(path) &&
        [...this.names].filter(([name]) => name !== "/" && posix.dirname(name) === path)
          .map(([name, { kind }]) => ({ name: posix.basename(name), kind })),
      open: (path) => {
        const inode = find(path);
        const use = () => {
          this.beforeCall();
          if (!this.handles.has(handle)) throw new TypeError(`${path} is closed`);
        };
        const handle = {
          read: (buffer, position) => {
            use();
            const bytes = inode.data.subarray(position, position + buffer.length);
            buffer.set(bytes);
            return bytes.length;
          },
          stat: () => (use(), describe(inode)),
          close: () => {
            if (!this.handles.delete(handle)) throw new TypeError(`${path} is closed twice`);
            this.release(inode);
          },
        };
        inode.users++;
        this.handles.add(handle);
        return handle;
      },
      watch: (directory, listener) => {
        const watcher = { directory, listener };
        this.#watchers.add(watcher);
        return () => this.#watchers.delete(watcher);
      },
    };
  }

  get #fileTime() {
    return this.timeOfDay() - this.timeOfDay() % this.tick;
  }

  #setName(path, inode) {
    if (inode) this.names.set(path, inode);
    else this.names.delete(path);
    const parent = this.names.get(posix.dirname(path));
    parent.mtime = parent.ctime = this.#fileTime;
    this.#announce(path);
  }

  #announce(path) {
    for (const { directory, listener } of this.#watchers) {
      if (directory === posix.dirname(path) && !this.losesEvents()) {
        listener.changed(posix.basename(path));
      }
    }
  }
}
