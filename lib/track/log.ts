import type { FileInfo } from "../host/file_system.ts";
import { isSettled, stampOf } from "../host/stamp.ts";
import type { World } from "../host/world.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import { type History, isNewcomer, isUnfinished, liveOf, newHistory } from "../identify/history.ts";
import type { Settings } from "../options.ts";
import type { Applied } from "./apply.ts";
import { closeFile, framedUpTo, type Generation } from "./generation.ts";
import { type Bounds, isRefusal, LivePath } from "./live_path.ts";
import type { Looker } from "./looker.ts";
import { Lookout, type Owner } from "./lookout.ts";
import type { Start } from "./sight.ts";
import { type Sink, Tracker } from "./tracker.ts";

/** In the middle of a backlog, the path is checked only this often. */
const STRIDE_MS = 10;

/** A file to follow, and how. */
export interface Subject extends World {
  path: string;
  settings: Settings;
}

/** What a log shares with others. */
export interface Setting {
  looker: Looker;
  bounds?: Bounds;
  /** Whether a finished generation has records that a checkpoint may have to go back to. */
  isNeeded?(generation: Generation): boolean;
}

/** What a checkpoint keeps of a log. */
export interface Snapshot {
  /** Whether the consumer takes the path to exist. */
  present: boolean;
  wasRegular: boolean;
  history: Readonly<History<Readonly<Generation>>>;
}

/** One followed path. It is read in turns: see what has changed, look if need be, then read. */
export class Log implements Owner {
  /** Stands for this log in a look. */
  readonly lookout: Lookout;
  readonly #subject: Subject;
  readonly #looker: Looker;
  readonly #path: LivePath;
  readonly #history: History<Generation>;
  readonly #tracker: Tracker;
  #present = false;
  /** When the path was last looked at in this turn. */
  #noticedAt = -Infinity;

