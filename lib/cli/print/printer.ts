import { hostProcess } from "../../host/process.ts";
import type { DataRecord, FollowRecord, TextRecord } from "../../records.ts";
import type { Command } from "../parse/command.ts";
import { EventReporter } from "./events.ts";
import { Output } from "./output.ts";
import { printable, printableJson } from "./quote.ts";
import { labelOf } from "../read/source.ts";

const COLORS = [36, 33, 32, 35, 34, 31];

/** Writes records out: as JSON, as lines that each name their file, or under headers. */
export class Printer {
  readonly output = new Output();
  readonly events: EventReporter;
  /** The path whose header came last. */
  current?: string;
  readonly #command: Command;
  readonly #hasHeaders: boolean;
  readonly #hasPrefixes: boolean;
  readonly #isTerminal = hostProcess.stdout.isTerminal();
  #isFirstHeader = true;

  constructor(command: Command) {
    const { files, headers, json, retry = false } = this.#command = command;
    this.#hasHeaders = !json && (headers ?? files.length !== 1);
    this.#hasPrefixes = this.#hasHeaders && files.length === 0;
    this.events = new EventReporter(retry);
  }

  /** Prints the header of `path`, whether or not data follows. */
  announce(path: string): Promise<void> {
    return this.output.write(this.#header(path));
  }

  /** Prints the records of one file. */
  async print(records: FollowRecord[]): Promise<void> {
    if (this.#command.json) return this.output.write(this.#json(records));
    let text = "";
    for (const record of records) {
      if ("text" in record) {
        text += this.#text(record);
        continue;
      }
      // Text goes first, so that on a terminal a diagnostic comes after the lines before it.
      if (text) await this.output.write(text);
      text = "";
      if (record.kind !== "bytes") this.events.report(record);
      else await Promise.all([this.#switchTo(record), record.bytes].map(this.output.write));
    }
    if (text) await this.output.write(text);
  }

  #header(path: string): string {
    const gap = this.#isFirstHeader ? "" : "\n";
    [this.current, this.#isFirstHeader] = [path, false];
    const label = this.#isTerminal ? printable(labelOf(path)) : labelOf(path);
    return this.#hasHeaders ? `${gap}==> ${label} <==\n` : "";
  }

  #switchTo({ path }: DataRecord): string {
    this.events.noteData(path);
    return path === this.current ? "" : this.#header(path);
  }

  #text(record: TextRecord): string {
    if (record.kind === "chunk") return this.#switchTo(record) + record.text;
    const { delimiter = "\n" } = this.#command;
    const text = record.kind === "line" ? record.text : record.text.replace(/\r?\n$/, "");
    if (!this.#hasPrefixes) return this.#switchTo(record) + text + delimiter;
    this.events.noteData(record.path);
    this.current = undefined;
    const prefix = this.#prefix(record.path);
    return prefix + text.replaceAll("\n", () => `\n${prefix}`) + delimiter;
  }

  #prefix(path: string): string {
    const name = `${printable(path)}:`;
    if (!this.#isTerminal || !hostProcess.allowsColor()) return `${name} `;
    const sum = [...path].reduce((sum, character) => sum + character.charCodeAt(0), 0);
    return `\x1b[${COLORS[sum % COLORS.length]}m${name}\x1b[0m `;
  }

  #json(records: FollowRecord[]): string {
    let lines = "";
    for (const record of records) {
      const plain = record.kind === "bytes" ? { ...record, bytes: base64(record.bytes) } : record;
      lines += `${JSON.stringify(plain)}\n`;
    }
    return this.#isTerminal ? printableJson(lines) : lines;
  }
}

function base64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
