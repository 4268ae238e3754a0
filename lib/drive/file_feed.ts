import type { Subject } from "../track/log.ts";
import { Feed, type Progress } from "./feed.ts";
import { FollowedFile, type Step } from "./followed_file.ts";
import { PathWatches } from "./path_watches.ts";

/** Follows one path. */
export class FileFeed extends Feed {
  protected readonly files: FollowedFile[];
  readonly #file: FollowedFile;
  readonly #watches: PathWatches;

  constructor(subject: Subject, progress?: Progress) {
    super(subject, subject.path, subject.settings, progress);
    this.#file = new FollowedFile(subject, this.shared);
    this.files = [this.#file];
    this.#watches = new PathWatches(
      subject.fs,
      (file) => this.hint(file),
      (path, message) => this.warn(path, "no-watch", message),
    );
  }

  /** Until the first time that there is nothing to read, nothing needs waking. */
  protected get headStart(): number {
    return Infinity;
  }

  protected begin(): void {
    this.adviseOn(this.path);
    if (!this.progress?.restore(this.#file)) this.#file.start(this.settings.mustExist);
    this.progress?.begin();
    this.turns.add(this.#file);
  }

  close(): void {
    this.#watches.close();
    this.#file.reader.close();
  }

  protected poll(watchersAreDeaf: boolean): void {
    if (this.watches) this.#watches.update(this.files, watchersAreDeaf ? this.files : []);
    this.turns.add(this.#file);
  }

  protected override stepFile(file: FollowedFile): Step {
    const { home } = file.reader;
    const step = super.stepFile(file);
    // A directory that was made again may have its old inode, but has lost its watcher.
    if (step.records[0]?.kind === "appeared" || file.reader.home !== home) {
      if (this.watches) this.#watches.update(this.files, this.files);
      this.hint(file);
    }
    return step;
  }
}
