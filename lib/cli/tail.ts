import { codeOf, isMissing, lacksFlag } from "../host/errors.ts";
import { hostProcess } from "../host/process.ts";
import type { FollowRecord } from "../records.ts";
import { fromOf, strategyOf } from "./parse/command.ts";
import { complain, reasonOf } from "./print/diagnostics.ts";
import { openInput } from "./read/input.ts";
import { type Operand, operandsOf } from "./read/operands.ts";
import { quoted, quotedIfNeeded } from "./print/quote.ts";
import type { Session } from "./session.ts";
import { labelOf, type Source } from "./read/source.ts";
import { type Sources, sourcesFor } from "./read/sources.ts";

/** Prints the end of each operand in turn, then follows them. Returns whether all could be read. */
export async function tail(session: Session): Promise<boolean> {
  const { command, printer } = session;
  const { follow, checkpoint, files } = command;
  const operands = await operandsOf(command);
  // GNU tail opens nothing when there can be no output.
  if (command.count === 0 && !command.fromStart && !follow && checkpoint === undefined) return true;
  if (checkpoint !== undefined) session.closeOnSignal();
  if (follow && !command.pid && files.join() === "-" && hostProcess.stdin.isTerminal()) {
    complain("warning: following standard input indefinitely is ineffective");
  }
  const run = new Run(session, await sourcesFor(command, operands));
  for (const operand of operands) await run.begin(operand, operand === operands.at(-1));
  if (follow) {
    // GNU tail goes on as if the last operand had printed last, even if it could not be opened.
    if (printer.current !== undefined) printer.current = files.at(-1);
    await run.follow();
  }
  if (run.isWell) session.end();
  return run.isWell;
}

/** Keeps account of which operands have failed, and which are left to follow. */
class Run {
  isWell = true;
  readonly #remaining = new Set<string>();

  constructor(readonly session: Session, readonly sourceOf: Sources) {}

  async begin(operand: Operand, isLast: boolean): Promise<void> {
    const { session, session: { command, printer } } = this;
    const { name } = operand;
    const input = openInput(operand, command);
    // This comes before any complaint, so that a file made in answer to one is seen to appear.
    const source = await this.sourceOf(operand, input);
    if (source.later || source.close) session.add(source);
    if (source.later) this.#remaining.add(name);
    // No handler can run while an open or a read blocks.
    const mayHoldLines = command.follow && isLast && strategyOf(command) === "line";
    if (mayHoldLines && input.kind !== "stream" && !command.checkpoint) session.flushOnSignal();
    if (input.kind === "failed") this.#reportUnopened(name, input.error);
    if (source.initial || input.kind === "directory") await printer.announce(name);
    if (input.kind === "directory") this.#reportDirectory(name);
    await this.#printInitial(name, source);
  }

  async follow(): Promise<void> {
    let isAbandoned = this.#remaining.size === 0;
    // A pipe on standard input is not followed, which is nothing to complain of.
    if (isAbandoned && this.isWell) return;
    await this.session.follow((records) => {
      this.#track(records);
      isAbandoned ||= this.#remaining.size === 0;
      if (isAbandoned) this.session.finish();
    });
    if (isAbandoned) throw new Error("no files remaining");
  }

  #reportUnopened(name: string, error: unknown): void {
    const message = `cannot open ${quoted(labelOf(name))} for reading: ${reasonOf(error)}`;
    // Neither waiting nor going on cures a missing permission flag.
    this.#fail(message, lacksFlag(error) && this.session.command.follow !== undefined);
    this.session.printer.events.note(name, isMissing(error) ? "missing" : "unreadable");
  }

  #reportDirectory(name: string): void {
    const { command, printer } = this.session;
    // GNU tail goes on after a directory only if it met it while counting lines.
    const isFatal = command.unit !== "lines" || fromOf(command) === "start";
    this.#fail(`error reading ${quoted(labelOf(name))}: Is a directory`, isFatal);
    if (!command.follow) return;
    printer.events.note(name, "untailable");
    const outcome = command.retry ? "" : "; giving up on this name";
    complain(`${quotedIfNeeded(labelOf(name))}: cannot follow end of this type of file${outcome}`);
  }

  async #printInitial(name: string, source: Source): Promise<void> {
    try {
      await this.session.print(source, source.initial, (records) => this.#noteUntimed(records));
    } catch (error) {
      // A log that has no times is refused by the library.
      const isRefused = error instanceof RangeError && this.session.command.follow === undefined;
      if (isRefused) return this.#fail(error.message);
      // Trouble with the output or the checkpoint is not this operand's alone.
      if (!codeOf(error) || this.session.command.checkpoint !== undefined) throw error;
      this.#fail(`error reading ${quoted(labelOf(name))}: ${reasonOf(error)}`);
      source.later = undefined;
      this.#remaining.delete(name);
    }
  }

  #track(records: FollowRecord[]): void {
    const { retry, follow } = this.session.command;
    for (const record of records) {
      const { kind, path } = record;
      if (kind === "appeared") this.#remaining.add(path);
      if (kind === "removed" && !retry) this.#remaining.delete(path);
      // Only the first open is retried for a descriptor.
      const isUntailable = kind === "warning" && record.code === "not-a-file";
      if (isUntailable && follow === "descriptor") this.#remaining.delete(path);
    }
    this.#noteUntimed(records);
  }

  #noteUntimed(records: FollowRecord[]): void {
    if (records.some((each) => each.kind === "warning" && each.code === "no-times")) {
      this.isWell = false;
    }
  }

  #fail(message: string, isFatal = false): void {
    if (isFatal) throw new Error(message);
    complain(message);
    this.isWell = false;
  }
}
