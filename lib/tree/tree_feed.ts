import type { Progress } from "../drive/feed.ts";
import type { Step } from "../drive/followed_file.ts";
import type { Shared } from "../drive/log_reader.ts";
import { goalOf } from "../frame/seek.ts";
import { fileError, isMissing, messageOf } from "../host/errors.ts";
import { joinWithSlash, withSlashes } from "../host/path.ts";
import type { World } from "../host/world.ts";
import type { Settings } from "../options.ts";
import type { Looker } from "../track/looker.ts";
import { Folders } from "./folders.ts";
import { BUSY, GroupFeed } from "./group_feed.ts";
import type { Member } from "./members.ts";
import { Relations } from "./relations.ts";
import { parentOf, type Root, Roots } from "./roots.ts";
import { Roster } from "./roster.ts";
import { Selector } from "./selector.ts";
import { siblingsBefore } from "./writer.ts";

/** While the watchers work, each poll checks this many of the files that are not open. */
const SWEEP = 200;

/** Follows every selected file below some directories. */
export class TreeFeed extends GroupFeed {
  protected readonly looker: Looker;
  readonly #roots: Roots;
  readonly #folders: Folders;
  readonly #roster: Roster;
  /** For each root, what its files share. */
  readonly #shared: Shared[];
  /** When the poll began whose turns are still being taken, and when the next may. */
  #polledAt?: number;
  #restUntil = 0;
  #startTook = 0;

