import type { Settings } from "../options.ts";
import type { FollowRecord } from "../records.ts";
import { Backlog } from "./backlog.ts";
import type { Bundling } from "./bundle.ts";
import { type Codec, codecFor, encodingOf, firstInvalid } from "./codec.ts";

/** What the framers of one file share. */
export interface FrameContext {
  readonly path: string;
  readonly settings: Pick<Settings, "encoding" | "delimiter" | "maxLineBytes" | "plugins">;
  hasWarnedOfBytes?: boolean;
  hasWarnedOfLength?: boolean;
  readonly bundling?: Bundling;
}

/** The generation that is being framed. A framer notes the encoding that it finds in it. */
export interface Framed {
  readonly id: string;
  encoding?: string;
}

/** Turns the bytes of one generation into records. */
export interface Framer {
  /** How many of the last bytes are in no record yet. */
  readonly held: number;
  /** Whether a new framer would go on just as this one does. */
  readonly isDisposable: boolean;
  /** `bytes` come after those that are held, or begin with all of them, which saves a copy. */
  push(bytes: Uint8Array, offset: number, out: FollowRecord[]): void;
  /** Delivers what is held. Unless it is `final`, half a character stays. */
  flush(final: boolean, out: FollowRecord[]): void;
}

export function bytesFramer({ path }: FrameContext, { id: generation }: Framed): Framer {
  return {
    held: 0,
    isDisposable: true,
    push(bytes, offset, out) {
      const end = offset + bytes.length;
      out.push({ kind: "bytes", path, bytes: bytes.slice(), offset, end, generation });
    },
    flush() {},
  };
}

/** The warning for invalid bytes, if `bytes`, which lie at `offset` and gave `text`, have any. */
export function invalidBytes(
  path: string,
  codec: Codec,
  bytes: Uint8Array,
  offset: number,
  text: string,
): FollowRecord | undefined {
  const at = text.includes("\ufffd") ? firstInvalid(codec, bytes) : -1;
  if (at < 0) return;
  const message = `the bytes at offset ${offset + at} are not valid ${codec.label} and read as ` +
    "U+FFFD; if the file is in another encoding, name it in the encoding option";
  return { kind: "warning", path, code: "invalid-bytes", message };
}

/** Finds the encoding, skips a byte order mark and keeps back what is unfinished. */
export abstract class TextFramer implements Framer {
  protected codec!: Codec;
  /** The position in the file of the first byte that `frame` is given. */
  protected base = 0;
  /** Set while a line is coming in pieces. */
  protected overlong = false;
  readonly #backlog = new Backlog();

  constructor(protected readonly context: FrameContext, protected readonly framed: Framed) {}

  /**
   * Makes records of `data` from `start` on, and returns how far it got. The bytes before `fresh`
   * have been offered before.
   */
  protected abstract frame(
    data: Uint8Array,
    start: number,
    fresh: number,
    flush: "no" | "quiet" | "final",
    out: FollowRecord[],
  ): number;

  get held(): number {
    return this.#backlog.length;
  }

  /** Another codec is costly to make, or has a shift state. */
  get isDisposable(): boolean {
    return this.held === 0 && this.codec?.label === "utf-8";
  }

  push(bytes: Uint8Array, offset: number, out: FollowRecord[]): void {
    if (offset === this.base) return this.#take(bytes, "no", out);
    this.base = offset - this.held;
    this.#take(this.#backlog.joined(bytes), "no", out);
  }

  flush(final: boolean, out: FollowRecord[]): void {
    if (this.held > 0) this.#take(this.#backlog.joined(), final ? "final" : "quiet", out);
  }

  #take(data: Uint8Array, flush: "no" | "quiet" | "final", out: FollowRecord[]): void {
    // The guess is made again with every further byte, until a record depends on it.
    const encoding = this.framed.encoding ?? encodingOf(data, this.context.settings);
    const isKnown = this.codec && this.framed.encoding !== undefined;
    const previous = this.codec?.label;
    if (!isKnown) this.codec = codecFor(encoding);
    const fresh = this.codec.label === previous ? this.held : 0;
    const mayBecomeUtf16 = this.base === 0 && data.length === 1 &&
      (data[0] >= 0xfe || data[0] === 0);
    const start = this.base === 0 ? this.codec.markLength(data) : 0;
    const done = mayBecomeUtf16 && flush === "no" && this.codec.label === "utf-8"
      ? 0
      : this.frame(data, start, fresh, flush, out);
    if (done > 0) this.framed.encoding = encoding;
    this.#backlog.keep(data, done, this.overlong);
    this.base += done;
  }

  /** Whether invalid bytes are left to the first plugin. */
  protected get keepsInvalid(): boolean {
    return false;
  }

  protected decode(data: Uint8Array, start: number, end: number, out: FollowRecord[]): string {
    const bytes = data.subarray(start, end);
    const text = this.codec.decode(bytes);
    const { path, hasWarnedOfBytes } = this.context;
    const warning = !hasWarnedOfBytes && !this.keepsInvalid &&
      invalidBytes(path, this.codec, bytes, this.base + start, text);
    if (warning) {
      this.context.hasWarnedOfBytes = true;
      out.push(warning);
    }
    return text;
  }
}

/** Delivers text as it arrives, in whole characters. */
export class ChunkFramer extends TextFramer {
  protected frame(data: Uint8Array, start: number, _: number, flush: string, out: FollowRecord[]) {
    const end = flush === "final" ? data.length : this.codec.wholeLength(data);
    if (end <= start) return start;
    const text = this.decode(data, start, end, out);
    const { base, context: { path }, framed: { id: generation } } = this;
    out.push({ kind: "chunk", path, text, offset: base + start, end: base + end, generation });
    return end;
  }
}
