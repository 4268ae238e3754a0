import type { FileSystem } from "../host/file_system.ts";
import { baseName, dirName } from "../host/path.ts";
import { isRelated } from "../identify/names/owners.ts";
import type { FollowedFile } from "./followed_file.ts";
import { Watch } from "./watch.ts";

/** Watches the directories of some paths, since a watch on a file dies with the file. */
export class PathWatches {
  readonly #watches = new Map<string, Watch>();
  #files = new Map<string, FollowedFile[]>();

  constructor(
    readonly fs: FileSystem,
    readonly hint: (file: FollowedFile) => void,
    readonly failed: (path: string, message: string) => void,
  ) {}

  /** Starts or mends the watchers that `files` need. Those of `afresh` are started anew. */
  update(files: Iterable<FollowedFile>, afresh: Iterable<FollowedFile>): void {
    const wanted = this.#files = new Map<string, FollowedFile[]>();
    for (const file of files) {
      for (const directory of directoriesOf(file)) {
        if (!wanted.get(directory)?.push(file)) wanted.set(directory, [file]);
      }
    }
    const stale = new Set([...afresh].flatMap(directoriesOf));
    for (const [directory, watch] of this.#watches) {
      if (wanted.has(directory) && !stale.has(directory)) continue;
      watch.stop();
      this.#watches.delete(directory);
    }
    for (const [directory, [{ subject: { path } }]] of wanted) {
      const watch = this.#watches.get(directory) ?? new Watch(
        this.fs,
        directory,
        (name) => this.#changed(directory, name),
        (message) => this.failed(path, message),
      );
      this.#watches.set(directory, watch);
      watch.mend();
    }
  }

  close(): void {
    this.#watches.forEach((watch) => watch.stop());
  }

  #changed(directory: string, name?: string): void {
    const files = this.#files.get(directory) ?? [];
    const namesOf = ({ subject, reader }: FollowedFile) =>
      [subject.path, reader.home].map(baseName);
    // Kubernetes updates a mounted file by swapping the link `..data` beside it.
    if (name === undefined || name.startsWith("..")) return files.forEach(this.hint);
    const named = files.filter((file) => namesOf(file).includes(name));
    const concerned = named.length > 0 ? named : files.filter((file) =>
      // A renamed file that is still being read may have any name.
      file.reader.dueAt < Infinity || file.subject.settings.by === "descriptor" ||
      namesOf(file).some((log) => isRelated(log, name))
    );
    concerned.forEach(this.hint);
  }
}

function directoriesOf({ subject, reader }: FollowedFile): string[] {
  return [...new Set([dirName(subject.path), dirName(reader.home)])];
}
