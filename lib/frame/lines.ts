import type { FollowRecord, LineRecord } from "../records.ts";
import { Bundle } from "./bundle.ts";
import { type Codec, firstInvalid } from "./codec.ts";
import { Delimiter } from "./delimiter.ts";
import { TextFramer } from "./framer.ts";
import { invalidLines, mendsInvalid } from "./invalid.ts";
import { sieves } from "./sieve.ts";

const CR = 13;
const delimiters = new WeakMap<Codec, Map<string, Delimiter>>();

export function delimiterIn(codec: Codec, text = "\n"): Delimiter {
  const known = delimiters.get(codec) ?? new Map<string, Delimiter>();
  const delimiter = known.get(text) ?? new Delimiter(codec.encodeDelimiter(text), codec.unit);
  delimiters.set(codec, known.set(text, delimiter));
  return delimiter;
}

/** Delivers lines with their exact byte offsets. */
export class LineFramer extends TextFramer {
  #linesPerBlock = 0;

  protected frame(
    data: Uint8Array,
    start: number,
    fresh: number,
    flush: string,
    out: FollowRecord[],
  ): number {
    const { codec, context: { settings } } = this;
    const delimiter = delimiterIn(codec, settings.delimiter);
    const { length } = delimiter.bytes;
    let next = delimiter.next(data, Math.max(start, fresh - length));
    if (next >= 0 && length === 1 && codec.label === "utf-8") {
      const end = data.lastIndexOf(delimiter.bytes[0]) + 1;
      if (end - start <= settings.maxLineBytes && this.#splitBlock(data, start, end, out)) {
        [start, next, this.overlong] = [end, -1, false];
      }
    }
    for (; next >= 0; next = delimiter.next(data, start)) {
      const textEnd = Math.max(start, this.#beforeCr(data, next));
      start = this.#cutPieces(data, start, textEnd, out);
      out.push(this.#line(data, start, textEnd, next + length, out));
      [start, this.overlong] = [next + length, false];
    }
    if (flush === "no") {
      // The last bytes may turn out to be the start of a delimiter, or a CR before one.
      return this.#cutPieces(data, start, data.length - length - codec.unit, out);
    }
    const end = flush === "final"
      ? data.length
      : this.#beforeCr(data, start + codec.wholeLength(data.subarray(start)));
    start = this.#cutPieces(data, start, end, out);
    if (start < end) out.push({ ...this.#line(data, start, end, end, out), partial: true });
    return Math.max(start, end);
  }

  protected override get keepsInvalid(): boolean {
    return mendsInvalid.has(this.context.settings.plugins[0]) && this.codec.label === "utf-8";
  }

  /** The fast path: decodes many UTF-8 lines at once, and slices the text. Says if it could. */
  #splitBlock(data: Uint8Array, start: number, end: number, out: FollowRecord[]): boolean {
    const { base, context: { path, settings }, framed: { id: generation } } = this;
    const block = this.decode(data, start, end, out);
    if (this.keepsInvalid && block.includes("\ufffd")) return false;
    if (settings.delimiter === undefined && sieves.dropsAll(settings.plugins, block)) return true;
    const mayBundle = this.context.bundling?.isOn && settings.delimiter === undefined &&
      settings.plugins.length === 0 && !block.includes("\r") && !block.includes("\ufffd");
    if (mayBundle) {
      out.push(new Bundle(path, block, base + start, generation).asRecord);
      return true;
    }
    const { delimiter = "\n" } = settings;
    const delimiterByte = delimiter.charCodeAt(0);
    const stripsCr = settings.delimiter === undefined;
    const hasWideCharacters = block.length < end - start;
    const first = out.length;
    let count = first;
    // Making room at once is a fifth faster than letting the array grow.
    out.length += this.#linesPerBlock;
    for (let from = 0, at = start; at < end;) {
      const to = block.indexOf(delimiter, from);
      const offset = base + at;
      // A line has at least as many bytes as characters, so its delimiter is no nearer than this.
      at += to - from;
      while (hasWideCharacters && data[at] !== delimiterByte) at++;
      const text = block.substring(
        from,
        stripsCr && to > from && data[at - 1] === CR ? to - 1 : to,
      );
      out[count++] = { kind: "line", path, text, offset, end: base + ++at, generation };
      from = to + 1;
    }
    out.length = count;
    this.#linesPerBlock = count - first + 8;
    return true;
  }

  /** Delivers pieces of the text that ends at `end` or later, until the rest fits in a record. */
  #cutPieces(data: Uint8Array, start: number, end: number, out: FollowRecord[]): number {
    const { path, settings: { maxLineBytes } } = this.context;
    while (end - start > maxLineBytes) {
      if (!this.context.hasWarnedOfLength) {
        this.context.hasWarnedOfLength = true;
        const message = `the line at offset ${this.base + start} is longer than maxLineBytes ` +
          `(${maxLineBytes}), so it comes in partial pieces`;
        out.push({ kind: "warning", path, code: "long-line", message });
      }
      const cut = start + this.codec.wholeLength(data.subarray(start, start + maxLineBytes));
      out.push({ ...this.#line(data, start, cut, cut, out), partial: true });
      [start, this.overlong] = [cut, true];
    }
    return start;
  }

  #beforeCr(data: Uint8Array, end: number): number {
    const { codec, context: { settings } } = this;
    const hasCr = !settings.delimiter && delimiterIn(codec, "\r").isAt(data, end - codec.unit);
    return hasCr ? end - codec.unit : end;
  }

  #line(data: Uint8Array, start: number, textEnd: number, end: number, out: FollowRecord[]) {
    const { base, context: { path }, framed: { id: generation } } = this;
    const text = this.decode(data, start, textEnd, out);
    const record: LineRecord = {
      kind: "line",
      path,
      text,
      offset: base + start,
      end: base + end,
      generation,
    };
    if (this.keepsInvalid && text.includes("\ufffd")) {
      const bytes = data.slice(start, textEnd);
      if (firstInvalid(this.codec, bytes) >= 0) invalidLines.set(record, bytes);
    }
    return record;
  }
}
