import { unlessMissing } from "../host/errors.ts";
import type { FileSystem } from "../host/file_system.ts";
import { baseName, below, join, joinWithSlash } from "../host/path.ts";
import { isDatedFolder } from "../identify/names/dates.ts";
import { isStagingFolder } from "../identify/names/suffixes.ts";
import type { Settings } from "../options.ts";
import type { Rules } from "./rules.ts";

/** A watched directory. */
export interface Root {
  path: string;
  rules: Rules;
}

/**
 * The watched directories of one follower. A path of the tree starts with the number of its root:
 * `0` is the first directory itself, and `0/app.log` a file in it.
 */
export class Roots {
  readonly #reals: (string | undefined)[] = [];

  constructor(readonly fs: FileSystem, readonly all: readonly Root[]) {}

  get paths(): string[] {
    return this.all.map((_, index) => String(index));
  }

  of(path: string): Root {
    return this.all[parseInt(path)];
  }

  /** The path as a user sees it. */
  full(path: string): string {
    return join(this.of(path).path, restOf(path));
  }

  settingsFor(path: string): Settings | undefined {
    return this.of(path).rules.settingsFor(restOf(path));
  }

  excludes(path: string): boolean {
    return this.of(path).rules.excludes(restOf(path));
  }

  enters(folder: string): boolean {
    return !isStagingFolder(baseName(folder)) && this.of(folder).rules.enters(restOf(folder));
  }

  names(path: string): boolean {
    return this.of(path).rules.names?.(restOf(path)) ?? false;
  }

  /** Where a path of the tree really lies, unless a link is on the way. A guess reads nothing. */
  realPathOf(path: string, isGuess = false): string {
    const [index, root] = [parseInt(path), this.of(path).path];
    if (!isGuess) this.#reals[index] ??= unlessMissing(() => this.fs.realPath(root));
    return join(this.#reals[index] ?? root, restOf(path));
  }

  /** The path of the tree that a real path is, by where the roots were last found. */
  known(realPath: string): string | undefined {
    let [best, shortest]: [string | undefined, number] = [undefined, Infinity];
    for (let index = 0; index < this.all.length; index++) {
      const rest = below(this.realPathOf(String(index)), realPath);
      if (rest === undefined || rest.length >= shortest) continue;
      [best, shortest] = [joinWithSlash(String(index), rest), rest.length];
    }
    return best;
  }

  /** Like `known`, though a root may be a link that has moved. */
  relative(realPath: string): string | undefined {
    return this.known(realPath) ?? (this.#reals.fill(undefined), this.known(realPath));
  }

  forget(root: string): void {
    this.#reals[parseInt(root)] = undefined;
  }
}

export function isRoot(path: string): boolean {
  return !path.includes("/");
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

/** Where the log may lie whose copy this is: beside it, a folder up, or above its dated folders. */
export function homesOf(path: string): string[] {
  const homes = [parentOf(path)];
  while (isDatedFolder(homes.at(-1)!)) homes.push(parentOf(homes.at(-1)!));
  return [...homes, parentOf(homes.at(-1)!)].filter((home, index) => home || index === 0);
}

function restOf(path: string): string {
  return isRoot(path) ? "" : path.slice(path.indexOf("/") + 1);
}
