import { messageOf } from "../host/errors.ts";
import type { FileInfo } from "../host/file_system.ts";
import { isSettled, type Stamp, stampOf } from "../host/stamp.ts";
import type { World } from "../host/world.ts";
import { isSameFile } from "../identify/facts.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import {
  type History,
  isNewcomer,
  isUnfinished,
  KEEP_GONE_MS,
  liveOf,
} from "../identify/history.ts";
import type { Settings } from "../options.ts";
import type { EventRecord } from "../records.ts";
import { advance, type Block, hasGrown, readBlock } from "./block.ts";
import type { Names } from "./family.ts";
import { closeFile, finish, type Generation, rotatedInfo } from "./generation.ts";
import { isComplete } from "./grace.ts";
import { openAhead, openGeneration, parkGenerations } from "./handles.ts";
import type { Lookout } from "./lookout.ts";
import { Unsettled } from "./open.ts";
import { moveToPast } from "./past.ts";
import { BLOCK } from "./task.ts";

/** Takes what a tracker finds. */
export interface Sink {
  /** The block is only valid during the call. What it has from `offset` on is new. */
  block(generation: Generation, block: Block, offset: number): void;
  /** No more bytes of this generation will come. */
  end(generation: Generation): void;
  event(event: EventRecord, about?: Generation): void;
  /** A look failed. The known generations are still read. */
  trouble(error: unknown): void;
}

/** `blocked`: the generation has to be found again first, and later ones must wait for it. */
type Outcome = "more" | "drained" | "blocked";

/** Reads a log's generations in order, a block at a time. */
export class Tracker {
  /** Stop at what each file holds when it is next read. */
  isBounded: boolean;
  /** The path names something that is not to be read, so it does not name our file. */
  isPathRefused = false;
  /** A library for a compressed file is being loaded. */
  isWaiting = false;
  /** The last step read a full block, so there is a backlog. */
  isInStride = false;
  bytesRead = 0;
  #quietSince = -Infinity;
  #readAt = -Infinity;
  #lookedAt = -Infinity;
  /** Steps since finished generations were last moved to the past. */
  #steps = 0;

  #hasWarnedOfCopies = false;
  readonly #lookout: Lookout;
  readonly #history: History<Generation>;
  readonly #world: World;
  readonly #settings: Settings;

