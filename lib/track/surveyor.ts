import type { Clock } from "../host/clock.ts";
import { messageOf } from "../host/errors.ts";
import type { FileInfo } from "../host/file_system.ts";
import { type Candidate, Unsettled } from "./candidate.ts";
import { type Generation, type History, liveOf } from "./generation.ts";
import type { LivePath } from "./live_path.ts";
import { Locator } from "./locate.ts";
import type { Neighbours } from "./neighbours.ts";
import { type LiveFile, Scene } from "./scene.ts";
import { isSettled, stampOf } from "./stamp.ts";
import { Succession } from "./succession.ts";
import { runToEnd, type Task } from "./task.ts";
import type { Sink } from "./tracker.ts";

const ATTEMPTS = 8;
const RETRY_MS = 10;
/** How long a rotation may take to fill a hole in the numbering, or to make its copy readable. */
const PATIENCE_MS = 1000;
/** How many finished generations are remembered beyond those that their mtimes call for. */
const REMEMBERED = 3;

/** The position in a file that was followed under another name until now. */
export type Inheritance = Pick<Generation, "id" | "offset" | "encoding">;

/** What a log's surroundings have a say in. */
export interface Claims {
  /** Vets new content at the path: gives a position to go on from, or a time to ask again. */
  admit?(live: Required<LiveFile>): Inheritance | number | undefined;
  /** Whether a file that is not among its neighbours may yet turn up under another name. */
  mayTurnUp?: boolean;
  /** Whether a neighbour is known to be another log. */
  isTaken?(candidate: Candidate): boolean;
  /** Whether a finished generation has records that a checkpoint may have to go back to. */
  isNeeded?(generation: Generation): boolean;
}

/** Decides when to look at the log's neighbours, and brings its history up to date from them. */
export class Surveyor {
  /** When to try again after finding a rotation in progress. */
  retryAt = Infinity;
  /** Whether the last survey saw any rotated copy. */
  sawCopies = false;
  #running?: Task<void>;
  #requested = true;
  /** No further attempt before the next look. */
  #stalled = false;
  #hasRun = false;
  #doubtfulSince?: number;
  /** The stamp of the empty or missing file that the last survey saw, and whether it can be trusted. */
  #stamp = "";
  #stampIsSure = false;
  /** Similar names that were there at the start, and so are no copies of this log. */
  #strangers?: Set<string>;

  constructor(
    readonly clock: Clock,
    readonly livePath: LivePath,
    readonly neighbours: Neighbours,
    readonly history: History,
    readonly claims: Claims,
  ) {}

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** Whether the history may be out of date. */
  get isBehind(): boolean {
    return this.#requested;
  }

  /** Asks for a survey, and returns whether it can run at once. */
  request(): boolean {
    this.#requested = true;
    return !this.#stalled;
  }

  /** Gives up until the next look. */
  fallBehind(): void {
    this.close();
    this.#requested = this.#stalled = true;
  }

  /** Ends a look. */
  rest(): void {
    this.#stalled = false;
    if (!this.#stampIsSure) this.#stamp = "";
  }

  surveyNow(): void {
    runToEnd(this.#survey(this.livePath.stat()));
    this.rest();
  }

  /** Does a step of a survey if `info`, the live file, calls for one. Returns whether it did. */
  step(info: FileInfo | undefined, once: boolean, sink: Sink): boolean {
    if (!this.#running) {
      if (this.#stalled || !(this.#requested || (!once && this.#hasMoved(info)))) return false;
      this.#running = this.#survey(info, sink);
    }
    if (this.#running.next().done) this.#running = undefined;
    return true;
  }

  close(): void {
    this.#running?.return();
    this.#running = undefined;
    this.retryAt = Infinity;
  }

  #hasMoved(info: FileInfo | undefined): boolean {
    const live = liveOf(this.history);
    return live?.print ? info?.id !== live.fileId : stampOf(info) !== this.#stamp;
  }

  *#survey(info: FileInfo | undefined, sink?: Sink): Task<void> {
    this.#requested = true;
    let retryAt;
    for (let attempt = 1; retryAt === undefined; attempt++) {
      const scene = new Scene();
      try {
        retryAt = yield* this.#attempt(scene, info, sink);
      } catch (error) {
        if (!(error instanceof Unsettled)) throw error;
        if (attempt === ATTEMPTS) retryAt = this.clock() + RETRY_MS;
        else info = this.livePath.stat();
      } finally {
        scene.close();
      }
    }
    this.retryAt = retryAt;
    this.#stalled = this.#requested;
  }

  /** Returns when to try again, which is never if it succeeds. */
  *#attempt(scene: Scene, info: FileInfo | undefined, sink?: Sink): Task<number> {
    const { history, claims: { admit, isTaken, isNeeded, mayTurnUp } } = this;
    const startedAt = this.clock();
    yield* scene.capture(history, this.livePath, info, this.neighbours);
    const similar = scene.candidates.filter((each) => !each.unmistakable).map(keyOf);
    const strangers = new Set(
      history.since === undefined ? similar : similar.filter((key) => this.#strangers?.has(key)),
    );
    const isStranger = (each: Candidate) => strangers.has(keyOf(each)) || Boolean(isTaken?.(each));
    const locator = new Locator(history, scene, isStranger, this.#hasRun);
    yield* locator.run();
    const succession = new Succession(locator);
    yield* succession.examine();

    const now = this.clock();
    const before = liveOf(history);
    const hasVanished = before?.print && !before.file && !locator.places.has(before) &&
      before.fileId !== info?.id;
    if (succession.doubtful || (hasVanished && mayTurnUp)) {
      if (now < (this.#doubtfulSince ??= now) + PATIENCE_MS) return now + PATIENCE_MS / 10;
    }
    const { live } = scene;
    const isNew = live?.print && history.since !== undefined && !succession.continues;
    const inheritance = isNew ? admit?.(live as Required<LiveFile>) : undefined;
    if (typeof inheritance === "number") return inheritance;
    succession.apply(now);
    if (inheritance) Object.assign(liveOf(history)!, inheritance);
    this.sawCopies = scene.candidates.some((each) => locator.isCopyName(each));
    history.generations = history.generations.filter((generation, index, { length }) =>
      generation.phase !== "done" || generation.gap || index >= length - 1 - REMEMBERED ||
      (generation.mtime >= history.since! &&
        (locator.places.has(generation) || generation.offset === 0)) ||
      isNeeded?.(generation)
    );
    this.#strangers = strangers.size > 0 ? strangers : undefined;
    this.#stamp = stampOf(info);
    this.#stampIsSure = info !== undefined && isSettled(info, startedAt);
    this.#requested = false;
    this.#hasRun = true;
    this.#doubtfulSince = undefined;
    const { forbidden } = this.neighbours;
    if (forbidden && before?.print && before !== liveOf(history)) {
      const message = `cannot look for rotated copies: ${messageOf(forbidden)}`;
      sink?.event({
        kind: "warning",
        path: this.livePath.path,
        code: "no-rotated-copies",
        message,
      });
    }
    return Infinity;
  }
}

function keyOf({ info, path }: Candidate): string {
  return `${info.id} ${path}`;
}
