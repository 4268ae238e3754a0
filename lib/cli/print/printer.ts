import { hostProcess } from "../../host/process.ts";
import { isText } from "../../kinds.ts";
import type { DataRecord, FollowRecord, TextRecord } from "../../records.ts";
import { type Command, isForDirectory } from "../parse/command.ts";
import { EventReporter } from "./events.ts";
import { Output } from "./output.ts";
import { jsonLines } from "./json.ts";
import { printable, printableJson } from "./quote.ts";
import { clearStatus } from "./status.ts";
import { harmless, painted } from "./terminal.ts";
import { labelOf } from "../read/source.ts";

const COLORS = [36, 33, 32, 35, 34, 31];
const MOST_PREFIXES = 1024;

export type Prettifier = (command: Command, hasColor: boolean) => (text: string) => string;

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
  readonly #hasColor: boolean;
  /** What becomes of a record's text. */
  readonly #shown?: (text: string) => string;
  readonly #prefixes = new Map<string, string>();
  #isFirstHeader = true;

  constructor(command: Command, prettifier?: Prettifier) {
    const { files, headers, json, prefix, color = "auto" } = this.#command = command;
    const isNamed = !json && (headers ?? (prefix || files.length !== 1));
    this.#hasPrefixes = isNamed && (prefix || isForDirectory(command));
    this.#hasHeaders = isNamed && !(prefix && !isForDirectory(command));
    const hasColor = this.#hasColor = color === "auto"
      ? this.#isTerminal && hostProcess.allowsColor()
      : color === "always";
    const isGuarded = this.#isTerminal && (prefix || isForDirectory(command));
    this.#shown = prettifier?.(command, hasColor) ??
      (isGuarded ? (text) => harmless(text, hasColor) : undefined);
    this.events = new EventReporter(command);
  }

  /** Prints the header of `path`, whether or not data follows. */
  announce(path: string): Promise<void> {
    clearStatus();
    return this.output.write(this.#header(path));
  }

  /** Prints the records of one file. */
  async print(records: FollowRecord[]): Promise<void> {
    if (this.#isTerminal) clearStatus();
    if (this.#command.json) {
      const lines = jsonLines(records);
      return this.output.write(this.#isTerminal ? printableJson(lines) : lines);
    }
    let text = "";
    for (const record of records) {
      if (isText(record)) {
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
    if (record.kind === "chunk") {
      return this.#switchTo(record) + (this.#shown?.(record.text) ?? record.text);
    }
    const { delimiter = "\n" } = this.#command;
    const whole = record.kind === "line" ? record.text : record.text.replace(/\r?\n$/, "");
    const text = this.#shown ? this.#shown(whole.replaceAll("\r\n", "\n")) : whole;
    if (!this.#hasPrefixes) return this.#switchTo(record) + text + delimiter;
    this.events.noteData(record.path);
    this.current = undefined;
    const prefix = this.#prefix(record.path);
    return prefix + text.replaceAll("\n", () => `\n${prefix}`) + delimiter;
  }

  #prefix(path: string): string {
    const known = this.#prefixes.get(path);
    if (known) return known;
    const name = `${printable(labelOf(path))}:`;
    const sum = [...path].reduce((sum, character) => sum + character.charCodeAt(0), 0);
    const prefix = `${this.#hasColor ? painted(name, COLORS[sum % COLORS.length]) : name} `;
    if (this.#prefixes.size === MOST_PREFIXES) this.#prefixes.clear();
    this.#prefixes.set(path, prefix);
    return prefix;
  }
}
