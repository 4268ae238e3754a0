import { isSettled, stampOf } from "../host/stamp.ts";
import type { File } from "../identify/facts.ts";

/** What a look has read of a log's files, so that the next reads only those that have changed. */
export class Memory {
  readonly #files = new Map<string, File>();

  /** They were read between two times of day. */
  constructor(files: readonly File[], from: number, until: number) {
    for (const { path, info, surface, opening, lead, content } of files) {
      const isForbidden = surface?.mark && !surface.print;
      if (!surface || isForbidden || !isSettled(info, from, until)) continue;
      this.#files.set(info.id, { path, info, surface, opening, lead, content });
    }
  }

  recall(file: File): void {
    const known = this.#files.get(file.info.id);
    if (!known) return;
    const { path, info, surface, opening, lead, content } = known;
    // A compressed file is costly to read, and a rename changes nothing but its ctime.
    const isRenamed = content?.print && path !== file.path &&
      info.birthtime === file.info.birthtime;
    const stamp = stampOf(isRenamed ? { ...file.info, ctime: info.ctime } : file.info);
    if (stamp === stampOf(info)) Object.assign(file, { surface, opening, lead, content });
  }
}
