import { ECHO_MS, Feed, type Progress } from "../drive/feed.ts";
import { FollowedFile, type Step } from "../drive/followed_file.ts";
import { fileError } from "../host/errors.ts";
import { baseName, dirName, join } from "../host/path.ts";
import type { World } from "../host/world.ts";
import type { Settings } from "../options.ts";
import type { Bounds } from "../track/live_path.ts";
import type { Setting } from "../track/log.ts";
import { Looker } from "../track/looker.ts";
import { Folders, parentOf } from "./folders.ts";
import { Member, type Members } from "./members.ts";
import { Pool } from "./pool.ts";
import { Reads } from "./reads.ts";
import { Relations } from "./relations.ts";
import { Roster } from "./roster.ts";
import type { Rules } from "./rules.ts";
import { Selector } from "./selector.ts";

/** While the watchers work, each poll checks this many of the files that are not open. */
const SWEEP = 200;
const BUSY: Step = { records: [], more: true };

/** Follows every selected file below a directory. */
export class TreeFeed extends Feed {
  readonly #root: string;
  readonly #pool: Pool<Member>;
  readonly #folders: Folders;
  readonly #roster: Roster;
  readonly #members: Members;
  readonly #looker: Looker;
  readonly #reads: Reads;
  readonly #setting: Setting;
  #hasStarted = false;
  #isLookNext = true;
  #lookAt = Infinity;
  /** When the poll began whose turns are still being taken, and when the next may. */
  #polledAt?: number;
  #restUntil = 0;

