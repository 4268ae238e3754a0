import { Buffer } from "node:buffer";
import { posix } from "node:path";
import { gzipSync } from "node:zlib";

/**
 * A program that writes a log, and a rotation that moves one system call at a time. `generations`
 * is the truth: what was written to each, and what has happened to it.
 */
export class Log {
  generations = [];
  /** The generations from before the follower started. */
  earlier = [];
  /** What the log held when the follower started. */
  first = "";
  /** Every path that the log has had. */
  paths = [];
  /** For how long a path that the follower has yet to see has had only copies. */
  awayFor = 0;
  /** Whether it has been moved since the follower last caught up. */
  #isOutOfSight = false;
  #inode;
  #position = 0;
  #lines = 0;
  #restOfLine = "";
  #rotation;
  #rotations = 0;
  /** Present while the link has been removed, to be made again. */
  #makeLink;
  /** Oldest first. */
  #copies = [];

  constructor(fs, path, style) {
    Object.assign(this, { fs, path, style, tag: posix.basename(path) });
    this.paths.push(path);
    this.header = style.header ? `${"#".repeat(style.header)}\n` : "";
    if (style.rotation === "link") this.#relink();
    this.#open();
  }

  get isRotating() {
    return this.#rotation !== undefined;
  }

  get isAwayUnseen() {
    return this.#isOutOfSight && !this.fs.names.has(this.path);
  }

  /** Writes a line, or with `half` only its beginning. */
  write(length, half = false) {
    this.#begin();
    const text = this.#restOfLine ||
      `${++this.#lines} ${this.tag} é${"x".repeat(length)} ${this.tag} ${this.#lines}\n`;
    const cut = half && !this.#restOfLine ? text.indexOf("é") : text.length;
    this.#restOfLine = text.slice(cut);
    this.#put(text.slice(0, cut));
  }

  skipLines(count) {
    this.#lines += count;
  }

