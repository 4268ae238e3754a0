import { isForbidden } from "../host/errors.ts";
import type { FileInfo } from "../host/file_system.ts";
import { baseName } from "../host/path.ts";
import { isPastBirth, stampOf } from "../host/stamp.ts";
import type { World } from "../host/world.ts";
import type { Wait } from "../identify/decide.ts";
import { type Doubt, type File, isSameFile, type LogFacts } from "../identify/facts.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import { type History, isNewcomer, isRotating, liveOf } from "../identify/history.ts";
import { bare } from "../identify/names.ts";
import type { Plan } from "../identify/plan.ts";
import type { Settings } from "../options.ts";
import type { WarningRecord } from "../records.ts";
import { Baseline } from "./baseline.ts";
import type { Examiner } from "./examiner.ts";
import { foldersBehind, type Names, type Whereabouts } from "./family.ts";
import type { Generation } from "./generation.ts";
import type { Listings } from "./listings.ts";
import { isRefusal, type LivePath } from "./live_path.ts";
import { Memory } from "./memory.ts";
import { isText } from "./nuls.ts";
import { Unsettled } from "./open.ts";
import { folderAbove, isUntouchedSinceSave, renumber } from "./resume.ts";
import type { Seeker } from "./seeker.ts";
import { Sight, type Start } from "./sight.ts";
import { release, succeed } from "./succession.ts";
import type { Task } from "./task.ts";
import type { Surroundings } from "./tree.ts";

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

/** A plan, and what it was made of. With a `refusal`, the log's path is not to be read. */
export interface Applied {
  plan: Plan;
  facts: LogFacts;
  names: Names;
  refusal?: unknown;
}

/** How a look has ended for one log. */
export type Ending = Applied | { error: unknown } | Wait | "search again" | "look again";

/** Is told of each look, and whether it was the one that `start` asked for. */
export interface Owner {
  looked(applied: Applied | undefined, isStart: boolean): void;
}

/** Asks for a look when a log needs one, and takes its result. */
export class Lookout {
  readonly baseline: Baseline;
  /** `stalled`: a look is needed, but not before the next turn. */
  state: "current" | "due" | "looking" | "stalled" | "closed" = "stalled";
  /** When to try again after finding a rotation in progress. */
  retryAt = Infinity;
  /** Goes up with each change to the history other than by reading. */
  revision = 0;
  /** How often the running look has been repeated in search of a lost generation. */
  searches = 0;
  doubt?: Doubt;
  /** Kin that its last look has left waiting too. Nothing else may link them at the next. */
  waitsWith?: Lookout[];
  /** What the path named when it was last looked at. */
  info?: FileInfo;
  /** The last look found that the path names another log's copy, or no log at all. */
  isCopy = false;
  /** The path itself names a compressed file, whose text is wanted. */
  isPacked = false;
  hasCopies = false;
  /** The error, if the last look was not allowed to list the log's directory. */
  forbidden?: unknown;
  /** The warnings and errors of which the consumer has yet to be told. */
  untold?: (WarningRecord | { error: unknown })[];
  /** The history is from a checkpoint, and nothing has been seen of the log since. */
  isRestored = false;
  /** The path of the log from which the last look saw its file move here. */
  movedFrom?: string;
  /** Has the next look fix where reading starts. */
  start?: Start;
  /** Present while a look is to find the start among the copies. */
  seeker?: Seeker;
  #attempts = 0;
  /** The running look began too early to be the last. */
  #isOutdated = false;
  /** The last look saw a file that is not yet what it will be. */
  #hasPending = false;
  #memory?: Memory;
  #sight?: Sight;

  constructor(
    readonly world: World,
    readonly history: History<Generation>,
    readonly path: LivePath,
    readonly looks: Looks,
    readonly owner: Owner,
  ) {
    this.baseline = new Baseline(looks.listings);
  }

  get awaitsLook(): boolean {
    return this.state === "due" || this.state === "looking";
  }

  /** Whether the path last led to another file. In a directory, a log may have a home and no file. */
  get wasLink(): boolean {
    const { path: { path, wasRegular }, history: { home }, looks: { tree } } = this;
    return baseName(path) !== baseName(home) || (path !== home && !wasRegular && !tree?.old);
  }

