import { ECHO_MS, Feed, type Progress } from "../drive/feed.ts";
import { FollowedFile, type Step } from "../drive/followed_file.ts";
import type { Surroundings } from "../drive/log_reader.ts";
import type { World } from "../drive/reader.ts";
import { fileError, unlessMissing } from "../host/errors.ts";
import { baseName, dirName, join } from "../host/path.ts";
import type { Settings } from "../options.ts";
import { isCompressed } from "../track/names.ts";
import { Admission } from "./admission.ts";
import { Folders, parentOf } from "./folders.ts";
import { isLog, Kinship, type Log } from "./kinship.ts";
import { Pool } from "./pool.ts";
import type { Rules } from "./rules.ts";

/** While the watchers work, each poll checks this many of the files that are not open. */
const SWEEP = 500;
/** Files that vanish within this time are searched for together. */
const SEARCH_MS = 5;

/** Follows every selected file below a directory. */
export class TreeFeed extends Feed {
  readonly #root: string;
  readonly #rules: Rules;
  readonly #pool: Pool;
  readonly #folders: Folders;
  readonly #kinship = new Kinship();
  readonly #surroundings: Surroundings;
  /** By folder and name. */
  readonly #files = new Map<string, Map<string, FollowedFile>>();
  /** Their targets' changes are announced under other names, if at all. */
  readonly #linked = new Set<FollowedFile>();
  #sweep: Iterator<FollowedFile> = [].values();
  #stepping?: Log;
  #isCopy = false;
  /** When to look through the folders for files that have vanished. */
  #searchAt = Infinity;
  /** Set during the scan whose files obey `from`. */
  #isFirstScan = false;
  /** Rotated copies with an earlier mtime were there before the first scan. */
  #since = 0;