  constructor(subject: Subject, { looker, bounds, isNeeded }: Setting) {
    const { fs, path, settings } = this.#subject = subject;
    const history = this.#history = newHistory(path);
    this.#looker = looker;
    this.#path = new LivePath(fs, path, settings, bounds);
    this.lookout = new Lookout(subject, history, this.#path, looker, this);
    this.#tracker = new Tracker(this.lookout, isNeeded);
  }

  get snapshot(): Snapshot {
    return { present: this.#present, wasRegular: this.#path.wasRegular, history: this.#history };
  }

  /** Goes up with each change to the snapshot other than by reading. */
  get revision(): number {
    return this.lookout.revision;
  }

  /** What the path named when it was last looked at. */
  get info(): FileInfo | undefined {
    return this.lookout.info;
  }

  /** Whether the path names another log's copy, or no log at all. */
  get isNoLog(): boolean {
    return this.lookout.isNoLog;
  }

  get isNewcomer(): boolean {
    return isNewcomer(this.#history);
  }

  get awaitsLook(): boolean {
    return this.lookout.awaitsLook;
  }

  /** Whether its last look failed, or found a rotation in progress. */
  get isStalled(): boolean {
    return this.lookout.state === "stalled" && !this.lookout.isRestored;
  }

  /** Whether something that is there has yet to be read, though it cannot be just now. */
  get isWaiting(): boolean {
    return this.awaitsLook || this.lookout.retryAt < Infinity || this.#tracker.isWaiting;
  }

  get hasUnread(): boolean {
    const history = this.#history;
    return history.generations.some((each) =>
      isUnfinished(each) && each.offset < lengthOf(each.print)
    ) ||
      (!this.isNoLog && (this.info?.size ?? 0) > (liveOf(history)?.offset ?? 0));
  }

  get bytesRead(): number {
    return this.#tracker.bytesRead;
  }

  get openFiles(): number {
    return this.#history.generations.filter(({ file }) => file && !this.#subject.letGo).length;
  }

  /** How much is in no record yet, by what the files hold at this moment. */
  bytesBehind(): number {
    const tried = (describe: () => FileInfo | undefined) => {
      try {
        return describe();
      } catch {
        // Its turn will report that.
      }
    };
    const info = this.isNoLog || this.lookout.isPacked ? undefined : tried(() => this.#path.stat());
    let [bytes, unknown] = [0, info?.size ?? 0];
    for (const generation of this.#history.generations.filter(isUnfinished)) {
      const { file, unpacked, fileId, print, offset } = generation;
      const size = fileId === info?.id ? info.size : unpacked ? 0 : tried(() => file?.stat())?.size;
      if (fileId === info?.id && info.size >= offset) unknown = 0;
      bytes += Math.max(size ?? 0, lengthOf(print), offset) - framedUpTo(generation);
    }
    return bytes + unknown;
  }

  /** Whether nothing is left that is worth remembering. */
  get isGone(): boolean {
    const { state, untold, hasCopies, isNoLog } = this.lookout;
    return state === "current" && !untold && !hasCopies && (isNoLog || !this.#present) &&
      this.#tracker.isOver;
  }

  /** When a step has something to do even if no file changes. */
  get dueAt(): number {
    return this.lookout.state === "current" ? this.#tracker.dueAt : this.lookout.retryAt;
  }

  restore({ present, wasRegular, history }: Snapshot): void {
    Object.assign(this.#history, history);
    [this.#present, this.#path.wasRegular, this.lookout.isRestored] = [present, wasRegular, true];
  }

  /** Has the next look fix where reading starts. In a tree, the caller runs it. */
  start(position: Start | "in the past"): void {
    const { lookout } = this;
    if (position !== "in the past") lookout.start = position;
    else Object.assign(this.#history, { isUnseen: undefined, isSeeking: true });
    lookout.request();
    if (this.#looker.tree) return;
    this.#looker.runNow(position === "in the past");
    const failure = lookout.untold?.find((news) => "error" in news);
    if (!failure) return;
    lookout.untold = undefined;
    throw failure.error;
  }

  /** For a log that was not there at the start, so that the copies beside it are not old. */
  appear(): void {
    this.#history.isUnseen = undefined;
    this.lookout.request();
  }

  /** Says where its copies are to be sought, until a file at its path has shown that. */
  expectAt(realPath: string): void {
    this.#history.home = realPath;
  }

  requestLook(): void {
    this.lookout.request(true);
  }

  /** From now on, reads only what is there. */
  finish(): void {
    this.#tracker.bound();
    // After a restart, the first turn tells whether a look is needed.
    if (!this.lookout.isRestored) this.requestLook();
  }

  /** Begins a turn: sees what the path names, and asks for a look if that calls for one. */
  notice(): void {
    const { lookout } = this;
    this.#noticedAt = this.#subject.clock();
    try {
      const isDue = lookout.notice() && !this.#tracker.isBounded;
      if (isDue || lookout.state === "stalled") lookout.request();
      this.#tracker.isPathRefused = false;
    } catch (error) {
      this.#tracker.isPathRefused = isRefusal(error);
      lookout.fail(error);
    }
  }

  /** For another log's search. A look at one that has not changed might search in its turn. */
  noticeIfChanged(): void {
    try {
      if (this.info && stampOf(this.#path.stat()) === stampOf(this.info)) return;
    } catch {
      // The turn reports it.
    }
    this.notice();
  }

  /** Whether a turn that has just begun has nothing to do. It is over then. */
  skipsTurn(): boolean {
    const { state, untold, info, baseline } = this.lookout;
    const isIdle = state === "current" && !untold && this.#present && baseline.isUntouched(info) &&
      this.#tracker.isIdle(stampOf(info));
    if (isIdle) this.#noticedAt = -Infinity;
    return isIdle;
  }

  /** Reads at most one block, and returns whether another step may find more at once. */
  step(sink: Sink): boolean {
    const { lookout } = this;
    const { path, clock } = this.#subject;
    const isAlone = !this.#looker.tree;
    const isLate = this.#tracker.isInStride && clock() >= this.#noticedAt + STRIDE_MS &&
      lookout.state === "current";
    // In a tree, a stalled look is tried again only for a hint, a poll or its own timer.
    if ((isAlone || !this.isStalled) && (this.#noticedAt === -Infinity || isLate)) this.notice();
    // New generations wait for the next step, so that a checkpoint can save them first.
    if (isAlone && this.awaitsLook) return this.#look();
    // A look works on the history as it found it.
    if (lookout.state === "looking") return false;

    for (const news of lookout.untold ?? []) {
      if ("error" in news) sink.trouble(news.error);
      else sink.event(news);
    }
    lookout.untold = undefined;
    const isLive = () => liveOf(this.#history) !== undefined;
    if (lookout.state === "current" && !this.#present && isLive() && this.info) {
      this.#present = true;
      sink.event({ kind: "appeared", path });
    }
    if (this.#tracker.step(sink)) {
      if (!this.#tracker.isInStride) this.#noticedAt = -Infinity;
      return true;
    }
    if (lookout.state === "current") this.#checkFamily();
    if (isAlone && this.awaitsLook) return true;
    if (lookout.state === "current" && this.#present && !isLive()) {
      this.#present = false;
      sink.event({ kind: "removed", path });
    }
    this.#noticedAt = -Infinity;
    lookout.rest();
    return false;
  }

  /** Closes the files that can be found again. Returns whether that has ended a generation. */
  park(): boolean {
    if (this.lookout.state === "looking") this.lookout.park();
    else if (!this.#path.isHeld) return this.#tracker.park();
    return false;
  }

  close(): void {
    if (!this.#looker.tree) this.#looker.close();
    this.lookout.close();
    this.#history.generations.forEach(closeFile);
    this.#path.close();
  }

  looked(applied: Applied | undefined, isStart: boolean): void {
    if (applied && isStart) this.#present = liveOf(this.#history) !== undefined;
    if (applied) this.#tracker.takeOver(applied.names);
    // The turn that follows a look must not begin by asking for another.
    this.#noticedAt = isStart && !this.#looker.tree ? -Infinity : this.#subject.clock();
    this.#looker.onLooked?.(this.lookout);
  }

  #look(): boolean {
    const isBusy = this.#looker.step() === "busy";
    if (this.awaitsLook) this.lookout.retryAt = isBusy ? Infinity : this.#subject.clock() + 1;
    return isBusy;
  }

  /** A rotation may have left the live file just as it was, but for its times. */
  #checkFamily(): void {
    const { lookout, info } = this;
    const { clock, timeOfDay } = this.#subject;
    if (!info || lookout.baseline.isVouchedFor(info) || !liveOf(this.#history)?.print) return;
    const noticedAt = timeOfDay() - (clock() - this.#noticedAt);
    if (lookout.isFamilyUnchanged()) {
      lookout.baseline.vouch(stampOf(info), isSettled(info, noticedAt, timeOfDay()));
    } else if (!this.#tracker.isBounded) lookout.request();
  }
}
