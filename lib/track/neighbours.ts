import type { Clock } from "../host/clock.ts";
import { isForbidden, unlessMissing } from "../host/errors.ts";
import type { FileSystem } from "../host/file_system.ts";
import { baseName, dirName, join } from "../host/path.ts";
import { Candidate } from "./candidate.ts";
import { expandGlob } from "./glob.ts";
import { namesIn } from "./listings.ts";
import { compareNames, counterOf, isRelated, isUnmistakable, schemeOf, stemOf } from "./names.ts";

/** Lists the files in which a log's rotated generations may be. */
export class Neighbours {
  /** The error, if the last listing was not allowed. */
  forbidden?: unknown;

  constructor(
    readonly fs: FileSystem,
    readonly clock: Clock,
    readonly rotated: string | false | undefined,
  ) {}

  /** The regular files at and around `home` other than `live`, oldest first. A link is never a rotated copy. */
  around(home: string, live?: string): Candidate[] {
    if (this.rotated === false) return [];
    const log = baseName(home);
    const found: Candidate[] = [];
    for (const [path, matchesGlob] of this.#paths(home)) {
      const info = path === live ? undefined : this.#ifAllowed(() => this.fs.lstat(path));
      if (info?.kind !== "file") continue;
      const name = baseName(path);
      found.push(Object.assign(new Candidate(this.fs, path, info), {
        unmistakable: isUnmistakable(log, name) || (matchesGlob && isRelated(log, name)),
        scheme: schemeOf(log, name),
        counter: counterOf(log, name),
      }));
    }
    return found.sort((a, b) =>
      a.info.mtime - b.info.mtime || compareNames(log, baseName(a.path), baseName(b.path))
    );
  }

  /** Each path, and whether the `rotated` glob matches it. */
  #paths(home: string): Map<string, boolean> {
    const [directory, log] = [dirName(home), baseName(home)];
    const { fs, rotated } = this;
    this.forbidden = undefined;
    const paths = new Map<string, boolean>();
    for (
      const name of this.#ifAllowed(() => namesIn(fs, this.clock, directory, stemOf(log))) ?? []
    ) {
      if (name === log || isRelated(log, name)) paths.set(join(directory, name), false);
    }
    for (
      const path of (rotated && this.#ifAllowed(() => expandGlob(fs, directory, rotated))) || []
    ) {
      paths.set(path, path !== home);
    }
    return paths;
  }

  #ifAllowed<T>(call: () => T): T | undefined {
    try {
      return unlessMissing(call);
    } catch (error) {
      if (!isForbidden(error)) throw error;
      this.forbidden = error;
    }
  }
}

/** Equal for two listings if every name still belongs to the same file. */
export function signatureOf(candidates: Candidate[]): string {
  return candidates.map(({ path, info }) => `${info.id} ${path}`).sort().join("\0");
}
