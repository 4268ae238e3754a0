import type { FollowedFile, Step } from "./followed_file.ts";

/** Tells when what was there at the start has been delivered, however fast more is written. */
export class Backlog {
  /** For each file that is behind: how many bytes it must have read, and what a plugin held then. */
  readonly #behind = new Map<FollowedFile, { goal?: number; held?: object }>();

  constructor(files: Iterable<FollowedFile>) {
    for (const file of files) this.#behind.set(file, {});
  }

  get isDelivered(): boolean {
    return this.#behind.size === 0;
  }

  stepped(file: FollowedFile, { more }: Step): void {
    const [entry, { reader, log }] = [this.#behind.get(file), file];
    if (!entry || reader.isWaiting) return;
    const isRead = log
      ? !more || log.bytesRead >= (entry.goal ??= log.bytesRead + log.bytesBehind())
      : !("isBehind" in reader && reader.isBehind);
    if (!isRead) return;
    const [held] = file.pipeline?.held ?? [];
    if (!held || held !== (entry.held ??= held)) this.forget(file);
  }

  forget(file: FollowedFile): void {
    this.#behind.delete(file);
  }
}
