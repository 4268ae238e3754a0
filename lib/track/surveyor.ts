import type { FileInfo } from "../host/file_system.ts";
import { Unsettled } from "./candidate.ts";
import { isUnfinished, liveOf } from "./generation.ts";
import { isSettled, stampOf } from "./stamp.ts";
import type { Survey } from "./survey.ts";
import { runToEnd, type Task } from "./task.ts";

const ATTEMPTS = 8;
const RETRY_MS = 10;

/** Decides when a log needs a survey, and runs it a step at a time. */
export class Surveyor {
  /** When to try again after finding a rotation in progress. */
  retryAt = Infinity;
  /** Whether the history may be out of date. */
  isBehind = true;
  #running?: Task<void>;
  /** Set when there is to be no further attempt before the next look. */
  #stalled = false;
  /** The stamp of the empty or missing file that the last survey saw. */
  #stamp?: string;
  #stampIsSure = false;

  constructor(readonly survey: Survey) {}

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** Asks for a survey, and returns whether it can run at once. */
  request(): boolean {
    this.isBehind = true;
    return !this.#stalled;
  }

  /** Gives up until the next look. */
  fallBehind(): void {
    this.close();
    this.isBehind = this.#stalled = true;
  }

  /** Ends a look. */
  rest(): void {
    this.#stalled = false;
    if (!this.#stampIsSure) this.#stamp = "";
  }

  surveyNow(): void {
    runToEnd(this.#attempts(this.survey.livePath.stat()));
    this.rest();
  }

  /**
   * Does a step of a survey, if one was asked for or, unless `onlyIfAsked`, if the live file `info`
   * calls for one. Returns whether it is still running or may have found a new generation.
   */
  step(info: FileInfo | undefined, onlyIfAsked: boolean): boolean {
    if (this.#stamp === undefined && info) this.#skipIfUntouched(info);
    if (!this.#running) {
      if (this.#stalled || !(this.isBehind || (!onlyIfAsked && this.#hasMoved(info)))) return false;
      this.#running = this.#attempts(info);
    }
    if (!this.#running.next().done) return true;
    this.#running = undefined;
    return this.isBehind || !this.survey.foundNothingNew;
  }

  close(): void {
    this.#running?.return();
    this.#running = undefined;
    this.retryAt = Infinity;
  }

  /** After a restart: a log that has not been touched since it was read needs only its witness checked. */
  #skipIfUntouched(info: FileInfo): void {
    const { history } = this.survey;
    const live = liveOf(history);
    if (!live?.print || history.generations.filter(isUnfinished).length > 1) return;
    const isAsLeft = info.id === live.fileId && info.size === live.offset &&
      info.mtime === live.mtime;
    if (!isAsLeft || info.ctime > live.activeAt || !isSettled(info, live.activeAt)) return;
    this.#stamp = stampOf(info);
    this.isBehind = false;
  }

  /** An empty file has no witness, so any change to it may be a rotation. */
  #hasMoved(info: FileInfo | undefined): boolean {
    const live = liveOf(this.survey.history);
    return live?.print ? info?.id !== live.fileId : stampOf(info) !== this.#stamp;
  }

  *#attempts(info: FileInfo | undefined): Task<void> {
    const { clock, livePath } = this.survey;
    this.isBehind = true;
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++, info = livePath.stat()) {
      this.#stamp = stampOf(info);
      this.#stampIsSure = info !== undefined && isSettled(info, clock());
      try {
        const retryAt = yield* this.survey.run(info);
        this.retryAt = retryAt ?? Infinity;
        this.isBehind = this.#stalled = retryAt !== undefined;
        return;
      } catch (error) {
        if (!(error instanceof Unsettled)) throw error;
      }
    }
    this.retryAt = clock() + RETRY_MS;
    this.#stalled = true;
  }
}
