// The directories that globs reach, each with rules that pick what the globs match.

import { baseName, below, dirName, join, withSlashes } from "../host/path.ts";
import { absolute } from "../paths.ts";
import { holdsAnywhere, isNegative, matcher, partsOfGlob, splitGlob } from "../track/glob.ts";
import type { Root } from "./roots.ts";
import { rulesOf, type WatchOptions } from "./rules.ts";

/** A glob below its fixed start. Its tests take absolute paths. */
class Reach {
  readonly root: string;
  readonly isDeep: boolean;
  readonly isLiteral: boolean;
  readonly #base: string;
  readonly #matches: (rest: string) => boolean;
  /** A test for each folder on the way, up to one from which any may follow. */
  readonly #folders: ((name: string) => boolean)[];

  constructor(glob: string) {
    const { base, pattern } = splitGlob(glob);
    const [root, rest] = pattern === "" ? [dirName(base), undefined] : [base || ".", pattern];
    [this.root, this.#base] = [root, absolute(root)];
    this.#matches = rest ? matcher(rest) : (path) => path === baseName(base);
    const parts = rest ? partsOfGlob(rest) : [""];
    const open = parts.findIndex((part) => /\*\*|\//.test(part));
    [this.isDeep, this.isLiteral] = [open >= 0, !rest];
    this.#folders = parts.slice(0, open).map((part) => matcher(part));
  }

  matches(path: string): boolean {
    const rest = below(this.#base, path);
    return Boolean(rest) && this.#matches(rest!);
  }

  leadsThrough(folder: string): boolean {
    const names = below(this.#base, folder)?.split("/").filter(Boolean);
    return names?.every((name, depth) => this.#folders[depth]?.(name) ?? this.isDeep) ?? false;
  }
}

export function rootsOfGlobs(globs: readonly string[], options: WatchOptions): Root[] {
  const folder = globs.find((glob) => /^(?!!)(.*[\\/])?\.\.?[\\/]*$/.test(glob));
  if (folder) throw new TypeError(`patterns must match files, but ${folder} is a directory`);
  const reaches = globs.filter((glob) => !isNegative(glob)).map((glob) => new Reach(glob));
  if (reaches.length === 0) throw new TypeError("patterns takes a glob that does not start with !");
  const subtractions = globs.filter(isNegative).map((glob) => subtraction(glob.slice(1)));
  const roots = new Map(reaches.toReversed().map(({ root }) => [absolute(root), root]));
  return [...roots].reverse().map(([base, path]) => {
    const rules = rulesOf(options, path, "as spelled");
    const at = (rest: string) => join(base, rest);
    const recursive = reaches.some((each) => each.isDeep && each.leadsThrough(base));
    const own: Root["rules"] = {
      ...rules,
      recursive,
      excludes: (rest) => rules.excludes(rest) || subtractions.some((test) => test(at(rest))),
      // A folder that is a root has its own turn.
      enters: (rest) => !roots.has(at(rest)) && reaches.some((each) => each.leadsThrough(at(rest))),
      names: (rest) => reaches.some((each) => each.isLiteral && each.matches(at(rest))),
      settingsFor: (rest) =>
        reaches.some((each) => each.matches(at(rest))) ? rules.settingsFor(rest) : undefined,
    };
    return { path, rules: own };
  });
}

function subtraction(glob: string): (path: string) => boolean {
  if (!holdsAnywhere(glob)) {
    const reach = new Reach(glob);
    return (path) => reach.matches(path);
  }
  const matches = matcher(glob.startsWith("**") ? glob : `**/${glob}`);
  return (path) => matches(withSlashes(path).replace(/^([a-z]:)?\/+/i, ""));
}
