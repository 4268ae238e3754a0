import { baseName, dirName } from "../host/path.ts";
import type { FollowRecord } from "../records.ts";
import { isRelated } from "../track/names.ts";
import { Feed, type Progress } from "./feed.ts";
import { FollowedFile, type Step } from "./followed_file.ts";
import type { Subject } from "./reader.ts";
import { Watch } from "./watch.ts";

/** Follows one path. It watches directories, since a watch on a file dies with the file. */
export class FileFeed extends Feed {
  readonly #file: FollowedFile;
  readonly #watches = new Map<string, Watch>();
  /** What there has been since the last poll. Records without a hint mean a deaf watcher. */
  #hadHint = false;
  #hadRecords = false;
  #warning?: FollowRecord | "given";

  constructor(subject: Subject, progress?: Progress) {
    super(subject, subject.settings, progress);
    this.#file = new FollowedFile(subject, { isNeeded: progress?.isNeeded });
  }

  protected get files(): FollowedFile[] {
    return [this.#file];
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

  protected poll(): void {
    this.#watch(this.#hadRecords && !this.#hadHint);
    this.#hadRecords = this.#hadHint = false;
    this.turns.add(this.#file);
  }

  protected override stepFile(file: FollowedFile): Step {
    const { home } = file.reader;
    const step = super.stepFile(file);
    const [first] = step.records;
    this.#hadRecords ||= first !== undefined;
    // A directory that was made again may have its old inode, but has lost its watcher.
    if (first?.kind === "appeared" || file.reader.home !== home) {
      this.#watch(true);
      this.hint(file);
    }
    if (typeof this.#warning === "object") {
      step.records.push(this.#warning);
      this.#warning = "given";
    }
    return step;
  }

  #watch(afresh: boolean): void {
    const { fs, path, settings } = this.#file.subject;
    if (settings.watch === "poll" || !fs.watch || this.finishing) return;
    const { home } = this.#file.reader;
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
        (message) => this.#warning ??= { kind: "warning", path, code: "no-watch", message },
      );
      this.#watches.set(directory, watch);
      watch.mend();
    }
  }

  #changed(name?: string): void {
    const { reader, subject } = this.#file;
    const concernsUs = name === undefined || name.startsWith("..") ||
      // A renamed file that is still being read may have any name.
      reader.dueAt < Infinity || this.settings.by === "descriptor" ||
      [subject.path, reader.home].map(baseName).some((log) => name === log || isRelated(log, name));
    if (!concernsUs) return;
    this.#hadHint = true;
    this.hint(this.#file);
  }
}