  constructor(host: World, all: readonly Root[], progress?: Progress) {
    super(host, all[0].path, all[0].rules.settings, progress);
    const roots = this.#roots = new Roots(this.world.fs, all);
    const folders = this.#folders = new Folders(this.world, roots, {
      file: (path, isLinked) => this.#roster.found(path, isLinked),
      changed: (path, all) => this.#changed(path, all),
      stirred: (path, isGone) => {
        if (!this.#roster.isFirstScan(path)) relations.stirred.add(path);
        if (isGone) this.looker.listings.forget(roots.realPathOf(path, true));
      },
      warn: (path, code, message) => this.warn(roots.full(path), code, message),
    });
    this.#roster = new Roster(this.members, folders, new Selector(folders, progress?.path), {
      adopt: (path, settings, obeysFrom) => this.#adopt(path, settings, obeysFrom),
      wake: this.wake,
      rest: (path, cursor) => progress?.rest(roots.full(path), cursor),
      warn: (path, code, message) => this.warn(path, code, message),
    });
    const poll = () => folders.poll(this.watches, false);
    const relations = new Relations(this.#roster, this.pool, poll, () => this.looker.mayFindFiles);
    this.looker = this.lookerFor(relations);
    this.#shared = roots.paths.map((root) => ({
      ...this.shared,
      looker: this.looker,
      bounds: {
        contains: (realPath) => roots.relative(realPath) !== undefined,
        resolve: (path, info) =>
          folders.resolve(
            joinWithSlash(root, withSlashes(path.slice(roots.full(`${root}/-`).length - 1))),
            info,
          ),
      },
    }));
  }

  /** About one turn for each file. A watcher would be flooded with the events of our own opens. */
  protected get headStart(): number {
    return Math.max([...this.members].length / 5, this.#startTook / 2);
  }

  override get dueAt(): number {
    return Math.min(super.dueAt, this.#folders.turns.dueAt, this.#roster.copies.warnings.dueAt);
  }

  protected begin(): void {
    const [{ all }, startedAt] = [this.#roots, this.world.clock()];
    if (all.length === 1) this.adviseOn(all[0].path);
    if (this.settings.mustExist) this.#checkRoots();
    this.#roster.start(
      (root) => this.progress?.restoreDirectory(root),
      () =>
        this.looker.runNow([...this.files].every(({ subject }) => goalOf(subject.settings.from))),
    );
    // What changed while it was stopped belongs to the backlog.
    while (this.#recheckResting());
    [this.hasStarted, this.#startTook] = [true, this.world.clock() - startedAt];
    this.progress?.begin(this.#roster.copies.old);
  }

  override finish(): void {
    this.#folders.poll(false, true);
    this.#roster.sweep();
    this.#roster.drafts.finish();
    super.finish();
  }

  override close(): void {
    this.#folders.close();
    super.close();
  }

  protected poll(watchersAreDeaf: boolean): void {
    const [{ members }, now] = [this, this.world.clock()];
    // However short the interval, reading gets most of the time.
    const isReading = this.reads.isBusy || this.looker.isBusy;
    if (this.#polledAt !== undefined || (isReading && now < this.#restUntil)) return;
    this.#polledAt = now;
    this.#folders.poll(this.watches, watchersAreDeaf);
    const isAll = watchersAreDeaf || !this.#folders.areAllWatched;
    const due = isAll ? members : [...this.pool.holders, ...members.linked, ...members.some(SWEEP)];
    for (const { file } of due) this.turns.add(file);
    this.#roster.sweep(isAll ? undefined : SWEEP);
  }

  protected override work(now: number): Step | undefined {
    const path = this.#folders.turns.take(now);
    if (path !== undefined) return this.#folders.look(path), BUSY;
    const aside = this.#roster.asides.rechecks.take(now);
    if (aside) return this.#roster.asides.recheck(aside), BUSY;
    if (this.#recheckResting() || this.#giveWarning(now)) return BUSY;
    if (this.#polledAt !== undefined && this.turns.waiting === 0) {
      this.#restUntil = now + 4 * (now - this.#polledAt);
      this.#polledAt = undefined;
    }
    // At the end, no log is left to appear.
    return super.work(now) ?? (this.isOver && this.#giveWarning(Infinity) ? BUSY : undefined);
  }

  protected override awaitsScan({ path }: Member): boolean {
    return this.#folders.turns.has(parentOf(path));
  }

  protected override stepMember(member: Member): Step {
    const step = super.stepMember(member);
    const [first] = step.records;
    if (first?.kind === "warning" && first.code === "binary") {
      this.#roster.asides.add(member.path).hasWarned = true;
    }
    if (!step.more && member.file.isGone) this.#drop(member);
    return step;
  }

  /** Of several directories, one is enough. */
  #checkRoots(): void {
    const { fs } = this.world;
    const missing = this.#roots.all.flatMap(({ path }) => {
      try {
        if (fs.stat(path).kind === "directory") return fs.readDir(path), [];
      } catch (error) {
        if (isMissing(error)) return { path, error };
        throw error;
      }
      throw fileError("ENOTDIR", `${path} is not a directory`);
    });
    if (missing.length === this.#roots.all.length) throw missing[0].error;
    for (const { path, error } of missing) this.warn(path, "unreadable", messageOf(error));
  }

  #recheckResting(): boolean {
    const { resting } = this.#roster;
    const sleeper = resting.rechecks.take(0);
    if (sleeper) resting.recheck(sleeper);
    return sleeper !== undefined;
  }

  #giveWarning(now: number): boolean {
    // Any look may yet account for the file.
    if (this.looker.isBusy || this.turns.waiting > 0) return false;
    const warn = this.#roster.copies.warnings.take(now);
    warn?.();
    return warn !== undefined;
  }

  #changed(path: string, all: boolean): void {
    const { members } = this;
    const member = all ? undefined : members.get(path);
    this.hint(member?.file);
    if (member) return;
    if (all) {
      for (const { file } of members.inFolder(path)) this.turns.add(file);
      return this.#roster.sweep(path);
    }
    this.#roster.changed(path);
    this.#folders.turns.echo(parentOf(path), this.world.clock());
    for (const { file } of members.ownersOf(path)) this.hint(file);
  }

  #adopt(path: string, settings: Settings, obeysFrom: boolean): Member {
    const roots = this.#roots;
    const shared = this.#shared[parseInt(path)];
    const [member, isRestored] = this.enrol(path, roots.full(path), settings, shared);
    const { file } = member;
    if (!isRestored) file.log?.expectAt(roots.realPathOf(path, true));
    if (!isRestored && obeysFrom) file.start(false);
    else if (!isRestored) file.log?.appear();
    if (this.finishing) file.finish();
    // What its writer has added to the file before, since that was bounded, comes first.
    for (const before of this.finishing && this.hasStarted ? siblingsBefore(member) : []) {
      before.file.finish(), this.wake(before);
    }
    if (isRestored || !obeysFrom || !file.log) this.turns.add(file);
    return member;
  }

  #drop(member: Member): void {
    const { file } = member;
    if (this.progress?.forget(file) === false) {
      return this.turns.addAt(file, this.world.clock() + this.settings.pollInterval);
    }
    this.#roster.remove(member);
    file.reader.close();
    this.forget(file);
  }
}
