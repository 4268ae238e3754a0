import { decodeCursor } from "../cursor/format.ts";
import { handledBy } from "../cursor/replay.ts";
import { codeOf, isMissing, lacksFlag, messageOf } from "../host/errors.ts";
import type { FollowRecord } from "../records.ts";
import type { Log, Subject } from "../track/log.ts";
import { LogReader, type Shared } from "./log_reader.ts";
import { Pipeline } from "./pipeline.ts";
import type { Reader } from "./reader.ts";
import { ReplaceReader } from "./replace_reader.ts";

/** The outcome of one step. */
export interface Step {
  records: FollowRecord[];
  /** Whether another step may find more at once. */
  more: boolean;
  /** Ends following, after `records` have been delivered. */
  failure?: unknown;
}

/** The engine for one path: its reader, its plugins, and what becomes of errors. */
export class FollowedFile {
  readonly reader: LogReader | ReplaceReader;
  readonly pipeline?: Pipeline;
  /** New data would be no surprise: there is a backlog, or a watcher has announced some. */
  isExpected = true;
  /** Whether the last turn met trouble. */
  #isFailing = false;
  readonly #isOneOfMany: boolean;
  #finishing: boolean;
  /** The causes that have been warned of, and whether the current look has met any. */
  #troubles?: Set<string>;
  #troubled = false;

  constructor(readonly subject: Subject, setting: Shared = {}) {
    const { path, settings: { strategy, plugins, live } } = subject;
    this.reader = strategy === "replace"
      ? new ReplaceReader(subject, setting.bounds)
      : new LogReader(subject, setting);
    if (plugins.length > 0) this.pipeline = new Pipeline(path, plugins);
    this.#isOneOfMany = setting.looker?.tree !== undefined;
    this.#finishing = !live;
  }

  /** Absent under `replace`. */
  get log(): Log | undefined {
    return this.reader instanceof LogReader ? this.reader.log : undefined;
  }

  get dueAt(): number {
    const dueAt = Math.min(this.reader.dueAt, this.pipeline?.dueAt ?? Infinity);
    // What is overdue only because the file cannot be read must wait for the next poll.
    return this.#isFailing && dueAt <= this.subject.clock() ? Infinity : dueAt;
  }

  /** Whether the path has no log, not even a link to one, and nothing is left to remember of it. */
  get isGone(): boolean {
    const { fs, path } = this.subject;
    if (!this.reader.isGone || this.#isFailing || this.dueAt < Infinity) return false;
    try {
      return this.log?.isNoLog || !fs.lstat(path);
    } catch (error) {
      return isMissing(error);
    }
  }

  /** Fixes the start position. Unless the file `mustExist`, trouble is left to the first step. */
  start(mustExist: boolean): void {
    const { fs, path, settings: { from } } = this.subject;
    try {
      if (mustExist && fs.stat(path).kind === "file") fs.open(path).close();
      if (this.pipeline && typeof from === "object" && "cursor" in from) {
        this.pipeline.drops = handledBy(decodeCursor(from.cursor)!);
      }
      this.reader.start();
    } catch (error) {
      if (mustExist || !isSurvivable(error)) throw error;
    } finally {
      this.subject.letGo?.();
    }
  }

  step(): Step {
    const step: Step = { records: [], more: false };
    const reader: Reader = this.reader;
    const trouble = (error: unknown) => this.#trouble(error, step);
    try {
      step.more = reader.step(step.records, trouble);
    } catch (error) {
      trouble(error);
    }
    if (this.subject.letGo) {
      step.more = this.log?.park() || step.more;
      this.subject.letGo();
    }
    const isLast = this.#finishing && !step.more && !reader.isWaiting && !step.failure;
    if (isLast) reader.flush(step.records);
    if (!step.more) {
      if (!this.#troubled) this.#troubles = undefined;
      [this.#isFailing, this.#troubled] = [this.#troubled, false];
    }
    if (!this.pipeline) return step;
    const now = this.subject.clock();
    const flushBy = isLast ? Infinity : step.more ? -Infinity : now;
    const [records, failure] = this.pipeline.run(step.records, now, flushBy);
    return { records, more: step.more, failure: failure ?? step.failure };
  }

  /** From now on, delivers only what is there. */
  finish(): void {
    this.#finishing = true;
    this.reader.finish();
  }

  #trouble(error: unknown, step: Step): void {
    const { path, settings } = this.subject;
    const { warning } = error as { warning?: string };
    // With no poll to try again, a lone file's I/O error is the end.
    if (!isSurvivable(error) || !(settings.live || warning || this.#isOneOfMany)) {
      step.failure = error;
      return;
    }
    this.#troubled = true;
    const code = warning ?? "unreadable";
    const cause = `${code} ${codeOf(error)}`;
    if (this.#troubles?.has(cause)) return;
    (this.#troubles ??= new Set()).add(cause);
    step.records.push({ kind: "warning", path, code, message: messageOf(error) });
  }
}

/** A file system's errors may pass. A missing permission flag, or a bug, will not. */
function isSurvivable(error: unknown): boolean {
  return !lacksFlag(error) && !(error instanceof TypeError || error instanceof RangeError);
}
