import { unlessMissing } from "../host/errors.ts";
import { awaitedTargetOf } from "../host/links.ts";
import { baseName, dirName, folded, joinWithSlash } from "../host/path.ts";
import { seriesOf } from "../identify/names/shapes.ts";
import { isPackedName } from "../identify/names/suffixes.ts";
import type { Settings } from "../options.ts";
import type { Folders } from "./folders.ts";
import { isRoot, parentOf } from "./roots.ts";

/** Says which of the files that are found may be followed. A look may still find one to be a copy. */
export class Selector {
  constructor(readonly folders: Folders, readonly checkpoint?: string) {}

  settingsFor(path: string, isLinked: boolean): Settings | undefined {
    const { roots, world: { fs } } = this.folders;
    const full = roots.full(path);
    const settings = roots.settingsFor(path);
    if (!settings || this.#isCheckpoint(full)) return;
    if (!isLinked || settings.strategy === "replace") return settings;
    const resolve = () => unlessMissing(() => fs.realPath(full));
    let real = resolve();
    // A link that is being made again will be found once it is there.
    if (!real && !unlessMissing(() => fs.lstat(full))) return;
    real ??= resolve() ?? awaitedTargetOf(fs, full);
    // A file that is followed under its real name is not followed through a link as well.
    const target = real && roots.relative(real);
    return target && this.byRules(target) ? undefined : settings;
  }

  /** What the rules say of a path that no scan has led to. */
  byRules(path: string): Settings | undefined {
    const { roots } = this.folders;
    let part = path;
    // A folder that has been entered has passed the rules.
    for (; !isRoot(part) && (part === path || !this.folders.has(part)); part = parentOf(part)) {
      if (roots.excludes(part) || (part !== path && !roots.enters(part))) return;
    }
    return roots.settingsFor(path);
  }

  /** Whether a file with these settings is not followed as it is, and may be a copy of some log. */
  isCopyLike(path: string, settings: Settings | undefined): boolean {
    if (isPackedName(path)) return settings?.strategy !== "bytes";
    const name = baseName(path);
    if (settings || !/\d/.test(name)) return false;
    return /\d$/.test(name) ||
      this.byRules(joinWithSlash(parentOf(path), seriesOf(name))) !== undefined;
  }

  /** The checkpoint itself, its next version, its journal or its lock. */
  #isCheckpoint(path: string): boolean {
    const { checkpoint, folders: { world: { fs } } } = this;
    if (!checkpoint || !folded(baseName(path)).startsWith(folded(baseName(checkpoint)))) {
      return false;
    }
    return /^(\.tmp|\.journal|\.lock-.*)?$/.test(
      baseName(path).slice(baseName(checkpoint).length),
    ) &&
      fs.stat(dirName(path)).id === unlessMissing(() => fs.stat(dirName(checkpoint)))?.id;
  }
}
