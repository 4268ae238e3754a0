import { messageOf, unlessMissing } from "../host/errors.ts";
import type { FileInfo } from "../host/file_system.ts";
import { dirName } from "../host/path.ts";
import type { Settings } from "../options.ts";
import type { EventRecord } from "../records.ts";
import { advance, hasGrown, readBlock } from "./block.ts";
import { openCopy, Unsettled } from "./candidate.ts";
import { couldBeBanner } from "./fingerprint.ts";
import { closeFile, type Generation, isUnfinished, liveOf } from "./generation.ts";
import { GzipFile } from "./gzip.ts";
import { isSettled, mayHaveChangedSince, stampOf } from "./stamp.ts";
import { BLOCK } from "./task.ts";
import type { Survey } from "./survey.ts";
import { Surveyor } from "./surveyor.ts";

/** How many renamed files stay open for late writers, however fast the log rotates. */
const MOST_LINGERING = 8;
/** In the middle of a backlog, the path and the head are checked only this often. */
const STRIDE_MS = 10;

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

/** `blocked`: the generation has to be found again first, and later ones must wait for it. */
type Outcome = "more" | "drained" | "blocked";

/** Reads a log's generations in order, a block at a time. */
export class Tracker {
  readonly surveyor: Surveyor;
  /** Stop at what each file holds when it is next read. */
  bounded: boolean;
  /** Whether the consumer takes the path to exist. */
  present = false;
  /** What the path named when it was last looked at, and whether this step goes by that. */
  #info?: FileInfo;
  #lookedAt = -Infinity;
  #inStride = false;
  #parkedAt = Infinity;
  #warnedOfCopies = false;

  constructor(
    readonly survey: Survey,
    readonly settings: Pick<Settings, "rotationGrace" | "live" | "by">,
  ) {
    this.surveyor = new Surveyor(survey);
    this.bounded = !settings.live;
  }

  /** When a step has something to do even if no file changes. */
  get dueAt(): number {
    if (this.surveyor.isBehind) return this.surveyor.retryAt;
    let dueAt = Infinity;
    for (const { phase, activeAt } of this.survey.history.generations) {
      if (phase === "renamed") dueAt = Math.min(dueAt, activeAt + this.settings.rotationGrace);
    }
    return dueAt;
  }

