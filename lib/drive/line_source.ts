import { type Check, checkOptions, FUNCTION } from "../check.ts";
import { checkCursor } from "../cursor/check.ts";
import { isMissing } from "../host/errors.ts";
import type { FileSystem } from "../host/file_system.ts";
import { hostWorld } from "../host/world.ts";
import { FILE_CHECKS, type FileOptions, FOLLOW_CHECKS, type From, settle } from "../options.ts";
import { pathOf } from "../paths.ts";
import type { EventRecord, FollowRecord } from "../records.ts";
import { withBriefHandles } from "../track/brief.ts";
import type { Subject } from "../track/log.ts";
import { FollowedFile } from "./followed_file.ts";

/** The options that `FileTailer` and `FileListener` share. Those of `follow` mean the same. */
export interface SyncOptions
  extends Omit<FileOptions, "strategy" | "from" | "debounce" | "maxFileBytes" | "plugins"> {
  /**
   * Takes the records that are no lines: rotations, gaps, warnings and the like.
   * @default {none}
   */
  onEvent?: (event: EventRecord) => void;
  /**
   * Where the file is read.
   * @default {the runtime's}
   */
  fileSystem?: FileSystem;
}

export function checkSyncOptions(
  options: unknown,
  more: Record<string, Check>,
): void {
  const { strategy: _s, from: _f, debounce: _d, maxFileBytes: _m, plugins: _p, ...shared } =
    FILE_CHECKS;
  checkOptions(options, {
    ...shared,
    onEvent: FUNCTION,
    fileSystem: FOLLOW_CHECKS.fileSystem,
    ...more,
  });
}

/** Steps the engine by hand, for the classes that work without an event loop. */
export class LineSource {
  readonly #subject: Subject;
  readonly #onEvent: SyncOptions["onEvent"];
  #file?: FollowedFile;
  #closed = false;
  /** Read but not handed over, so that a callback that throws loses nothing. */
  #pending: Iterable<FollowRecord> = [];

  /** If the file need not exist, `from` applies when it is first seen. */
  constructor(given: string | URL, from: From, mustExist: boolean, options: SyncOptions) {
    const path = pathOf("path", given);
    checkCursor(from, [path]);
    const { onEvent, fileSystem, ...rest } = options;
    this.#onEvent = onEvent;
    this.#subject = {
      ...withBriefHandles(hostWorld(fileSystem)),
      path,
      settings: settle(rest, { from }),
    };
    if (mustExist || this.#exists()) this.#start(mustExist);
  }

  /** Hands each new line to `take`. */
  read(take: (text: string) => void): void {
    if (!this.#file && !this.#closed && this.#exists()) {
      this.#start(false);
      this.#pending = [{ kind: "appeared", path: this.#subject.path } as const].values();
    }
    this.#handOver(take);
    for (let more = true; more && this.#file;) {
      const step = this.#file.step();
      this.#pending = step.records.values();
      this.#handOver(take);
      if (step.failure) throw step.failure;
      more = step.more;
    }
  }

  close(): void {
    this.#file?.reader.close();
    this.#file = undefined;
    this.#closed = true;
  }

  #exists(): boolean {
    const { fs, path } = this.#subject;
    try {
      return Boolean(fs.stat(path));
    } catch (error) {
      // Any other trouble is for the engine to report.
      return !isMissing(error);
    }
  }

  #start(mustExist: boolean): void {
    this.#file = new FollowedFile(this.#subject);
    try {
      this.#file.start(mustExist);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #handOver(take: (text: string) => void): void {
    for (const record of this.#pending) {
      if (record.kind === "line") take(record.text);
      else this.#onEvent?.(record as EventRecord);
    }
  }
}
