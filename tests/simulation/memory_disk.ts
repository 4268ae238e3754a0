import { Buffer } from "node:buffer";

/** The disk of a checkpoint. A power cut may undo a rename whose directory was not synced. */
export class MemoryDisk {
  files = new Map();
  #synced = new Map();

  view(beforeCall) {
    const step = (work) => (...args) => (beforeCall(), work(...args));
    return {
      absolute: (path) => path,
      read: step((path) => this.files.get(path)),
      create: step((path, text) => {
        this.files.set(path, Buffer.alloc(text.length));
        beforeCall();
        this.files.set(path, Buffer.from(text));
      }),
      rename: step((from, to) => this.files.set(to, this.files.get(from)).delete(from)),
      syncDirectory: step(() => this.#synced = new Map(this.files)),
      remove: step((path) => this.files.delete(path)),
      lock: () => () => {},
    };
  }

  cutPower() {
    this.files = new Map(this.#synced);
  }
}
