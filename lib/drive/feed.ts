import { Cursors } from "../cursor/cursors.ts";
import type { Bundling } from "../frame/bundle.ts";
import { fileError, lacksFlag } from "../host/errors.ts";
import type { World } from "../host/world.ts";
import type { Old } from "../identify/facts.ts";
import type { Settings } from "../options.ts";
import { adviceOn } from "../paths.ts";
import type { FollowRecord } from "../records.ts";
import { CatchUp } from "./catch_up.ts";
import type { FollowedFile, Step } from "./followed_file.ts";
import type { Shared } from "./log_reader.ts";
import { Pace } from "./pace.ts";
import { bytesIn, type Stats, type Tally } from "./tally.ts";
import { Turns } from "./turns.ts";

/** What is known of a watched directory. The paths of its files are relative. */
export interface SavedTree {
  old: Old;
  files: { path: string; resting?: string }[];
}

/** Remembers how far the consumer has got. */
export interface Progress {
  /** The file in which it does so. */
  readonly path: string;
  /** When `saveOrWarn` should next be called. */
  readonly dueAt: number;
  /** Why a save failed, until that has been passed on. */
  warning?: string;
  /** Whether a generation has records that are not handled yet. */
  readonly isNeeded: (generation: { id: string }) => boolean;
  /** Puts `file` where it was left, and returns whether it was known. */
  restore(file: FollowedFile): boolean;
  restoreDirectory(path: string): SavedTree | undefined;
  /** Keeps the cursor of a file that is too old to follow, or without one forgets the file. */
  rest(path: string, cursor: string | undefined): void;
  /** Notes records that are of no one file, so that to handle one is to handle all before it. */
  note(records: FollowRecord[]): void;
  /** Saves the first positions, and what is old in a watched directory, or throws. */
  begin(old?: Old): void;
  /** Steps `file`, and notes what comes out as not handled yet. */
  step(file: FollowedFile): Step;
  /** Notes that a file has changed other than by a step of its own. */
  touch(file: FollowedFile): void;
  /** Notes that a record and all before it are handled; without one, all that have come out. */
  handled(record?: FollowRecord): void;
  /** Drops a file that is gone, unless it has unhandled records. Returns whether it did. */
  forget(file: FollowedFile): boolean;
  saveOrWarn(): void;
  /** Lets go of the checkpoint. What is handled after that is saved at once. */
  close(save: boolean): void;
}

/**
 * Takes turns between the files of one follower, and polls them. It is synchronous: the pump steps
 * it, and sleeps until `dueAt` or `onHint`.
 */
export abstract class Feed {
  onHint?: () => void;
  readonly cursors = new Cursors();
  readonly bundling: Bundling = { isOn: false };
  protected abstract readonly files: Iterable<FollowedFile>;
  protected readonly turns = new Turns<FollowedFile>();
  /** Set when only what is there is wanted. */
  protected finishing: boolean;
  /** The files that cannot be finished until a rotation is. */
  protected readonly waiting = new Set<FollowedFile>();
  /** Present until the `caught-up` record, if one is wanted. */
  protected catchUp?: CatchUp;
  readonly #pace = new Pace<FollowedFile>();
  #warnings: FollowRecord[] = [];
  #warnedOfWatch = false;
  #pollAt?: number;
  #hasPolled = false;
  /** Since the last poll: whether only a hint could have announced records, and whether any came. */
  #expectsHint = false;
  #hadRecords = false;

  constructor(
    protected readonly world: World,
    /** What the follower as a whole is called. */
    protected readonly path: string,
    protected readonly settings: Settings,
    protected readonly progress?: Progress,
  ) {
    this.finishing = !settings.live;
  }

  /** Fixes the start positions. */
  protected abstract begin(): void;
  abstract close(): void;
  /** Gives a turn to whatever may have changed unannounced, and mends the watchers. */
  protected abstract poll(watchersAreDeaf: boolean): void;
  /** For how many milliseconds a backlog is read before the first poll starts the watchers. */
  protected abstract get headStart(): number;

