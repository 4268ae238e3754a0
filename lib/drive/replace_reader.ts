import { codecFor, encodingOf } from "../frame/codec.ts";
import { invalidBytes } from "../frame/framer.ts";
import type { FileInfo } from "../host/file_system.ts";
import type { FollowRecord } from "../records.ts";
import type { Subject } from "../track/log.ts";
import { Unsettled } from "../track/open.ts";
import { hash } from "../identify/fingerprint.ts";
import { type Bounds, LivePath, refusal } from "../track/live_path.ts";
import { isSettled, NO_STAMP, stampOf } from "../host/stamp.ts";
import type { Reader } from "./reader.ts";

/** A file that never settles is delivered after this many times `debounce`. */
const MOST_DEBOUNCES = 8;

/** What a checkpoint keeps. */
interface Snapshot {
  present: boolean;
  wasRegular: boolean;
  content?: number;
}

/** Delivers a whole file, once it has settled and only if it changed. */
export class ReplaceReader implements Reader {
  dueAt = Infinity;
  home: string;
  /** The hash of the content that was last delivered. */
  #delivered?: number;
  /** Whether the consumer takes the path to exist. */
  #present = false;
  readonly #subject: Subject;
  readonly #livePath: LivePath;
  #hurried: boolean;
  #warned = false;
  /** The stamp last seen and since when, and since when there has been an undelivered change. */
  #stamp = NO_STAMP;
  #quietSince = -Infinity;
  #changedSince?: number;

  constructor(subject: Subject, bounds?: Bounds) {
    const { fs, path, settings } = this.#subject = subject;
    this.#livePath = new LivePath(fs, path, settings, bounds);
    this.#hurried = !settings.live;
    this.home = path;
  }

  get isWaiting(): boolean {
    return this.#hurried && this.dueAt < Infinity;
  }

  get isPresent(): boolean {
    return this.#present;
  }

  /** Whether a first version waits for the file to settle. */
  get isBehind(): boolean {
    return this.#delivered === undefined && this.dueAt < Infinity;
  }

  get isGone(): boolean {
    return !this.#present && this.#changedSince === undefined;
  }

  get snapshot(): Snapshot {
    const { wasRegular } = this.#livePath;
    return { present: this.#present, wasRegular, content: this.#delivered };
  }

  restore({ present, wasRegular, content }: Snapshot): void {
    [this.#present, this.#livePath.wasRegular, this.#delivered] = [present, wasRegular, content];
  }

  start(): void {
    const info = this.#livePath.stat();
    this.#present = info !== undefined;
    if (!info) return;
    const { clock, settings } = this.#subject;
    this.home = this.#livePath.realPath(info) ?? this.home;
    this.#stamp = stampOf(info);
    this.#changedSince = clock();
    this.#quietSince = Math.min(clock(), info.mtime);
    if (settings.from === "end") this.#delivered = hash(this.#read(info));
  }

  step(out: FollowRecord[]): boolean {
    const { clock, path, settings: { debounce } } = this.#subject;
    this.dueAt = Infinity;
    const info = this.#livePath.stat();
    const now = clock();
    if (stampOf(info) !== this.#stamp) {
      this.#stamp = stampOf(info);
      this.#quietSince = now;
      this.#changedSince ??= now;
    }
    if (this.#changedSince === undefined) return false;
    // An empty or missing file is most likely half-way through being saved.
    const overdueAt = info?.size ? this.#changedSince + MOST_DEBOUNCES * debounce : Infinity;
    const dueAt = Math.min(this.#quietSince + debounce, overdueAt);
    if (now < dueAt && !this.#hurried) {
      this.dueAt = dueAt;
      return false;
    }
    if (this.#present !== Boolean(info)) out.push({ kind: info ? "appeared" : "removed", path });
    this.#present = Boolean(info);
    if (!info) this.#delivered = this.#changedSince = undefined;
    else if (!this.#deliver(info, now >= overdueAt, out)) this.dueAt = now + 1;
    // A further change within the same tick of the file's clock would leave the stamp as it is.
    else if (!isSettled(info, now, this.#subject.clock()) && !this.#hurried) {
      [this.#quietSince, this.#changedSince, this.dueAt] = [now, now, now + Math.max(debounce, 25)];
    } else this.#changedSince = undefined;
    return false;
  }

  finish(): void {
    this.#hurried = true;
  }

  flush(): void {}

  close(): void {
    this.#livePath.close();
  }

  /** Returns false if the file changed while it was being read. */
  #deliver(info: FileInfo, isOverdue: boolean, out: FollowRecord[]): boolean {
    const { path, settings } = this.#subject;
    let bytes;
    try {
      bytes = this.#read(info);
    } catch (error) {
      if (error instanceof Unsettled) return false;
      throw error;
    }
    const mayBeTorn = stampOf(this.#livePath.stat()) !== this.#stamp;
    if (mayBeTorn && (bytes.length < info.size || !(isOverdue || this.#hurried))) return false;
    const digest = hash(bytes);
    if (digest === this.#delivered) return true;
    this.#delivered = digest;
    const codec = codecFor(encodingOf(bytes, settings));
    const start = codec.markLength(bytes);
    const text = codec.decode(bytes.subarray(start));
    const warning = invalidBytes(path, codec, bytes.subarray(start), start, text);
    if (warning && !this.#warned) out.push(warning);
    this.#warned = warning !== undefined;
    out.push({ kind: "replace", path, text });
    return true;
  }

  #read(info: FileInfo): Uint8Array {
    const { path, settings: { maxFileBytes } } = this.#subject;
    const file = this.#livePath.open(info);
    try {
      const realPath = this.#livePath.realPath(info);
      this.#livePath.checkBounds(realPath);
      this.home = realPath ?? this.home;
      // The size is only a hint: files in /proc claim to be empty.
      let buffer = new Uint8Array(info.size > maxFileBytes ? 0 : info.size + 1);
      for (let length = 0; length <= maxFileBytes && buffer.length > 0;) {
        const count = file.read(buffer.subarray(length), length);
        if (count === 0) return buffer.subarray(0, length);
        if ((length += count) < buffer.length) continue;
        const larger = new Uint8Array(2 * length + 4096);
        larger.set(buffer);
        buffer = larger;
      }
    } finally {
      file.close();
    }
    throw refusal("too-large", "EFBIG", `${path} is larger than maxFileBytes (${maxFileBytes})`);
  }
}
