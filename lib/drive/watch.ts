import { isMissing, lacksFlag, messageOf } from "../host/errors.ts";
import type { FileSystem } from "../host/file_system.ts";

/** Keeps a watcher on one directory for as long as that can be done. Polling covers the rest. */
export class Watch {
  #stop?: () => void;
  #id?: string;

  /** `failed` is told of trouble that the user can do something about. */
  constructor(
    readonly fs: FileSystem,
    readonly directory: string,
    readonly changed: (name?: string) => void,
    readonly failed: (message: string) => void,
    readonly root?: string,
  ) {}

  get isActive(): boolean {
    return this.#stop !== undefined;
  }

  /** Starts watching, unless the directory that the path names now is being watched already. */
  mend(): void {
    const { fs, directory, changed, root } = this;
    try {
      // Resolving comes first because it is the one call that never prompts for permission.
      // Below a root there is no need, and in a deep tree it takes long.
      const { id } = fs.stat(root && root !== directory ? directory : fs.realPath(directory));
      if (this.#stop && id === this.#id) return;
      this.stop();
      this.#id = id;
      this.#stop = fs.watch?.(directory, { changed, failed: (error) => this.#fail(error) }, root);
    } catch (error) {
      this.#fail(error);
    }
  }

  stop(): void {
    this.#stop?.();
    this.#stop = undefined;
  }

  #fail(error: unknown): void {
    this.stop();
    if (isMissing(error) || lacksFlag(error)) return;
    this.failed(`cannot watch ${this.directory}, so it is polled: ${messageOf(error)}`);
  }
}