  get dueAt(): number {
    return Math.min(
      this.turns.dueAt,
      this.finishing ? Infinity : Math.min(this.#pollAt ?? 0, this.#pace.dueAt),
    );
  }

  /** Whether nothing more will come, provided that `step` has just had nothing to do. */
  get isOver(): boolean {
    return this.finishing && this.waiting.size === 0;
  }

  start(): void {
    this.begin();
    this.world.letGo?.();
    const { caughtUp } = this.settings;
    if (caughtUp) {
      this.catchUp = new CatchUp(this.files, caughtUp === "each" ? undefined : this.path);
    }
  }

  stats(): Omit<Stats, keyof Tally> {
    const stats = { files: 0, openFiles: 0, bytesBehind: 0 };
    for (const { reader, log, pipeline } of this.files) {
      stats.files += Number(reader.isPresent);
      stats.openFiles += log?.openFiles ?? 0;
      stats.bytesBehind += (log?.bytesBehind() ?? 0) + bytesIn(pipeline?.held ?? []);
    }
    this.world.letGo?.();
    return stats;
  }

  /** Does one step of work, or returns `undefined` if there is nothing to do now. */
  step(): Step | undefined {
    const { progress } = this;
    const now = this.world.clock();
    if (now >= (this.#pollAt ??= now + this.headStart)) this.#poll(now);
    if (progress?.warning) {
      this.warn(progress.path, "checkpoint", progress.warning);
      progress.warning = undefined;
    }
    if (this.catchUp) this.#announce(this.catchUp);
    if (this.#warnings.length > 0) {
      progress?.note(this.#warnings);
      return { records: this.#warnings.splice(0), more: true };
    }
    for (const file of this.#pace.due(now)) this.turns.add(file);
    const step = this.work(now);
    this.world.letGo?.();
    if (step || this.#hasPolled || this.finishing) return step;
    this.#poll(now);
    return { records: [], more: true };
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

  protected get shared(): Shared {
    return { isNeeded: this.progress?.isNeeded, cursors: this.cursors, bundling: this.bundling };
  }

  /** A glob or a URL in place of a path would be waited for in vain. */
  protected adviseOn(path: string): void {
    const advice = adviceOn(path);
    try {
      if (advice) this.world.fs.lstat(path);
    } catch (error) {
      if (lacksFlag(error)) return;
      const message = `there is no file named ${path}; ${advice}`;
      if (this.settings.mustExist) throw fileError("ENOENT", message);
      this.warn(path, "not-a-path", message);
    }
  }

  /** Lets go of a file that is followed no more. */
  protected forget(file: FollowedFile): void {
    this.catchUp?.forget(file);
    this.#pace.forget(file);
    this.waiting.delete(file);
    this.turns.remove(file);
  }

  protected get watches(): boolean {
    return this.settings.watch === "auto" && this.world.fs.watch !== undefined && !this.finishing;
  }

  protected work(now: number): Step | undefined {
    const file = this.turns.take(now);
    const step = file && this.stepFile(file);
    if (step?.more) this.turns.add(file!);
    return step;
  }

  protected stepFile(file: FollowedFile): Step {
    const before = file.log?.bytesRead;
    const step = this.progress ? this.progress.step(file) : file.step();
    const isUnannounced = !file.isExpected && file.log?.bytesRead !== before && this.watches;
    if (!step.more) this.turns.addAt(file, file.dueAt);
    if (this.finishing && file.reader.isWaiting) this.waiting.add(file);
    else this.waiting.delete(file);
    this.catchUp?.stepped(file, step);
    if (isUnannounced) this.#pace.stirred(file, this.world.clock());
    if (!step.more && !file.reader.isWaiting) file.isExpected = false;
    this.#hadRecords ||= step.records.length > 0;
    return step;
  }

  /** Passes on a watcher's hint, about `file` if there is one. */
  protected hint(file?: FollowedFile): void {
    if (this.finishing) return;
    this.#expectsHint = false;
    if (file) {
      file.isExpected = true;
      this.turns.add(file);
      this.turns.echo(file, this.world.clock());
    }
    this.onHint?.();
  }

  #announce(catchUp: CatchUp): void {
    const paths = catchUp.takeCaughtUp();
    // Only a follower that has asked for it has this kind in its type.
    for (const path of paths) {
      this.#warnings.push({ kind: "caught-up", path } as unknown as FollowRecord);
    }
    if (catchUp.isDelivered) this.catchUp = undefined;
    if (paths.length === 0 || catchUp.path !== undefined) return;
    for (const file of catchUp.turn ? [catchUp.turn] : this.files) this.turns.add(file);
  }

  #poll(now: number): void {
    if (this.finishing) return;
    const watchersAreDeaf = this.#expectsHint && this.#hadRecords;
    [this.#expectsHint, this.#hadRecords] = [this.turns.waiting === 0, false];
    this.#pollAt = now + this.settings.pollInterval;
    this.poll(watchersAreDeaf || !this.#hasPolled);
    this.#hasPolled = true;
  }

  protected warn(path: string, code: string, message: string): void {
    if (code === "no-watch" && this.#warnedOfWatch) return;
    this.#warnedOfWatch ||= code === "no-watch";
    this.#warnings.push({ kind: "warning", path, code, message });
  }
}
