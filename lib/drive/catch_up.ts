import type { FollowedFile, Step } from "./followed_file.ts";

/** Tells when what was there at the start has been delivered, however fast more is written. */
export class CatchUp {
  /** For each file that is behind: how many bytes it must have read, and what a plugin held then. */
  readonly #behind = new Map<FollowedFile, { goal?: number; held?: object }>();

  #caughtUp: string[] = [];

  /** `path` is that of the whole. Without it, each file is announced by itself, and has its turn. */
  constructor(files: Iterable<FollowedFile>, readonly path?: string) {
    for (const file of files) this.#behind.set(file, {});
    if (this.isDelivered && path !== undefined) this.#caughtUp.push(path);
  }

  get isDelivered(): boolean {
    return this.#behind.size === 0;
  }

  /** The one file that may be read, if they go in turn. */
  get turn(): FollowedFile | undefined {
    return this.path === undefined ? this.#behind.keys().next().value : undefined;
  }

  /** The paths that have caught up since the last call. */
  takeCaughtUp(): string[] {
    return this.#caughtUp.splice(0);
  }

  stepped(file: FollowedFile, { more }: Step): void {
    const [entry, { reader, log }] = [this.#behind.get(file), file];
    if (!entry || reader.isWaiting) return;
    const isRead = log
      ? !more || log.bytesRead >= (entry.goal ??= log.bytesRead + log.bytesBehind())
      : !("isBehind" in reader && reader.isBehind);
    if (!isRead) return;
    const [held] = file.pipeline?.held ?? [];
    if (!held || this.path === undefined || held !== (entry.held ??= held)) this.forget(file);
  }

  forget(file: FollowedFile): void {
    if (!this.#behind.delete(file)) return;
    if (this.path === undefined || this.isDelivered) {
      this.#caughtUp.push(this.path ?? file.subject.path);
    }
  }
}
