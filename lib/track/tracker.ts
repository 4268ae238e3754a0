import type { Clock } from "../host/clock.ts";
import { unlessMissing } from "../host/errors.ts";
import type { FileInfo, FileSystem } from "../host/file_system.ts";
import type { Settings } from "../options.ts";
import type { EventRecord } from "../records.ts";
import { advance, hasGrown, readBlock } from "./block.ts";
import { openCopy, Unsettled } from "./candidate.ts";
import { closeFile, type Generation, type History, isUnfinished, liveOf } from "./generation.ts";
import { GzipFile } from "./gzip.ts";
import type { LivePath } from "./live_path.ts";
import { isSettled, stampOf } from "./stamp.ts";
import type { Surveyor } from "./surveyor.ts";

/** How many renamed files stay open for late writers, however fast the log rotates. */
const MOST_LINGERING = 8;

/** Takes what a tracker finds. */
export interface Sink {
  /** `bytes` are only valid during the call. */
  bytes(generation: Generation, bytes: Uint8Array, offset: number): void;
  /** No more bytes of this generation will come. */
  end(generation: Generation): void;
  event(event: EventRecord, about?: Generation): void;
  /** Finding new generations failed. The known ones are still read. */
  trouble(error: unknown): void;
}

/** Reads a log's generations in order, a block at a time. */
export class Tracker {
  /** Stop at what each file holds when it is next read. */
  bounded: boolean;
  /** Whether the consumer takes the path to exist. */
  present = false;

  constructor(
    readonly fs: FileSystem,
    readonly clock: Clock,
    readonly livePath: LivePath,
    readonly surveyor: Surveyor,
    readonly history: History,
    readonly settings: Pick<Settings, "rotationGrace" | "live">,
  ) {
    this.bounded = !settings.live;
  }

  /** When a step has something to do even if no file changes. */
  get dueAt(): number {
    let dueAt = this.surveyor.retryAt;
    for (const { phase, activeAt } of this.history.generations) {
      if (phase !== "renamed" || this.surveyor.isBehind) continue;
      dueAt = Math.min(dueAt, activeAt + this.settings.rotationGrace);
    }
    return dueAt;
  }

  /** Reads at most one block, and returns whether another step may find more at once. */
  step(sink: Sink): boolean {
    let info: FileInfo | undefined;
    try {
      info = this.livePath.stat();
      if (this.surveyor.step(info, this.bounded, sink)) return true;
    } catch (error) {
      this.surveyor.fallBehind();
      sink.trouble(error);
    }
    const { path } = this.livePath;
    if (!this.present && info && !this.surveyor.isBehind) {
      this.present = true;
      sink.event({ kind: "appeared", path });
    }
    for (const generation of this.history.generations) {
      const outcome = this.#visit(generation, info, sink);
      if (outcome === "more") return true;
      if (outcome === "blocked") break;
    }
    if (this.present && !info && !this.surveyor.isBehind) {
      this.present = false;
      sink.event({ kind: "removed", path });
    }
    this.surveyor.rest();
    return false;
  }

  /** Closes the files that can be found again. */
  park(): void {
    if (this.surveyor.isRunning || this.livePath.settings.by === "descriptor") return;
    for (const generation of this.history.generations) {
      const { phase, path, file, idleStamp } = generation;
      const isCostly = file instanceof GzipFile && generation.offset > 0;
      if (phase === "live" || (path && !isCostly)) closeFile(generation);
      // A deleted file that has been read to its end gives up on its late writers.
      else if (file && idleStamp !== undefined) {
        closeFile(generation);
        generation.phase = "lost";
      }
    }
  }

  close(): void {
    this.surveyor.close();
    this.history.generations.forEach(closeFile);
    this.livePath.close();
  }

  #visit(generation: Generation, info: FileInfo | undefined, sink: Sink) {
    const { path } = this.livePath;
    if (generation.phase !== "done") {
      if (generation.rotation) {
        sink.event({ kind: "rotation", path, reason: generation.rotation }, generation);
      }
      generation.rotation = undefined;
      const outcome = isUnfinished(generation) ? this.#read(generation, info, sink) : "drained";
      if (outcome !== "drained") return outcome;
      if (this.#isOver(generation)) this.#retire(generation, sink);
    }
    if (generation.gap) sink.event({ kind: "gap", path, reason: generation.gap }, generation);
    generation.gap = undefined;
    return "drained";
  }

  #read(generation: Generation, liveInfo: FileInfo | undefined, sink: Sink) {
    const isLive = generation.phase === "live";
    // The first bytes in an empty live file need a survey: it may have been rotated meanwhile.
    if (isLive && !generation.print) return "drained";
    const { file: held, path = this.livePath.path } = generation;
    const info = isLive ? liveInfo : held ? held.stat() : unlessMissing(() => this.fs.lstat(path));
    if (!held) {
      if (info?.id !== generation.fileId) return this.#loseSightOf(generation);
      if (stampOf(info) === generation.idleStamp) return "drained";
      if (this.surveyor.isBehind) return "blocked";
      try {
        generation.file = isLive ? this.livePath.open(info) : openCopy(this.fs, path, info);
      } catch (error) {
        if (error instanceof Unsettled) return this.#loseSightOf(generation);
        throw error;
      }
    }
    const file = generation.file!;
    if (this.bounded && !(file instanceof GzipFile)) {
      // Files in /proc claim to be empty.
      generation.limit ??= file.stat().size || Infinity;
    }
    const block = readBlock(generation, file);
    if (block === "not yet") return "more";
    if (block === "changed") return this.#loseSightOf(generation);
    if (isLive && info?.id === generation.fileId) {
      this.history.since = generation.mtime = info.mtime;
    }

    const { offset } = generation;
    if (block.start + block.bytes.length <= offset) {
      const isSure = info?.id === generation.fileId && isSettled(info, this.clock());
      generation.idleStamp = isSure ? stampOf(info) : "";
      return "drained";
    }
    // A writer's last lines in the old file may have come after our look at it, but before these.
    for (const older of this.history.generations) {
      if (older === generation) break;
      if (older.phase === "renamed" && hasGrown(older)) return "more";
    }
    advance(generation, block);
    generation.idleStamp = undefined;
    generation.activeAt = this.clock();
    sink.bytes(generation, block.bytes.subarray(offset - block.start), offset);
    return "more";
  }

  #loseSightOf(generation: Generation) {
    closeFile(generation);
    generation.idleStamp = undefined;
    return this.surveyor.request() ? "more" : "blocked";
  }

  #isOver(generation: Generation): boolean {
    if (generation.phase !== "renamed") return generation.phase !== "live";
    const lingering = this.history.generations.filter(({ phase, idleStamp }) =>
      phase === "renamed" && idleStamp !== undefined
    );
    return lingering.length > MOST_LINGERING ||
      this.clock() >= generation.activeAt + this.settings.rotationGrace;
  }

  #retire(generation: Generation, sink: Sink): void {
    const { file } = generation;
    if (file instanceof GzipFile && file.damaged) generation.gap = "unreadable";
    if (file) generation.mtime = file.stat().mtime;
    closeFile(generation);
    generation.phase = "done";
    sink.end(generation);
  }
}