  /** Reads at most one block, and returns whether another step may find more at once. */
  step(sink: Sink): boolean {
    const { surveyor, survey: { history, livePath } } = this;
    const { path } = livePath;
    const now = this.survey.clock();
    this.#inStride = liveOf(history)?.seam !== undefined && now < this.#lookedAt + STRIDE_MS &&
      !surveyor.isBehind;
    if (!this.#inStride) [this.#info, this.#lookedAt] = [undefined, now];
    try {
      this.#info ??= livePath.stat();
      // New generations wait for the next step, so that a checkpoint can save them first.
      if (surveyor.step(this.#info, this.bounded)) return true;
    } catch (error) {
      surveyor.fallBehind();
      sink.trouble(error);
    }
    const info = this.#info;
    if (!this.present && info && !surveyor.isBehind) {
      this.present = true;
      sink.event({ kind: "appeared", path });
    }
    for (const generation of history.generations) {
      const outcome = this.#visit(generation, info, sink);
      if (outcome === "more") return true;
      if (outcome === "blocked") break;
    }
    if (this.present && !info && !surveyor.isBehind) {
      this.present = false;
      sink.event({ kind: "removed", path });
    }
    surveyor.rest();
    this.#lookedAt = -Infinity;
    return false;
  }

  /** Closes the files that can be found again. */
  park(): void {
    if (this.surveyor.isRunning || this.settings.by === "descriptor") return;
    for (const generation of this.survey.history.generations) {
      const { phase, path, file, idleStamp, offset, print } = generation;
      if (!file || (file instanceof GzipFile && offset > 0)) continue;
      if (phase === "live") this.#parkedAt = this.survey.clock();
      else if (!path) {
        // A deleted file gives up on its late writers, once it has been read to its end.
        if (idleStamp === undefined || offset < (print?.witness.end ?? 0)) continue;
        Object.assign(generation, { phase: "lost", gap: "missing" });
      }
      closeFile(generation);
    }
  }

  close(): void {
    this.surveyor.close();
    this.survey.history.generations.forEach(closeFile);
    this.survey.livePath.close();
  }

  #warnOfForbiddenCopies(sink: Sink): void {
    const { neighbours: { forbidden }, livePath: { path } } = this.survey;
    if (!forbidden || this.#warnedOfCopies) return;
    this.#warnedOfCopies = true;
    const message = `cannot look for rotated copies: ${messageOf(forbidden)}`;
    sink.event({ kind: "warning", path, code: "no-rotated-copies", message });
  }

  #visit(generation: Generation, info: FileInfo | undefined, sink: Sink): Outcome {
    const { path } = this.survey.livePath;
    if (generation.phase !== "done") {
      const { rotation: reason } = generation;
      if (reason) sink.event({ kind: "rotation", path, reason }, generation);
      if (reason) this.#warnOfForbiddenCopies(sink);
      generation.rotation = undefined;
      // Asked first, since the process may be stopped for long between the read and the question.
      const isOver = this.#isOver(generation);
      const outcome = isUnfinished(generation) ? this.#read(generation, info, sink) : "drained";
      if (outcome !== "drained") return outcome;
      if (isOver) this.#retire(generation, sink);
    }
    if (generation.gap) sink.event({ kind: "gap", path, reason: generation.gap }, generation);
    generation.gap = undefined;
    return "drained";
  }

  #read(generation: Generation, liveInfo: FileInfo | undefined, sink: Sink): Outcome {
    const { history, clock, livePath: { fs } } = this.survey;
    const isLive = generation.phase === "live";
    // The first bytes of an empty file are for a survey to find: it may have been rotated meanwhile.
    if (isLive && !generation.print) return "drained";
    // It may be about to be followed under its new name.
    if (isLive && liveInfo?.id !== generation.fileId && this.surveyor.retryAt < Infinity) {
      return "blocked";
    }
    const info = isLive
      ? liveInfo
      : generation.file?.stat() ?? unlessMissing(() => fs.lstat(generation.path ?? ""));
    const obstacle = generation.file ? undefined : this.#reopen(generation, info);
    if (obstacle) return obstacle;
    const { file, offset, print, fileId } = generation;
    if (!print && hasGrown(generation)) return this.#askForSurvey();
    // Files in /proc claim to be empty.
    if (this.bounded && !(file instanceof GzipFile)) {
      generation.limit ??= file!.stat().size || Infinity;
    }

    const isSure = info?.id === fileId && isSettled(info, clock());
    const block = print && readBlock(generation, file!, this.#inStride);
    if (block === "not yet") return "more";
    if (block === "changed") return this.#loseSightOf(generation);
    if (isLive && info?.id === fileId) history.since = generation.mtime = info.mtime;
    if (!block || block.start + block.bytes.length <= offset) {
      generation.idleStamp = isSure ? stampOf(info) : "";
      return "drained";
    }
    // A writer's last lines in the old file may have come after our look at it, but before these.
    for (const older of history.generations) {
      if (older === generation) break;
      if (older.phase === "renamed" && hasGrown(older)) return "more";
    }
    // Knowing that this was the end spares a parked file from being opened only to learn it.
    const isEnd = isSure && block.start + block.bytes.length === info.size &&
      block.bytes.length < BLOCK;
    generation.idleStamp = isEnd && !(file instanceof GzipFile) ? stampOf(info) : undefined;
    generation.activeAt = clock();
    sink.bytes(generation, block.bytes.subarray(offset - block.start), offset);
    advance(generation, block);
    return isEnd && isLive ? "drained" : "more";
  }

  /** Opens a parked file again if it has changed. Returns nothing if it is ready to be read. */
  #reopen(generation: Generation, info: FileInfo | undefined): Outcome | undefined {
    const { livePath, history } = this.survey;
    const { phase, print, path } = generation;
    if (info?.id !== generation.fileId) return this.#loseSightOf(generation);
    if (stampOf(info) === generation.idleStamp) return "drained";
    if (this.surveyor.isBehind) return "blocked";
    // Meanwhile the next generation may have taken its inode, and begun with the same banner.
    const mayBeSuccessor = phase === "live" && couldBeBanner(print!) &&
      (info.size !== print!.witness.end || info.mtime !== generation.mtime) &&
      mayHaveChangedSince(livePath.fs.stat(dirName(history.home)), this.#parkedAt);
    if (mayBeSuccessor) return this.#loseSightOf(generation);
    try {
      generation.file = phase === "live" ? livePath.open(info) : openCopy(livePath.fs, path!, info);
    } catch (error) {
      if (error instanceof Unsettled) return this.#loseSightOf(generation);
      throw error;
    }
  }

  #loseSightOf(generation: Generation): Outcome {
    closeFile(generation);
    generation.idleStamp = undefined;
    return this.#askForSurvey();
  }

  #askForSurvey(): Outcome {
    return this.surveyor.request() ? "more" : "blocked";
  }

  #isOver(generation: Generation): boolean {
    if (generation.phase !== "renamed") return generation.phase !== "live";
    const { clock, history: { generations } } = this.survey;
    return generations.length - generations.indexOf(generation) > MOST_LINGERING + 1 ||
      clock() >= generation.activeAt + this.settings.rotationGrace;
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