  constructor(host: World, root: string, rules: Rules, progress?: Progress) {
    const pool = new Pool<Member>(host.fs, rules.maxOpenFiles, ({ file }) => {
      if (file.log?.park()) this.turns.add(file);
    });
    const world = { ...host, fs: pool.fileSystem() };
    super(world, rules.settings, progress);
    const folders = new Folders(world, root, rules, {
      file: (path, isLinked) => roster.found(path, isLinked),
      changed: (path, all) => this.#changed(path, all),
      stirred: (path, isGone) => {
        if (this.#hasStarted) relations.stirred.add(path);
        if (isGone) looker.listings.forget(folders.realPathOf(path, true));
      },
      warn: (path, code, message) => this.warn(join(root, path), code, message),
    });
    const wake = ({ file }: Member, at?: number) =>
      at ? this.turns.addAt(file, at) : this.turns.add(file);
    const roster: Roster = new Roster(folders, new Selector(folders, progress?.path), {
      adopt: (path, settings, obeysFrom) => this.#adopt(path, settings, obeysFrom),
      wake,
      warn: (path, code, message) => this.warn(path, code, message),
    });
    const poll = () => folders.poll(this.watches, false);
    const relations = new Relations(roster, pool, poll, () => looker.hasRequests);
    const looker: Looker = new Looker(world, relations);
    looker.onLooked = (log) => this.#looked(roster.members.of(log)!);
    const bounds: Bounds = {
      contains: (realPath) => folders.relative(realPath) !== undefined,
      resolve: (path, info) => folders.resolve(path.slice(join(root, "-").length - 1), info),
    };
    [this.#root, this.#pool, this.#folders, this.#looker] = [root, pool, folders, looker];
    [this.#roster, this.#members, this.#reads] = [roster, roster.members, new Reads(world, wake)];
    this.#setting = { looker, bounds, isNeeded: progress?.isNeeded };
  }

  protected get files(): Iterable<FollowedFile> {
    return this.#members.files();
  }

  /** About one turn for each file. A watcher would be flooded with the events of our own opens. */
  protected get headStart(): number {
    return [...this.#members].length / 5;
  }

  override get dueAt(): number {
    return Math.min(super.dueAt, this.#folders.turns.dueAt, this.#lookAt);
  }

  override get isOver(): boolean {
    return super.isOver && !this.#looker.isBusy;
  }

  start(): void {
    const { fs } = this.world;
    if (this.settings.mustExist) {
      if (fs.stat(this.#root).kind !== "directory") {
        throw fileError("ENOTDIR", `${this.#root} is not a directory`);
      }
      fs.readDir(this.#root);
    }
    const saved = this.progress?.restoreDirectory(this.#root);
    if (saved) this.#roster.resume(saved.old, saved.files);
    else this.#roster.start(() => this.#looker.runNow());
    this.#hasStarted = true;
    this.progress?.begin(this.#roster.old);
  }

  override finish(): void {
    this.#folders.poll(false, true);
    this.#roster.sweep();
    super.finish();
  }

  close(): void {
    this.#folders.close();
    this.#looker.close();
    for (const file of this.files) file.reader.close();
  }

  protected poll(watchersAreDeaf: boolean): void {
    const [members, now] = [this.#members, this.world.clock()];
    // However short the interval, reading gets most of the time.
    const isReading = this.#reads.isBusy || this.#looker.isBusy;
    if (this.#polledAt !== undefined || (isReading && now < this.#restUntil)) return;
    this.#polledAt = now;
    this.#folders.poll(this.watches, watchersAreDeaf);
    const isAll = watchersAreDeaf || !this.#folders.areAllWatched;
    const due = isAll
      ? members
      : [...this.#pool.holders, ...members.linked, ...members.some(SWEEP)];
    for (const { file } of due) this.turns.add(file);
    this.#roster.sweep(isAll ? undefined : SWEEP);
  }

  /** All that has changed is noticed first, so that one look serves it and the oldest is read first. */
  protected override work(now: number): Step | undefined {
    const path = this.#folders.turns.take(now);
    if (path !== undefined) return this.#folders.look(path), BUSY;
    const aside = this.#roster.rechecks.take(now);
    if (aside) return this.#roster.recheck(aside), BUSY;
    const file = this.turns.take(now);
    if (file) return this.#notice(this.#members.of(file)!);
    if (this.#polledAt !== undefined) this.#restUntil = now + 4 * (now - this.#polledAt);
    this.#polledAt = undefined;
    this.#isLookNext = !this.#isLookNext;
    const step = this.#isLookNext
      ? this.#look(now) ?? this.#read()
      : this.#read() ?? this.#look(now);
    return step ?? (this.turns.waiting > 0 ? BUSY : undefined);
  }

  #changed(path: string, all: boolean): void {
    const members = this.#members;
    const member = all ? undefined : members.get(path);
    this.hint(member?.file);
    if (member) return;
    if (all) {
      for (const { file } of members.inFolder(path)) this.turns.add(file);
      return this.#roster.sweep(path);
    }
    this.#roster.changed(path);
    this.#folders.turns.addAt(parentOf(path), this.world.clock() + ECHO_MS);
    for (const { file } of members.ownersOf(path)) this.hint(file);
  }

  #notice(member: Member): Step {
    const { file, file: { log } } = member;
    if (!log) return this.#step(member);
    log.notice();
    if (log.skipsTurn() && file.dueAt === Infinity && !this.finishing) return BUSY;
    if (!member.series.has(member)) this.#reads.wakeSiblings(member);
    this.#queue(member);
    return BUSY;
  }

  #look(now: number): Step | undefined {
    const state = this.#looker.step();
    this.#lookAt = state === "waiting" ? now + 1 : Infinity;
    if (state === "busy") return BUSY;
  }

  #looked(member: Member): void {
    const { path, movedFrom } = member.file.log!.lookout;
    if (movedFrom && dirName(movedFrom) === dirName(path.path)) {
      this.#members.joinSeries(member, baseName(movedFrom)).forEach((each) => this.#queue(each));
    }
    this.#members.update(member);
    this.progress?.touch(member.file);
    if (this.#hasStarted) this.#reads.wakeSiblings(member);
    this.#queue(member);
  }

  #queue(member: Member): void {
    this.#reads.add(member);
    if (this.finishing) this.waiting.add(member.file);
  }

  #read(): Step | undefined {
    const reads = this.#reads;
    const member = reads.take(this.finishing);
    if (!member) return;
    if (this.#pool.isFullFor(member, (other) => reads.isNext(other))) {
      return reads.putBack(member), BUSY;
    }
    const step = this.#step(member);
    reads.done(member, step);
    return step;
  }

  #step(member: Member): Step {
    const { file, path } = member;
    const step = this.stepFile(file);
    const { records, more } = step;
    this.#pool.used(member, { busy: more, hadData: records.length > 0 });
    const [first] = records;
    if (first?.kind === "warning" && first.code === "binary") this.#roster.noteWarning(path);
    if (more && !file.log) this.turns.add(file);
    if (!more && file.isGone) this.#drop(member);
    return step;
  }

  #adopt(path: string, settings: Settings, obeysFrom: boolean): Member {
    const member = new Member(path);
    const fs = this.#pool.fileSystem(member);
    const subject = { ...this.world, fs, path: join(this.#root, path), settings };
    const file = member.file = new FollowedFile(subject, this.#setting);
    const isRestored = this.progress?.restore(file);
    this.#members.add(member);
    if (!isRestored && obeysFrom) file.start(false);
    else if (!isRestored) file.log?.appear(this.#folders.realPathOf(path, true));
    if (this.finishing) file.finish();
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
    this.waiting.delete(file);
    this.turns.remove(file);
  }
}
