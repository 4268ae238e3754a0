import { ECHO_MS, Feed, type Progress } from "../drive/feed.ts";
import { FollowedFile, type Step } from "../drive/followed_file.ts";
import type { Surroundings } from "../drive/log_reader.ts";
import type { World } from "../drive/reader.ts";
import { fileError } from "../host/errors.ts";
import { join } from "../host/path.ts";
import type { Settings } from "../options.ts";
import { isCompressed } from "../track/names.ts";
import { Admission } from "./admission.ts";
import { Folders, parentOf } from "./folders.ts";
import { isLog, Kinship, type Log } from "./kinship.ts";
import { Members } from "./members.ts";
import { Pool } from "./pool.ts";
import type { Rules } from "./rules.ts";
import { Selector } from "./selector.ts";

/** While the watchers work, each poll checks this many of the files that are not open. */
const SWEEP = 200;
/** Files that vanish within this time are searched for together. */
const SEARCH_MS = 5;

/** Follows every selected file below a directory. */
export class TreeFeed extends Feed {
  protected readonly files = new Members();
  readonly #root: string;
  readonly #pool: Pool;
  readonly #folders: Folders;
  readonly #kinship = new Kinship();
  readonly #selector: Selector;
  readonly #admission: Admission;
  readonly #surroundings: Surroundings;
  /** When to look through the folders for files that have vanished. */
  #searchAt = Infinity;
  #searchedAt = -Infinity;
  /** Files that have not had a turn yet, and may turn out to be vanished ones. */
  readonly #newcomers = new Set<FollowedFile>();
  /** Set during the scan whose files obey `from`. */
  #isFirstScan = false;
  /** Rotated copies with an earlier mtime were there before the first scan. */
  #since = 0;

  constructor(host: World, root: string, rules: Rules, progress?: Progress) {
    const pool = new Pool(host.fs, rules.maxOpenFiles);
    const world = { fs: pool.fs, clock: host.clock };
    super(world, rules.settings, progress);
    [this.#root, this.#pool] = [root, pool];
    this.#folders = new Folders(world, root, rules, {
      file: (path, isLinked) => this.#found(path, isLinked),
      changed: (path, all) => this.#changed(path, all),
      warn: (path, code, message) => this.warn(join(root, path), code, message),
    });
    this.#selector = new Selector(this.#folders, this.#kinship, progress?.path);
    this.#admission = new Admission(world, this.#kinship, (log) => {
      this.turns.add(log);
      progress?.touch(log);
    });
    // One object serves all files: whichever asks is the one that the pool is running.
    this.#surroundings = {
      isNeeded: progress?.isNeeded,
      confine: (realPath) => this.#folders.relative(realPath) !== undefined,
      isTaken: ({ info, path }) => this.#kinship.isTaken(pool.current as Log, path, info.id),
      admit: (live) => this.#admission.judge(pool.current as Log, live),
      isSearching: (time) => {
        if (time >= this.#searchedAt) this.#searchAt = Math.min(this.#searchAt, time + SEARCH_MS);
        return time >= this.#searchedAt || this.#newcomers.size > 0;
      },
    };
  }

  /** About one turn for each file. A watcher would be flooded with the events of our own opens. */
  protected get headStart(): number {
    return this.turns.waiting / 5;
  }

  override get dueAt(): number {
    return Math.min(super.dueAt, this.#folders.turns.dueAt, this.#searchAt);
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
    this.#since = saved?.since ?? 0;
    for (const path of saved?.files ?? []) this.#adopt(path, this.#selector.byRules(path));
    this.#isFirstScan = !saved;
    for (let path; (path = this.#folders.turns.take(0)) !== undefined;) this.#folders.look(path);
    this.#isFirstScan = false;
    this.progress?.begin(this.#since);
  }

  override finish(): void {
    this.#folders.poll(false, true);
    super.finish();
  }

  close(): void {
    this.#folders.close();
    for (const file of this.files) file.reader.close();
  }

  protected poll(watchersAreDeaf: boolean): void {
    const { files } = this;
    this.#folders.poll(this.watches, watchersAreDeaf);
    const due = watchersAreDeaf || !this.#folders.areAllWatched
      ? files
      : [...this.#pool.holders, ...files.linked, ...files.some(SWEEP)];
    for (const file of due) this.turns.add(file);
  }

  /** New names come first: a file that was renamed must be found before it is missed. */
  protected override work(now: number): Step | undefined {
    if (now >= this.#searchAt) {
      [this.#searchAt, this.#searchedAt] = [Infinity, now];
      this.#folders.poll(this.watches, false);
    }
    const path = this.#folders.turns.take(now);
    if (path === undefined) return super.work(now);
    this.#folders.look(path);
    return { records: [], more: true };
  }

  protected override stepFile(file: FollowedFile): Step {
    if (this.#pool.isFullFor(file)) {
      this.turns.add(file);
      return { records: [], more: true };
    }
    const step = this.#pool.run(file, () => super.stepFile(file));
    this.#kinship.update(file);
    this.#newcomers.delete(file);
    if (this.#admission.isCopy(file) || (!step.more && file.isGone)) this.#drop(file);
    return step;
  }

  #changed(path: string, all: boolean): void {
    const file = all ? undefined : this.files.get(path);
    this.hint(file);
    for (const each of all ? this.files.inFolder(path) : []) this.turns.add(each);
    if (all || file) return;
    this.#folders.turns.add(path);
    this.#folders.turns.addAt(parentOf(path), this.world.clock() + ECHO_MS);
    for (const log of this.#kinship.relativesOf(join(this.#root, path))) this.hint(log);
  }

  #found(path: string, isLinked: boolean): void {
    const file = this.files.get(path) ??
      this.#adopt(path, this.#selector.settingsFor(path, isLinked));
    if (file && isLinked) this.files.linked.add(file);
    if (!file && this.#isFirstScan && (isCompressed(path) || /\d$/.test(path))) {
      this.#since = Math.max(this.#since, this.world.fs.lstat(join(this.#root, path)).mtime + 1);
    }
  }

  #adopt(path: string, settings: Settings | undefined): FollowedFile | undefined {
    if (!settings) return;
    const { fs, clock } = this.world;
    const file = new FollowedFile(
      { fs, clock, path: join(this.#root, path), settings },
      this.#surroundings,
    );
    this.files.add(path, file);
    const isRestored = this.progress?.restore(file);
    if (!isRestored && this.#isFirstScan) this.#pool.run(file, () => file.start(false));
    else if (!isRestored && isLog(file)) file.reader.history.since = this.#since;
    if (!isRestored && !this.#isFirstScan) this.#newcomers.add(file);
    if (this.finishing) file.finish();
    this.#kinship.update(file);
    this.turns.add(file);
    return file;
  }

  #drop(file: FollowedFile): void {
    if (this.progress?.forget(file) === false) return;
    this.files.delete(file.subject.path.slice(join(this.#root, "-").length - 1));
    file.reader.close();
    this.#kinship.remove(file);
    this.waiting.delete(file);
    this.turns.remove(file);
  }
}