  /** What a writer does on SIGHUP. */
  reopen() {
    this.#makeLink?.();
    if (this.fs.resolve(this.path) !== this.#inode) {
      if (this.#restOfLine) this.write(0);
      this.fs.release(this.#inode);
      this.#open();
    }
    this.#begin();
  }

  /** Takes the next steps of a rotation, and starts one if none is under way. */
  rotate(steps) {
    this.#rotation ??= this.#rotate();
    while (this.#rotation && steps-- > 0) {
      if (this.#rotation.next().done) this.#rotation = undefined;
    }
  }

  settle() {
    if (this.#rotation) this.rotate(Infinity);
    if (this.#restOfLine) this.write(0);
  }

  /** `touch` on a rotated copy, or on the log. */
  touch(index) {
    const inode = this.fs.resolve(this.#copies.at(-index)?.name ?? this.path);
    if (inode) this.fs.touch(inode, this.fs.timeOfDay() + (index % 2) * 3_600_000);
    this.timesLie = this.clockLies = true;
  }

  /** `rm` or `: >`, which leave no copy. */
  destroy() {
    if (this.#rotation || this.style.rotation === "link") return;
    this.reopen();
    this.#inode.generation.destroyed = true;
    if (this.style.rotation === "copy") this.#truncate();
    else this.fs.unlink(this.path);
  }

  /** Deletes the log for good. */
  remove() {
    this.settle();
    this.#inode.generation.destroyed = true;
    this.fs.unlink(this.path);
    this.fs.release(this.#inode);
  }

  /** Cuts the newest compressed copy short, or flips a bit in it. It was never any better. */
  damage(amount) {
    this.damaging = amount;
  }

  /** Turns compression off, so that the rotation no longer shifts the copies that it has made. */
  reconfigure() {
    const { compress, naming, rotation } = this.style;
    if (this.#rotation || compress !== "now" || naming !== "down" || rotation === "link") return;
    [this.style, this.#copies] = [{ ...this.style, compress: "never" }, []];
    this.hasLeftOvers = true;
  }

  /** Gives the log another name. Its copies stay behind. */
  move(path) {
    if (this.#rotation || this.style.rotation === "link") return;
    this.reopen();
    // Copies that lie where the log was never seen belong to no log.
    for (const { generation } of this.#isOutOfSight ? this.#copies : []) {
      generation.stranded = true;
    }
    this.fs.rename(this.path, path);
    this.paths.push(this.path = path);
    [this.#copies, this.#rotations] = [[], 0];
    this.#noteMove();
  }

  /** Renames the folder that the log has to itself. */
  moveFolder(folder) {
    if (this.#rotation || this.style.rotation === "link") return;
    this.reopen();
    const before = posix.dirname(this.path);
    this.fs.rename(before, folder);
    this.paths.push(this.path = this.path.replace(before, folder));
    for (const copy of this.#copies) copy.name = copy.name.replace(before, folder);
    this.#noteMove();
  }

  /** The follower has seen all there is, and has had time to see it again. */
  noteCaughtUp() {
    this.#isOutOfSight = false;
    this.generations.at(-1).isSettled = true;
  }

  #noteMove() {
    const generation = this.generations.at(-1);
    generation.movedTo ??= this.paths.length - 1;
    generation.wasSettled ??= generation.isSettled === true;
    this.#isOutOfSight = true;
  }

  #open() {
    this.#inode = this.fs.resolve(this.path) ?? this.#create(this.path);
    this.#inode.users++;
    this.#position = 0;
  }

  /** A writer that appends gives each file that it finds empty a header. */
  #begin() {
    const isNew = this.#inode.data.length === 0 && this.#position === 0;
    if (this.header && isNew && !this.#restOfLine) this.#put(this.header);
  }

  #create(path) {
    const inode = this.fs.create(path);
    this.generations.push(inode.generation = { text: "", inode: inode.number });
    return inode;
  }

  #put(text) {
    const [inode, bytes] = [this.#inode, Buffer.from(text)];
    const position = this.style.appends ? inode.data.length : this.#position;
    inode.generation.start ??= position;
    inode.generation.text += text;
    this.fs.write(inode, bytes, position);
    this.#position = this.style.appends ? 0 : position + bytes.length;
  }

  #truncate() {
    this.fs.truncate(this.#inode);
    this.generations.push(this.#inode.generation = { text: "" });
  }

  #relink() {
    const target = this.#nameOf(0);
    this.#create(target);
    this.fs.symlink(this.path, target);
  }

  /** The name of the copy that was made `age` rotations ago, counting the last as 1. */
  #nameOf(age) {
    const { naming, infix, folder, keep, rotation } = this.style;
    const serial = this.#rotations - age + 1;
    const ring = keep === 99 ? 100 : keep + 3;
    const date = new Date(Date.UTC(2026, 0, 29 + serial)).toISOString().slice(0, 10);
    const number = {
      down: `.${rotation === "link" ? serial : age}`,
      up: `.${serial}`,
      ring: `.${(serial + ring - 3) % ring}`,
      date: `-${date}`,
    }[naming];
    const isMonthly = naming === "date" && rotation !== "link";
    const place = isMonthly ? folder.replace("month", date.slice(0, 7)) : folder && "old";
    const path = posix.join(posix.dirname(this.path), place, posix.basename(this.path));
    return infix ? path.replace(/\.log$/, `${number}.log`) : path + number;
  }

  *#rotate() {
    const { fs, style } = this;
    this.reopen();
    const copy = { generation: this.#inode.generation };
    if (style.compress === "later" && this.#copies.length > 0) {
      yield* this.#compress(this.#copies.at(-1));
    }
    this.#rotations++;
    if (style.rotation === "link") {
      copy.name = fs.names.get(this.path).target;
      const target = this.#nameOf(0);
      yield this.#create(target);
      this.#makeLink = () => (this.#makeLink = undefined, fs.symlink(this.path, target));
      if (!style.drafts) yield fs.unlink(this.path);
      yield this.#makeLink?.();
    } else {
      yield* this.#shift();
      copy.name = this.#nameOf(1);
      if (style.rotation === "copy") yield* this.#copyAndTruncate(copy);
      else {
        yield fs.rename(this.path, copy.name);
        if (!fs.names.has(this.path)) yield this.#create(this.path);
      }
    }
    this.#copies.push(copy);
    if (style.compress === "now") {
      yield this.reopen();
      yield* this.#compress(copy);
    }
    if (style.backup) yield* this.#backUp(copy);
    if (this.#copies.length <= style.keep) return;
    this.reopen();
    const oldest = this.#copies.shift();
    oldest.generation.destroyed = true;
    for (const name of namesOf(oldest)) fs.unlink(name);
  }

  *#shift() {
    for (const [index, copy] of this.style.naming === "down" ? this.#copies.entries() : []) {
      const suffix = copy.name.endsWith(".gz") ? ".gz" : "";
      const name = this.#nameOf(this.#copies.length - index + 1) + suffix;
      const before = namesOf(copy);
      copy.name = name;
      this.looksLikeLoss = true;
      for (const [i, each] of namesOf(copy).entries()) yield this.fs.rename(before[i], each);
    }
    this.looksLikeLoss = false;
  }

  *#copyAndTruncate({ name, generation }) {
    const { fs } = this;
    const target = fs.create(name);
    yield;
    this.looksLikeHeader = true;
    yield fs.write(target, this.#inode.data.subarray(0, this.#inode.data.length >> 1));
    fs.write(target, this.#inode.data.subarray(target.data.length));
    // What is written from now until the truncation can be lost, and no follower can tell.
    generation.copied = generation.text.length;
    yield;
    this.looksLikeHeader = false;
    yield this.#truncate();
  }

  /** A hook keeps each copy a second time, under a name with a date. */
  *#backUp(copy) {
    const { fs, style: { backup } } = this;
    yield this.reopen();
    const { data } = fs.names.get(copy.name);
    const date = new Date(Date.UTC(2026, 0, this.#rotations)).toISOString().slice(0, 10);
    const name = `${posix.basename(this.path)}.${date.replaceAll("-", "")}`;
    const path = posix.join(posix.dirname(this.path), backup, name);
    const target = fs.create(copy.name.endsWith(".gz") ? `${path}.gz` : path);
    yield;
    yield fs.write(target, data.subarray(0, data.length >> 1));
    yield fs.write(target, data.subarray(target.data.length));
  }

  *#compress(copy) {
    const { fs, style: { restamps, drafts, keepsOriginal } } = this;
    const plain = fs.names.get(copy.name);
    let bytes = gzipSync(plain.data);
    if (this.damaging !== undefined) {
      const at = Math.floor(this.damaging * bytes.length);
      if (at % 2) bytes = bytes.subarray(0, at);
      else bytes[Math.max(10, at)] ^= 1;
      [copy.generation.damaged, this.damaging] = [true, undefined];
    }
    const name = `${copy.name}.gz`;
    const target = fs.create(drafts ? `${name}.tmp` : name);
    yield;
    yield fs.write(target, bytes.subarray(0, bytes.length >> 1));
    yield fs.write(target, bytes.subarray(target.data.length));
    if (restamps) this.timesLie = true;
    else yield fs.touch(target, plain.mtime);
    if (drafts) yield fs.rename(`${name}.tmp`, name);
    copy.hasOriginal = keepsOriginal;
    if (!keepsOriginal) fs.unlink(copy.name);
    copy.generation.lostItsInode = this.style.rotation === "rename" && !keepsOriginal;
    copy.name = name;
    yield;
  }
}

const namesOf = ({ name, hasOriginal }) => hasOriginal ? [name, name.slice(0, -3)] : [name];
