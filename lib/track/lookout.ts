import { isForbidden } from "../host/errors.ts";
import type { FileInfo } from "../host/file_system.ts";
import { dirName } from "../host/path.ts";
import { isPastBirth, stampOf, toKeep } from "../host/stamp.ts";
import type { World } from "../host/world.ts";
import { type Doubt, isSameFile, type Unread } from "../identify/facts.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import { hasHadNoFile, type History, isRotating, liveOf } from "../identify/history.ts";
import { isFetched, mayGetCopy } from "../identify/mirror/fetched.ts";
import { isTouchedMirror } from "../identify/mirror/retimed.ts";
import { bare } from "../identify/names/suffixes.ts";
import type { Wait } from "../identify/wait.ts";
import type { Settings } from "../options.ts";
import { type Applied, apply, withoutTimes } from "./apply.ts";
import { Baseline } from "./baseline.ts";
import type { Examiner } from "./examiner.ts";
import { Findings } from "./findings.ts";
import type { Generation } from "./generation.ts";
import type { Listings } from "./listings.ts";
import { isRefusal, type LivePath } from "./live_path.ts";
import { Unsettled } from "./open.ts";
import { respell } from "./respell.ts";
import { folderAbove, isUntouchedSinceSave, renumber } from "./resume.ts";
import type { Seeker } from "./seeker.ts";
import { Sight, type Start } from "./sight.ts";
import { release } from "./succession.ts";
import type { Task } from "./task.ts";
import type { Surroundings } from "./tree.ts";
import { firstHomeOf, whereaboutsOf } from "./whereabouts.ts";

/** How often in a row a look is tried while names keep changing, and how long it then rests. */
const ATTEMPTS = 8;
const RETRY_MS = 10;

/** What a lookout shares with those of other logs. */
export interface Looks {
  readonly listings: Listings;
  readonly tree?: Surroundings;
  seekerFor(settings: Settings): Seeker;
  request(lookout: Lookout): void;
  withdraw(lookout: Lookout): void;
  noteFailure(lookout: Lookout): void;
}

/** How a look has ended for one log. */
export type Ending = Applied | { error: unknown } | Wait | "search again" | "look again";

/** Is told of each look, and whether it was the one that `start` asked for. */
export interface Owner {
  looked(applied: Applied | undefined, isStart: boolean): void;
}

/** Asks for a look when a log needs one, and asks again until one has come to a plan. */
export class Lookout extends Findings {
  /** `stalled`: a look is needed, but not before the next turn. */
  state: "current" | "due" | "looking" | "stalled" | "closed" = "stalled";
  /** When to try again after finding a rotation in progress. */
  retryAt = Infinity;
  /** Goes up with each change to the history other than by reading. */
  revision = 0;
  /** How often the running look has been repeated in search of a lost generation. */
  searches = 0;
  doubt?: Doubt;
  unread?: Unread;
  /** Kin that its last look has left waiting or unsettled too. Nothing else may link them at the next. */
  waitsWith?: Lookout[];
  /** The history is from a checkpoint, and nothing has been seen of the log since. */
  isRestored = false;
  /** Has the next look fix where reading starts. */
  start?: Start;
  #attempts = 0;
  /** The running look began too early to be the last. */
  #isOutdated = false;
  #sight?: Sight;

  constructor(
    world: World,
    history: History<Generation>,
    path: LivePath,
    readonly looks: Looks,
    readonly owner: Owner,
  ) {
    super(world, history, path, new Baseline(looks.listings));
  }

  get awaitsLook(): boolean {
    return this.state === "due" || this.state === "looking";
  }

  /** Whether a further file may stay open until its turn. */
  get mayKeepOpen(): boolean {
    return !this.world.letGo && (this.looks.tree?.pool.hasRoom ?? true);
  }

