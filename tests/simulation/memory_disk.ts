import { Buffer } from "node:buffer";

/** The disk of a checkpoint. A power cut may undo whatever was not synced. */
export class MemoryDisk {
  /** For each path `{ data, synced }`: its content, and what of that would survive a power cut. */
  files = new Map();
  bytesWritten = 0;
  #syncedFiles = new Map();

  /** `beforeCall` runs before each call and between the stages of a write, and may throw. */
  view(beforeCall = () => {}) {
    const step = (work) => (...args) => (beforeCall(), work(...args));
    const sync = step((file) => void (file.synced = file.data));
    const append = (file, text) => {
      const [old, added] = [file.data, Buffer.from(text)];
      this.bytesWritten += added.length;
      // Blocks reach a disk in any order, so the end can be there before the start.
      file.data = Buffer.concat([old, Buffer.from(added).fill(0, 0, added.length >> 1)]);
      beforeCall();
      file.data = Buffer.concat([old, added]);
      sync(file);
    };
    return {
      absolute: (path) => path,
      read: step((path) => this.files.get(path)?.data),
      size: step((path) => this.files.get(path)?.data.length ?? 0),
      create: step((path, text) => {
        if (this.files.has(path)) throw new TypeError(`${path} exists`);
        this.files.set(path, { data: Buffer.alloc(0), synced: Buffer.alloc(0) });
        append(this.files.get(path), text);
      }),
      append: step((path, text) => append(this.files.get(path), text)),
      truncate: step((path, size) => {
        const file = this.files.get(path);
        file.data = file.data.subarray(0, size);
        sync(file);
      }),
      rename: step((from, to) => this.files.set(to, this.files.get(from)).delete(from)),
      syncDirectory: step(() => this.#syncedFiles = new Map(this.files)),
      remove: step((path) => this.files.delete(path)),
      lock: () => () => {},
    };
  }

  /** What was not synced is lost, but for the names in `names`, and all content if `content`. */
  cutPower({ names = [], content = false } = {}) {
    for (const name of names) {
      if (this.files.has(name)) this.#syncedFiles.set(name, this.files.get(name));
      else this.#syncedFiles.delete(name);
    }
    this.files = new Map(this.#syncedFiles);
    for (const file of this.files.values()) {
      file.data = file.synced = content ? file.data : file.synced;
    }
  }
}
