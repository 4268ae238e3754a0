// @ts-types="./picomatch.d.ts"
import picomatch from "picomatch";
import type { FileKind } from "../host/file_system.ts";
import {
  baseName,
  dirName,
  isAbsolute,
  join,
  joinWithSlash,
  onWindows,
  withSlashes,
} from "../host/path.ts";

/** A character that stands for itself. Windows has only the second way. */
const ESCAPED = /\\(.)|\[([*?[{()])\]/g;

type Test = (path: string) => boolean;

/** `!(a|b)` is a pattern of its own. */
export function isNegative(glob: string): boolean {
  return /^!(?!\()/.test(glob);
}

/**
 * Tests a path, written with slashes, against globs. `*` matches dot files too, and a glob that starts
 * with `!` subtracts. `spellings` gives the forms of the path that a glob may match.
 */
export function matcher(
  globs: string | readonly string[],
  spellings?: (path: string, glob: string) => string[],
): Test {
  const testOf = (glob: string): Test => {
    const matches = picomatch(tidy(glob), { dot: true, windows: false });
    return (path) => spellings?.(path, glob).some((each) => matches(each)) ?? matches(path);
  };
  const all = [globs].flat();
  const added = all.filter((glob) => !isNegative(glob)).map(testOf);
  const subtracted = all.filter(isNegative).map((glob) => testOf(glob.slice(1)));
  return (path) =>
    (added.length > 0 ? added.some((test) => test(path)) : subtracted.length > 0) &&
    !subtracted.some((test) => test(path));
}

/** Brackets that offer no choice, as in `Program Files (x86)`, stand for themselves. */
function tidy(glob: string): string {
  return withSlashes(glob).replace(/(?<=.)\/+$/, "")
    .replace(/(?<![\\!?*+@[])\(([^()|]*)(?<![\\[])\)/g, "[(]$1[)]").replace(
      /(?<=\[\(\][^()[\]]*)\)/g,
      "[)]",
    );
}

/** The fixed start of a glob, and the rest of it. */
export function splitGlob(glob: string): { base: string; pattern: string } {
  const parts = tidy(glob).split("/");
  const first = parts.findIndex((part) => /[*?[{(]/.test(part.replace(ESCAPED, "")));
  const fixed = first < 0 ? parts : parts.slice(0, first);
  const start = fixed.join("/").replace(ESCAPED, "$1$2");
  // A drive or the root keeps its slash.
  const isTop = fixed.length === 1 && isAbsolute(`${start}/`);
  const base = isTop ? `${start}/` : start;
  const hasBackslashes = withSlashes(glob) !== glob;
  return {
    base: hasBackslashes ? base.replaceAll("/", "\\") : base,
    pattern: parts.slice(fixed.length).join("/"),
  };
}

/** A relative glob, as seen from outside `folder`. One that subtracts anywhere stays as it is. */
export function globBelow(folder: string, glob: string): string {
  const [sign, rest] = isNegative(glob) ? ["!", glob.slice(1)] : ["", glob];
  if (isAbsolute(rest) || (sign && holdsAnywhere(rest))) return glob;
  return sign + joinWithSlash(withSlashes(folder).replace(/[*?[{(]/g, "[$&]"), rest);
}

/** `!*.gz` and `!**` subtract anywhere, not only in the working directory. */
export function holdsAnywhere(glob: string): boolean {
  return !withSlashes(glob).includes("/") || glob.startsWith("**");
}

/** Cuts a glob at its slashes, but not at those within braces. */
export function partsOfGlob(glob: string): string[] {
  return glob.split(/\/(?![^{]*\})/);
}

/** Where the fixed start of a glob lies, taken from `directory` unless it is absolute. */
function rootOf(directory: string, base: string): string {
  // The directory is a real path, so it has no link that `..` would lead out of.
  const step = (at: string, name: string) => name === ".." ? dirName(at) : join(at, name);
  return isAbsolute(base)
    ? (onWindows ? base.replaceAll("/", "\\") : base)
    : withSlashes(base).split("/").filter((name) => name !== ".").reduce(step, directory);
}

/** The paths that `glob` matches, given the kind of each name in a folder. Enters no link. */
export function expandGlob(
  list: (folder: string) => Iterable<[string, FileKind]>,
  directory: string,
  glob: string,
): string[] {
  const { base: start, pattern } = splitGlob(glob);
  const root = rootOf(directory, start);
  const matches = pattern === "" ? (path: string) => path === baseName(root) : matcher(pattern);
  const base = pattern === "" ? dirName(root) : root;
  const walk = (folder: string, depth: number): string[] =>
    [...list(join(base, folder))].flatMap(([name, kind]) => {
      const path = joinWithSlash(folder, name);
      if (kind === "directory") return depth > 1 ? walk(path, depth - 1) : [];
      return kind === "file" && matches(path) ? [join(base, path)] : [];
    });
  return walk("", pattern.includes("**") ? Infinity : pattern.split("/").length);
}