  constructor(world: World, root: string, rules: Rules, progress?: Progress) {
    const pool = new Pool(world.fs, rules.maxOpenFiles);
    super(world = { fs: pool.fs, clock: world.clock }, rules.settings, progress);
    [this.#root, this.#rules, this.#pool] = [root, rules, pool];
    this.#folders = new Folders(world, root, rules, {
      file: (path, isLinked) => this.#found(path, isLinked),
      changed: (path, all) => this.#changed(path, all),
      warn: (path, code, message) => this.warn(join(root, path), code, message),
    });
    const admission = new Admission(world, this.#kinship, (log) => {
      this.turns.add(log);
      progress?.touch(log);
    });
    this.#surroundings = {
      search: () => {
        this.#searchAt = Math.min(this.#searchAt, world.clock() + SEARCH_MS);
        return 2 * SEARCH_MS;
      },
      isNeeded: progress?.isNeeded,
      confine: (realPath) => this.#folders.relative(realPath) !== undefined,
      isTaken: ({ info, path }) => this.#kinship.isTaken(this.#stepping!, path, info.id),
      admit: (live) => {
        const verdict = admission.judge(this.#stepping!, live);
        if (verdict === "copy") return this.#isCopy = true, Infinity;
        return verdict && "waitUntil" in verdict ? verdict.waitUntil : verdict;
      },
    };
  }

  /** About one turn for each file. A watcher would be flooded with the events of our own opens. */
  protected get headStart(): number {
    return this.turns.waiting / 10;
  }

  protected get files(): Iterable<FollowedFile> {
    return (function* (folders) {
      for (const folder of folders) yield* folder.values();
    })(this.#files.values());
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
    for (const path of saved?.files ?? []) {
      const settings = this.#settingsFor(path);
      if (settings) this.#adopt(path, settings);
    }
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
    this.#folders.poll(this.watches, watchersAreDeaf);
    if (watchersAreDeaf || !this.#folders.areAllWatched) {
      for (const file of this.files) this.turns.add(file);
      return;
    }
    for (const file of [...this.#pool.holders, ...this.#linked]) this.turns.add(file);
    for (let count = 0; count < SWEEP; count++) {
      const { done, value } = this.#sweep.next();
      if (!done) this.turns.add(value);
      else if (count > 0) break;
      else this.#sweep = this.files[Symbol.iterator]();
    }
  }

  /** New names come first: a file that was renamed must be found before it is missed. */
  protected override work(now: number): Step | undefined {
    if (now >= this.#searchAt) {
      this.#searchAt = Infinity;
      this.#folders.poll(this.watches, false);
    }
    const path = this.#folders.turns.take(now);
    if (path === undefined) return super.work(now);
    this.#folders.look(path);
    return { records: [], more: true };
  }

  protected override stepFile(file: FollowedFile): Step {
    let step: Step = { records: [], more: true };
    if (this.#pool.isFullFor(file)) return this.turns.add(file), step;
    [this.#stepping, this.#isCopy] = [file as Log, false];
    this.#pool.run(file, () => (step = super.stepFile(file)).more);
    this.#kinship.update(file);
    const isGone = !step.more && file.reader.isGone && !file.isFailing && file.dueAt === Infinity &&
      !unlessMissing(() => this.world.fs.lstat(file.subject.path));
    if (this.#isCopy || isGone) this.#drop(file);
    return step;
  }

  #changed(path: string, all: boolean): void {
    this.hint();
    if (all) return this.#files.get(path)?.forEach((file) => this.turns.add(file));
    const file = this.#files.get(parentOf(path))?.get(baseName(path));
    if (file) return this.hint(file);
    this.#folders.turns.add(path);
    this.#folders.turns.addAt(parentOf(path), this.world.clock() + ECHO_MS);
    for (const log of this.#kinship.relativesOf(join(this.#root, path))) this.hint(log);
  }

  #found(path: string, isLinked: boolean): void {
    const name = baseName(path);
    const known = this.#files.get(parentOf(path))?.get(name);
    if (known) return void (isLinked && this.#linked.add(known));
    const { fs } = this.world;
    const full = join(this.#root, path);
    const settings = this.#rules.settingsFor(path);
    const isGarbage = isCompressed(name) && settings?.strategy !== "bytes";
    if (!settings || isGarbage || this.#kinship.ownerOf(full) || this.#isCheckpoint(full)) {
      if (this.#isFirstScan && (isCompressed(name) || /\d$/.test(name))) {
        this.#since = Math.max(this.#since, fs.lstat(full).mtime + 1);
      }
      return;
    }
    if (isLinked && settings.strategy !== "replace") {
      // A file that is followed under its real name is not followed through a link as well.
      const real = unlessMissing(() => this.#folders.relative(fs.realPath(full)));
      if (real && this.#settingsFor(real)) return;
    }
    const file = this.#adopt(path, settings);
    if (isLinked) this.#linked.add(file);
  }

  /** Like the rules' own, for a path that no scan has led to. */
  #settingsFor(path: string): Settings | undefined {
    const { recursive, excludes, settingsFor } = this.#rules;
    for (let part = path; part !== ""; part = parentOf(part)) {
      if (excludes(part) || (part !== path && (!recursive || baseName(part).startsWith("..")))) {
        return;
      }
    }
    return settingsFor(path);
  }

  #isCheckpoint(path: string): boolean {
    const checkpoint = this.progress?.path;
    if (!checkpoint || !baseName(path).startsWith(baseName(checkpoint))) return false;
    const { fs } = this.world;
    return /^(\.tmp|\.lock-.*)?$/.test(baseName(path).slice(baseName(checkpoint).length)) &&
      fs.stat(dirName(path)).id === unlessMissing(() => fs.stat(dirName(checkpoint)))?.id;
  }

  #adopt(path: string, settings: Settings): FollowedFile {
    const { fs, clock } = this.world;
    const file = new FollowedFile(
      { fs, clock, path: join(this.#root, path), settings },
      this.#surroundings,
    );
    const folder = this.#files.get(parentOf(path)) ?? new Map();
    this.#files.set(parentOf(path), folder.set(baseName(path), file));
    if (this.progress?.restore(file)) {
      // It goes on where it was left.
    } else if (this.#isFirstScan) {
      this.#stepping = file as Log;
      this.#pool.run(file, () => (file.start(false), false));
    } else if (isLog(file)) file.reader.history.since = this.#since;
    if (this.finishing) file.finish();
    this.#kinship.update(file);
    this.turns.add(file);
    return file;
  }

  #drop(file: FollowedFile): void {
    if (this.progress?.forget(file) === false) return;
    const path = file.subject.path.slice(join(this.#root, "-").length - 1);
    const folder = this.#files.get(parentOf(path))!;
    if (folder.delete(baseName(path)) && folder.size === 0) this.#files.delete(parentOf(path));
    file.reader.close();
    this.#kinship.remove(file);
    this.#linked.delete(file);
    this.waiting.delete(file);
    this.turns.remove(file);
  }
}
