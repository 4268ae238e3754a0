import type { Settings } from "../options.ts";
import type { FollowRecord } from "../records.ts";
import type { FollowedFile, Step } from "./followed_file.ts";
import type { World } from "./reader.ts";
import { Turns } from "./turns.ts";

/** Bun reports no write that comes straight after an event, so each hint is looked at twice. */
const ECHO_MS = 15;

/** Remembers how far the consumer has got. */
export interface Progress {
  /** Puts `file` where it was left, and returns whether it was known. */
  restore(file: FollowedFile): boolean;
  /** Whether a generation has records that are not handled yet. */
  readonly isNeeded: (generation: { id: string }) => boolean;
  /** Has the first positions saved, or throws. */
  begin(): void;
  /** Steps `file`, and notes what comes out as not handled yet. */
  step(file: FollowedFile): Step;
  /** Notes that a record and all before it are handled; without one, all that have come out. */
  handled(record?: FollowRecord): void;
  /** Saves and lets go. What is handled later is saved at once. */
  close(): void;
}

/**
 * Takes turns between the files of one follower, and polls them. It is synchronous: the pump steps
 * it, and sleeps until `dueAt` or `onHint`.
 */
export abstract class Feed {
  onHint?: () => void;
  protected readonly turns = new Turns<FollowedFile>();
  /** Set when only what is there is wanted. */
  protected finishing: boolean;
  /** The files that cannot be finished until a rotation is. */
  readonly #waiting = new Set<FollowedFile>();
  #pollAt = 0;

  constructor(
    protected readonly world: World,
    protected readonly settings: Settings,
    protected readonly progress?: Progress,
  ) {
    this.finishing = !settings.live;
  }

  /** Fixes the start positions. */
  abstract start(): void;
  abstract close(): void;
  /** Gives a turn to whatever may have changed unannounced, and mends the watchers. */
  protected abstract poll(): void;
  protected abstract get files(): Iterable<FollowedFile>;

  get dueAt(): number {
    return Math.min(this.turns.dueAt, this.finishing ? Infinity : this.#pollAt);
  }

  /** Whether nothing more will come, provided that `step` has just had nothing to do. */
  get isOver(): boolean {
    return this.finishing && this.#waiting.size === 0;
  }

  /** Does one step of one file, or returns `undefined` if there is nothing to do now. */
  step(): Step | undefined {
    const now = this.world.clock();
    if (now >= this.#pollAt && !this.finishing) {
      this.#pollAt = now + this.settings.pollInterval;
      this.poll();
    }
    const file = this.turns.take(now);
    return file && this.stepFile(file);
  }

  finish(): void {
    if (this.finishing) return;
    this.finishing = true;
    for (const file of this.files) {
      file.finish();
      this.turns.add(file);
    }
    this.onHint?.();
  }

  protected stepFile(file: FollowedFile): Step {
    const step = this.progress ? this.progress.step(file) : file.step();
    if (step.more) this.turns.add(file);
    else this.turns.addAt(file, file.dueAt);
    if (this.finishing && file.reader.isWaiting) this.#waiting.add(file);
    else this.#waiting.delete(file);
    return step;
  }

  protected hint(file: FollowedFile): void {
    if (this.finishing) return;
    this.turns.add(file);
    this.turns.addAt(file, this.world.clock() + ECHO_MS);
    this.onHint?.();
  }
}