  /** Whether it is known only by rotated copies, and so may be a log that belongs a folder up. */
  get isStandIn(): boolean {
    const { path: { wasRegular, isLink }, history: { home, shapes } } = this;
    return !wasRegular && !isLink && this.looks.tree?.old !== undefined && !this.wasLink &&
      shapes.every(({ name }) => name !== baseName(home));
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
    this.info = undefined;
    const info = this.info = this.path.stat();
    if (this.isRestored && info) this.#resume(info);
    const live = liveOf(this.history);
    const hasChanged = !this.baseline.isVouchedFor(info);
    if (!live?.print) {
      const mayHide = !this.looks.tree || !info || this.#hasPending;
      return hasChanged || (mayHide && !this.isFamilyUnchanged());
    }
    const isRead = live.offset >= lengthOf(live.print);
    return info?.id !== live.fileId || (hasChanged && isRead && this.#isCostlyToTell());
  }

  /** Whether no rotation has happened since the last look, up to now. */
  isFamilyUnchanged(): boolean {
    if (this.state !== "current" || this.#isCostlyToTell()) return false;
    return this.baseline.hasSameFamily(this.whereabouts(liveOf(this.history) && this.history.home));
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

  whereabouts(livePath: string | undefined): Whereabouts {
    const { home, shapes, places, isSeeking } = this.history;
    const { path, isLink, settings } = this.path;
    // A stand-in that has only its lessons left has handed its copies over.
    const isRelieved = shapes.length > 0 && isNewcomer(this.history) && this.isStandIn;
    const rotated = this.isPacked || isRelieved ? false : settings.rotated;
    const link = isLink || (!livePath && this.wasLink) ? baseName(path) : undefined;
    const behind = link ? foldersBehind(this.history) : undefined;
    const { tree } = this.looks;
    return { home, shapes, places, isSeeking, livePath, link, behind, rotated, tree };
  }

  recall(file: File): void {
    this.#memory?.recall(file);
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
    const hasNoHome = history.generations.length === 0 && !history.cause;
    if (live && this.isPacked) history.home = bare(live.path);
    else if (live && hasNoHome) history.home = live.path;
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
    if ("plan" in ending && ending.plan.hasNoTimes) ending = this.#withoutTimes(ending);
    const applied = "plan" in ending && !ending.refusal ? ending : undefined;
    const isStart = Boolean(this.start ?? (applied && this.seeker));
    if (isUnsettled) this.retryAt = this.world.clock() + RETRY_MS;
    else if ("error" in ending) this.fail(ending.error);
    else if ("until" in ending) [this.doubt, this.retryAt] = [ending.doubt, ending.until];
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

  /** A log that was named is refused. One of many in a directory starts at its end. */
  #withoutTimes(ending: Applied): Exclude<Ending, string> {
    const message = `${this.path.path} cannot be read from a time: ${this.seeker!.whyNoTimes}`;
    if (!this.looks.tree?.old) return { error: new RangeError(message) };
    ending.plan.warnings.push({ code: "no-times", message });
    return ending;
  }

  #apply({ plan, facts: { files }, names }: Applied, sight: Sight): void {
    const { history, world: { clock, timeOfDay }, path: { path, settings } } = this;
    const { isUnseen, shapes, places, home } = history;
    const info = this.info = sight.live?.info;
    this.movedFrom = plan.inherited?.from.path;
    succeed(history, plan, {
      now: clock(),
      timeOfDay: Math.min(sight.takenAt, timeOfDay()),
      isText: isText(settings),
      pathId: info?.id,
      isLive: settings.live,
      held: sight.held,
      takeLive: () => sight.takeLive(),
    });
    if (isUnseen && sight.start) Object.assign(liveOf(history) ?? {}, sight.start);
    for (const warning of this.isCopy && plan.isCopy ? [] : plan.warnings) {
      (this.untold ??= []).push({ kind: "warning", path, ...warning });
    }

    // The names that it has just learned were not among those that the look has listed.
    const hasLearned = shapes !== history.shapes || places !== history.places ||
      home !== history.home;
    if (hasLearned) this.baseline.forgetFamily();
    else this.baseline.setFamily(history, names, plan.sentinels, sight.takenAt);
    this.baseline.vouch(sight.stamp, sight.isSure || !info);
    this.#hasPending = plan.pending.length > 0;
    this.#memory = files.length > 0 ? new Memory(files, sight.takenAt, timeOfDay()) : undefined;
    this.hasCopies = plan.old.size > 0 || plan.places.size > plan.given.size ||
      this.#hasPending || plan.arrivals.some(({ file }) => file);
    [this.state, this.doubt, this.isCopy] = ["current", undefined, plan.isCopy];
    [this.forbidden, this.isRestored, this.seeker] = [names.forbidden, false, undefined];
    this.revision++;
  }

  #isCostlyToTell(): boolean {
    return this.looks.tree !== undefined && this.baseline.isCostly;
  }

  /** After a restart, a log that has not been touched since it was read needs no look. */
  #resume(info: FileInfo): void {
    const { history } = this;
    this.isRestored = false;
    renumber(history, info);
    if (!isUntouchedSinceSave(history, info)) return;
    this.baseline.vouch(stampOf(info), true);
    const isAll = history.since === undefined && !isRotating(history);
    if (this.state === "stalled" && isAll) this.state = "current";
  }
}
