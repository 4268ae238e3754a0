// @ts-types="@types/picomatch"
import picomatch from "picomatch";
import type { FileKind } from "../host/file_system.ts";
import { baseName, dirName, isAbsolute, join, withSlashes } from "../host/path.ts";

/** Tests a relative path, written with slashes, against globs. `*` matches dot files too. */
export function matcher(globs: string | readonly string[]): (path: string) => boolean {
  const matches = picomatch([globs].flat().map((glob) => glob.replace(/(?<=.)\/+$/, "")), {
    dot: true,
    windows: false,
  });
  return (path) => matches(path);
}

/** The fixed start of `glob`, taken from `directory` unless it is absolute, and the rest of it. */
function splitGlob(directory: string, glob: string): { root: string; pattern: string } {
  const { base, glob: pattern } = picomatch.scan(withSlashes(glob), { unescape: true });
  if (isAbsolute(base)) return { root: base, pattern };
  // The directory is a real path, so it has no link that `..` would lead out of.
  const step = (at: string, name: string) => name === ".." ? dirName(at) : join(at, name);
  return { root: base.split("/").filter((name) => name !== ".").reduce(step, directory), pattern };
}

/** The paths that `glob` matches, given the kind of each name in a folder. Enters no link. */
export function expandGlob(
  list: (folder: string) => Iterable<[string, FileKind]>,
  directory: string,
  glob: string,
): string[] {
  const { root, pattern } = splitGlob(directory, glob);
  const matches = pattern === "" ? (path: string) => path === baseName(root) : matcher(pattern);
  const base = pattern === "" ? dirName(root) : root;
  const walk = (folder: string, depth: number): string[] =>
    [...list(join(base, folder))].flatMap(([name, kind]) => {
      const path = join(folder, name);
      if (kind === "directory") return depth > 1 ? walk(path, depth - 1) : [];
      return kind === "file" && matches(path) ? [join(base, path)] : [];
    });
  return walk("", pattern.includes("**") ? Infinity : pattern.split("/").length);
}
