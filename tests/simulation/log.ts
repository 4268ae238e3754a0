import { Buffer } from "node:buffer";
import { posix } from "node:path";
import { gzipSync } from "node:zlib";

/**
 * A program that writes a log, and a logrotate that moves one system call at a time. `generations`
 * is the truth: what was written to each, and how much of that a follower can be held to.
 */
export class Log {
  generations = [];
  #inode;
  #position = 0;
  #lines = 0;
  #restOfLine = "";
  #rotation;
  #rotations = 0;
  /** Oldest first. */
  #copies = [];

  constructor(fs, path, style) {
    Object.assign(this, { fs, path, style });
    fs.mkdir(posix.dirname(path));
    this.#open();
  }

  /** Writes a line, or with `half` only its beginning. */
  write(length, half = false) {
    const text = this.#restOfLine ||
      `${++this.#lines} ${this.path} é${this.#lines}${"x".repeat(length)}\n`;
    const cut = half && !this.#restOfLine ? text.indexOf("é") : text.length;
    this.#restOfLine = text.slice(cut);
    this.#put(text.slice(0, cut));
  }

  /** What a writer does on SIGHUP. */
  reopen() {
    if (this.fs.names.get(this.path) === this.#inode) return;
    if (this.#restOfLine) this.write(0);
    this.fs.release(this.#inode);
    this.#open();
  }

  /** Takes the next steps of a rotation, and starts one if none is under way. */
  rotate(steps) {
    this.#rotation ??= this.#logrotate();
    while (this.#rotation && steps-- > 0) {
      if (this.#rotation.next().done) this.#rotation = undefined;
    }
  }

  settle() {
    if (this.#rotation) this.rotate(Infinity);
    if (this.#restOfLine) this.write(0);
  }

  /** `rm` or `: >`, which leave no copy. */
  destroy() {
    if (this.#rotation) return;
    this.reopen();
    this.#inode.generation.destroyed = true;
    if (this.style.copies) this.#truncate();
    else this.fs.unlink(this.path);
  }

  #open() {
    this.#inode = this.fs.names.get(this.path) ?? this.#create();
    this.#inode.users++;
    this.#position = 0;
    if (this.style.banner && !this.style.copies) this.#put(`${"#".repeat(this.style.banner)}\n`);
  }

  #create() {
    const inode = this.fs.create(this.path);
    this.generations.push(inode.generation = { text: "" });
    return inode;
  }

  #put(text) {
    const [inode, bytes] = [this.#inode, Buffer.from(text)];
    const position = this.style.appends ? inode.data.length : this.#position;
    inode.generation.start ??= position;
    inode.generation.startedLate ??= this.fs.names.get(this.path) !== inode;
    inode.generation.text += text;
    this.fs.write(inode, bytes, position);
    this.#position = position + bytes.length;
  }

  #truncate() {
    this.fs.truncate(this.#inode);
    this.generations.push(this.#inode.generation = { text: "" });
  }

  #nameOf(age) {
    const number = this.style.naming === "counter"
      ? `.${age}`
      : `-${20260100 + this.#rotations - age + 1}`;
    return this.style.naming === "infix"
      ? this.path.replace(/\.log$/, `${number}.log`)
      : this.path + number;
  }

  *#logrotate() {
    const { fs, style } = this;
    this.reopen();
    this.#rotations++;
    if (style.compress === "later" && this.#copies.length > 0) {
      yield* this.#compress(this.#copies.at(-1));
    }
    for (const [index, copy] of this.#copies.entries()) {
      const name = this.#nameOf(this.#copies.length - index + 1) +
        (copy.name.endsWith(".gz") ? ".gz" : "");
      if (name !== copy.name) yield fs.rename(copy.name, name);
      copy.name = name;
    }
    const { generation } = this.#inode;
    const copy = { name: this.#nameOf(1), generation };
    if (style.copies) {
      const target = fs.create(copy.name);
      yield;
      yield fs.write(target, this.#inode.data.subarray(0, this.#inode.data.length >> 1));
      fs.write(target, this.#inode.data.subarray(target.data.length));
      // What is written from now until the truncation can be lost, and no follower can tell.
      generation.copied = generation.text.length;
      yield;
      yield this.#truncate();
    } else {
      yield fs.rename(this.path, copy.name);
      if (!fs.names.has(this.path)) yield this.#create();
      if (style.compress === "now") yield this.reopen();
    }
    this.#copies.push(copy);
    if (style.compress === "now") yield* this.#compress(copy);
    if (this.#copies.length <= style.keep) return;
    this.reopen();
    const oldest = this.#copies.shift();
    oldest.generation.destroyed = true;
    fs.unlink(oldest.name);
  }

  *#compress(copy) {
    const { fs } = this;
    const plain = fs.names.get(copy.name);
    const bytes = gzipSync(plain.data);
    const target = fs.create(`${copy.name}.gz`);
    yield;
    yield fs.write(target, bytes.subarray(0, bytes.length >> 1));
    yield fs.write(target, bytes.subarray(target.data.length));
    yield target.mtime = plain.mtime;
    fs.unlink(copy.name);
    copy.name += ".gz";
    yield;
  }
}
