import { baseName, dirName } from "../host/path.ts";
import { isRelated } from "../identify/names.ts";
import type { Subject } from "../track/log.ts";
import { Feed, type Progress } from "./feed.ts";
import { FollowedFile, type Step } from "./followed_file.ts";
import { Watch } from "./watch.ts";

/** Follows one path. It watches directories, since a watch on a file dies with the file. */
export class FileFeed extends Feed {
  protected readonly files: FollowedFile[];
  readonly #file: FollowedFile;
  readonly #watches = new Map<string, Watch>();

  constructor(subject: Subject, progress?: Progress) {
    super(subject, subject.settings, progress);
    this.#file = new FollowedFile(subject, { isNeeded: progress?.isNeeded });
    this.files = [this.#file];
  }

  /** Until the first time that there is nothing to read, nothing needs waking. */
  protected get headStart(): number {
    return Infinity;
  }

  start(): void {
    if (!this.progress?.restore(this.#file)) this.#file.start(this.settings.mustExist);
    this.progress?.begin();
    this.turns.add(this.#file);
  }

  close(): void {
    this.#watches.forEach((watch) => watch.stop());
    this.#file.reader.close();
  }

  protected poll(watchersAreDeaf: boolean): void {
    this.#watch(watchersAreDeaf);
    this.turns.add(this.#file);
  }

  protected override stepFile(file: FollowedFile): Step {
    const { home } = file.reader;
    const step = super.stepFile(file);
    // A directory that was made again may have its old inode, but has lost its watcher.
    if (step.records[0]?.kind === "appeared" || file.reader.home !== home) {
      this.#watch(true);
      this.hint(file);
    }
    return step;
  }

  #watch(afresh: boolean): void {
    if (!this.watches) return;
    const { subject: { fs, path }, reader: { home } } = this.#file;
    const wanted = new Set([dirName(path), dirName(home)]);
    for (const [directory, watch] of this.#watches) {
      if (wanted.has(directory) && !afresh) continue;
      watch.stop();
      this.#watches.delete(directory);
    }
    for (const directory of wanted) {
      const watch = this.#watches.get(directory) ?? new Watch(
        fs,
        directory,
        (name) => this.#changed(name),
        (message) => this.warn(path, "no-watch", message),
      );
      this.#watches.set(directory, watch);
      watch.mend();
    }
  }

  #changed(name?: string): void {
    const { reader, subject } = this.#file;
    // Kubernetes updates a mounted file by swapping the link `..data` beside it.
    const concernsUs = name === undefined || name.startsWith("..") ||
      // A renamed file that is still being read may have any name.
      reader.dueAt < Infinity || this.settings.by === "descriptor" ||
      [subject.path, reader.home].map(baseName).some((log) => name === log || isRelated(log, name));
    if (concernsUs) this.hint(this.#file);
  }
}