  constructor(lookout: Lookout, readonly isNeeded?: (generation: Generation) => boolean) {
    this.#lookout = lookout;
    ({ history: this.#history, world: this.#world, path: { settings: this.#settings } } = lookout);
    this.isBounded = !this.#settings.live;
  }

  get dueAt(): number {
    const [{ clock }, { rotationGrace }] = [this.#world, this.#settings];
    if (this.isWaiting) return clock() + 1;
    const { generations } = this.#history;
    const goneAt = this.#quietSince + rotationGrace;
    let dueAt = !generations.some(isUnfinished) && goneAt > clock() ? goneAt : Infinity;
    for (const { phase, activeAt } of generations) {
      if (phase === "renamed") dueAt = Math.min(dueAt, activeAt + rotationGrace);
    }
    return dueAt;
  }

  /** Whether all is delivered, and has been for the grace. */
  get isOver(): boolean {
    const [{ clock }, { rotationGrace }] = [this.#world, this.#settings];
    return this.#history.generations.every(({ phase, loss }) => phase === "done" && !loss) &&
      this.#quietSince + rotationGrace <= clock();
  }

  /** Whether there is only a live generation, which was read to its end under this stamp. */
  isIdle(stamp: Stamp): boolean {
    const [live, other] = this.#history.generations;
    return live?.phase === "live" && !other && !live.rotation && !live.file &&
      (live.idleStamp === stamp || !live.print);
  }

  /** From now on, stops at what each file holds when it is next read. */
  bound(): void {
    this.isBounded = true;
    for (const generation of this.#history.generations) generation.limit &&= undefined;
  }

  /** Returns whether another step may find more at once. */
  step(sink: Sink): boolean {
    this.isWaiting = this.isInStride = false;
    this.#readAt = this.#world.clock();
    this.#moveToPast();
    let hasLastWords = false;
    for (const generation of this.#history.generations) {
      const { phase, loss, unframed, rotation } = generation;
      const outcome = this.#visit(generation, sink);
      if (outcome === "more") return true;
      if (outcome === "blocked") break;
      const isEnded = generation.phase === "done";
      hasLastWords ||= isEnded && Boolean(loss ?? (phase !== "done" && (unframed || rotation)));
    }
    // A checkpoint hears of them only after this step, and may have to go back to them.
    if (!hasLastWords) this.#moveToPast();
    return hasLastWords;
  }

  /** After a plan: opens the rotated files that are next to be read. */
  takeOver(names: Names): void {
    const { history, hasCopies } = this.#lookout;
    const { generations } = history;
    this.#lookedAt = this.#world.clock();
    const isGone = !hasCopies && !liveOf(history) && !isNewcomer(history);
    if (isGone || history.goneAt) {
      history.goneAt = isGone ? history.goneAt ?? Math.floor(this.#lookedAt) : undefined;
    }
    // The copies may have moved with their folder, to a log that has yet to learn of them.
    const mayHaveMoved = this.#quietSince === -Infinity && history.past.length > 0 &&
      this.#lookedAt < (history.goneAt ?? Infinity) + KEEP_GONE_MS;
    const mayHaveCopies = hasCopies || mayHaveMoved;
    this.#quietSince = mayHaveCopies && !isNewcomer(history)
      ? this.#world.clock()
      : generations.reduce((at, each) => Math.max(at, each.activeAt), this.#quietSince);
    openAhead(this.#lookout, names);
  }

  /** Closes what can be found again. Returns whether it has given up on a deleted file. */
  park(): boolean {
    return parkGenerations(this.#lookout, this.#readAt);
  }

  #moveToPast(): void {
    const { generations } = this.#history;
    // Doing many at once keeps the work in step with their number.
    if (generations[0]?.phase !== "done" || (generations.length > 64 && ++this.#steps < 64)) return;
    this.#steps = 0;
    moveToPast(this.#history, this.isNeeded);
  }

  #warnOfForbiddenCopies(sink: Sink): void {
    const { forbidden, path: { path } } = this.#lookout;
    if (!forbidden || this.#hasWarnedOfCopies) return;
    this.#hasWarnedOfCopies = true;
    const message = `cannot look for rotated copies: ${messageOf(forbidden)}`;
    sink.event({ kind: "warning", path, code: "no-rotated-copies", message });
  }

  #visit(generation: Generation, sink: Sink): Outcome {
    const { path } = this.#lookout.path;
    if (generation.phase !== "done") {
      const { rotation: reason } = generation;
      if (reason) sink.event({ kind: "rotation", path, reason }, generation);
      if (reason) this.#warnOfForbiddenCopies(sink);
      generation.rotation = undefined;
      // Asked first, since the process may be stopped for long between the read and the question.
      const isOver = isComplete(this.#lookout, generation, this.isBounded);
      const outcome = isUnfinished(generation)
        ? this.#readUnlessMoved(generation, sink)
        : "drained";
      if (outcome !== "drained") return outcome;
      if (isOver) this.#retire(generation, sink);
    }
    if (generation.loss) sink.event({ kind: "gap", path, ...generation.loss }, generation);
    generation.loss = undefined;
    return "drained";
  }

  #readUnlessMoved(generation: Generation, sink: Sink): Outcome {
    try {
      return this.#read(generation, sink);
    } catch (error) {
      if (error instanceof Unsettled) return this.#loseSightOf(generation);
      throw error;
    }
  }

  #read(generation: Generation, sink: Sink): Outcome {
    const [{ clock, timeOfDay }, settings] = [this.#world, this.#settings];
    const isLive = generation.phase === "live";
    // The first bytes of an empty file are for a look to find: it may have been rotated meanwhile.
    if (isLive && !generation.print) return "drained";
    const before = timeOfDay();
    const info = isLive ? this.#lookout.info : rotatedInfo(this.#world.fs, generation);
    const obstacle = generation.file ? undefined : this.#reopen(generation, info);
    if (obstacle) return obstacle;
    const { file, unpacked, offset, print, fileId } = generation;
    if (!print) return this.#mayBeFilled(generation) ? this.#askForLook() : "drained";
    // Files in /proc claim to be empty.
    if (this.isBounded && !unpacked) generation.limit ??= file!.stat().size || Infinity;

    const isSure = info?.id === fileId && isSettled(info, before, timeOfDay());
    const block = readBlock(generation, settings);
    if (block === "not yet") return "more";
    if (block === "waiting") return this.isWaiting = true, "blocked";
    if (block === "changed") return this.#loseSightOf(generation);
    const end = block.start + block.bytes.length;
    if (end <= offset) {
      // A writer that maps its file changes neither its size nor, for a while, its times.
      generation.idleStamp = isSure && (unpacked || info.size <= offset)
        ? stampOf(info)
        : undefined;
      return "drained";
    }
    if (end > lengthOf(print) && !this.#mayGoOn(generation, info, end, isSure)) {
      return this.#askForLook();
    }
    // A writer's last lines in the old file may have come after our look at it, but before these.
    for (const older of this.#history.generations) {
      if (older === generation) break;
      if (older.phase === "renamed" && this.#hasMore(older)) return "more";
    }
    // Knowing that this was the end spares a parked file from being opened only to learn it.
    const isEnd = isSure && !unpacked && end === info.size && block.bytes.length < BLOCK;
    generation.idleStamp = isEnd ? stampOf(info) : undefined;
    generation.activeAt = this.#quietSince = clock();
    if (end > lengthOf(print) && info?.id === fileId) {
      [generation.mtime, generation.seenAt] = [info.mtime, before];
      // No file of a mirror grows.
      this.#history.isMirror &&= undefined;
    }
    sink.block(generation, block, offset);
    this.bytesRead += end - offset;
    advance(generation, block);
    this.isInStride = generation.seam !== undefined;
    return isEnd && isLive ? "drained" : "more";
  }

  /** Bytes that no look has seen may be those of a later generation with the same header. */
  #mayGoOn(generation: Generation, info: FileInfo | undefined, end: number, isSure: boolean) {
    const isAtPath = generation.phase === "live" &&
      (info ? info.id === generation.fileId : !this.isPathRefused);
    // It may be about to be followed under its new name.
    const mayHaveMoved = generation.phase === "live" && this.#lookout.awaitsLook;
    if (generation.isProven && !isAtPath) return !mayHaveMoved;
    // One look vouches for all of a long backlog.
    if (info && info.size > end + BLOCK && end - generation.offset === BLOCK) return false;
    if (!this.#lookout.isFamilyUnchanged()) return false;
    if (isAtPath && info) this.#lookout.baseline.vouch(stampOf(info), isSure);
    // To list a folder may have cost it its handle.
    generation.isProven = generation.file !== undefined;
    return true;
  }

  /** An empty file that was opened again may be a later one with its inode, as only a look can tell. */
  #mayBeFilled(generation: Generation): boolean {
    if (hasGrown(generation, this.#settings)) return true;
    if (generation.isProven) return false;
    const overAt = generation.activeAt + this.#settings.rotationGrace;
    const needsLastLook = this.#lookedAt < overAt && overAt <= this.#world.clock();
    return this.#lookout.state !== "current" || needsLastLook ||
      !isSameFile(generation, generation.file!.stat());
  }

  #hasMore(generation: Generation): boolean {
    if (generation.file) return hasGrown(generation, this.#settings);
    const info = rotatedInfo(this.#world.fs, generation);
    return info?.id === generation.fileId && generation.idleStamp !== undefined &&
      info.size > generation.offset && stampOf(info) !== generation.idleStamp;
  }

  /** Opens a parked file again if it has changed. Returns nothing if it is ready to be read. */
  #reopen(generation: Generation, info: FileInfo | undefined): Outcome | undefined {
    if (info?.id !== generation.fileId) return this.#loseSightOf(generation);
    if (stampOf(info) === generation.idleStamp) return "drained";
    openGeneration(this.#lookout, generation);
  }

  #loseSightOf(generation: Generation): Outcome {
    // The live file's handle stays, since it proves that the file was truncated and not replaced.
    if (generation.phase !== "live") closeFile(generation);
    generation.idleStamp = generation.seam = undefined;
    return this.#askForLook();
  }

  #askForLook(): Outcome {
    // One that has stalled waits for the next turn.
    if (this.#lookout.state === "current") this.#lookout.request();
    return "blocked";
  }

  #retire(generation: Generation, sink: Sink): void {
    if (generation.phase === "renamed") this.#lookout.baseline.expectNoMoreOf(generation.fileId);
    finish(generation);
    sink.end(generation);
  }
}