  /** With `afresh`, a look that is running will not do. */
  request(afresh = false): void {
    if (this.state === "looking") return void (this.#isOutdated ||= afresh);
    [this.state, this.retryAt] = ["due", Infinity];
    this.looks.request(this);
  }

  /** Sees what the path names, and returns whether that calls for a look. */
  notice(): boolean {
    const before = this.info;
    this.info = undefined;
    const info = this.path.stat();
    this.info = info && toKeep(info, before);
    if (this.isRestored && info) this.#resume(info);
    const live = liveOf(this.history);
    const hasChanged = !this.baseline.isVouchedFor(info);
    if (!live?.print) {
      const mayHide = !this.looks.tree || !info || this.hasCopies || this.#mayGetCopy();
      return hasChanged || (mayHide && !this.isFamilyUnchanged());
    }
    const isRead = live.offset >= lengthOf(live.print);
    return info?.id !== live.fileId || (hasChanged && isRead && this.#isCostlyToTell()) ||
      isTouchedMirror(this.history, info) ||
      (this.#mayGetCopy() && !this.isFamilyUnchanged(!hasChanged));
  }

  /** Whether no rotation has happened since the last look, up to now. */
  isFamilyUnchanged(isIdle = false): boolean {
    if (this.state !== "current" || this.#isCostlyToTell()) return false;
    return this.baseline.hasSameFamily(
      whereaboutsOf(this, liveOf(this.history) && this.history.home),
      isIdle,
    );
  }

  /** Ends a turn. */
  rest(): void {
    const { info, baseline } = this;
    const live = liveOf(this.history);
    const isUnsure = live?.birthtime && !live.isBirthSure && this.state === "current";
    if (isUnsure && baseline.isUntouched(info) && isSameFile(live, info!)) {
      live.isBirthSure = isPastBirth(info!, this.world.timeOfDay());
    }
    baseline.rest();
  }

  fail(error: unknown): void {
    if (!this.awaitsLook) [this.state, this.retryAt] = ["stalled", Infinity];
    if (!this.awaitsLook && !isForbidden(error) && !isRefusal(error)) this.looks.noteFailure(this);
    (this.untold ??= []).push({ error });
  }

  /** Gives up the handle that a running look has opened. */
  park(): void {
    this.#sight?.park();
  }

  close(): void {
    this.looks.withdraw(this);
    this.state = "closed";
  }

  beginLook(examiner: Examiner): Sight {
    this.looks.withdraw(this);
    this.state = "looking";
    return this.#sight = new Sight(this.history, this.path, examiner);
  }

  *takeSight(sight: Sight): Task {
    const { history, world, looks: { tree } } = this;
    const info = this.isRestored && (this.path.stat() ?? folderAbove(world.fs, history.home));
    if (info) this.#resume(info);
    // An open file that was empty may get its first fingerprint.
    this.revision++;
    const isFound = tree?.old !== undefined;
    yield* sight.take(world, isFound, this.mayKeepOpen, this.start);
    const { live } = sight;
    if (live) this.isPacked = !isFound && live.surface!.mark !== undefined;
    if (live && this.isPacked) history.home = bare(live.path);
    else if (hasHadNoFile(history)) history.home = firstHomeOf(this, live?.path);
    if (live && dirName(live.path) !== dirName(history.home)) respell(world.fs, history);
    if (this.isPacked && history.isUnseen) {
      [history.isUnseen, history.isSeeking] = [undefined, true];
    }
    if (history.isSeeking) this.seeker ??= this.looks.seekerFor(this.path.settings);
  }

  endLook(ending: Ending): void {
    const sight = this.#sight!;
    [this.state, this.#sight, this.retryAt] = ["stalled", undefined, Infinity];
    if (typeof ending === "string" || !("plan" in ending)) sight.forget();
    if (ending === "search again") this.searches++;
    if (typeof ending === "string") return this.request();
    const isUnsettled = "error" in ending && ending.error instanceof Unsettled;
    if (isUnsettled && ++this.#attempts < ATTEMPTS) return this.request();
    this.#attempts = this.searches = 0;
    if ("plan" in ending && ending.plan.hasNoTimes) ending = withoutTimes(this, ending);
    const applied = "plan" in ending && !ending.refusal ? ending : undefined;
    const isStart = Boolean(this.start ?? (applied && this.seeker));
    if (isUnsettled) this.retryAt = this.world.clock() + RETRY_MS;
    else if ("error" in ending) this.fail(ending.error);
    else if ("until" in ending) this.#wait(ending);
    else if (applied) this.#apply(applied, sight);
    else {
      release(this.history, ending.plan);
      this.fail(ending.refusal);
    }
    // If it has failed, lines may come before the next, so reading starts at byte 0.
    this.start = undefined;
    this.owner.looked(applied, isStart);
    if (this.#isOutdated) this.request();
    this.#isOutdated = false;
  }

  #wait({ doubt, until, unread }: Wait): void {
    [this.doubt, this.retryAt] = [doubt, until];
    this.unread ??= unread;
  }

  #apply(applied: Applied, sight: Sight): void {
    sight.closeRetimed();
    apply(this, applied, sight);
    [this.state, this.isRestored] = ["current", false];
    this.doubt = this.unread = this.seeker = undefined;
    this.revision++;
  }

  #mayGetCopy(): boolean {
    // A tree cannot afford to ask for good of every log.
    const isPatient = !this.looks.tree || (this.info !== undefined && isFetched(this.info));
    return mayGetCopy(this.history, isPatient);
  }

  #isCostlyToTell(): boolean {
    return this.looks.tree !== undefined && this.baseline.isCostly;
  }

  /** After a restart, a tree spares itself the look at a log that has not been touched. */
  #resume(info: FileInfo): void {
    const { history } = this;
    this.isRestored = false;
    renumber(history, info);
    if (!isUntouchedSinceSave(history, info)) return;
    this.baseline.vouch(stampOf(info), true);
    const isAll = this.looks.tree && history.since === undefined && !isRotating(history) &&
      !history.past.some(({ mayFill }) => mayFill);
    if (this.state === "stalled" && isAll) this.state = "current";
  }
}
