// @ts-types="@types/picomatch"
import picomatch from "picomatch";
import { unlessMissing } from "../host/errors.ts";
import type { FileSystem } from "../host/file_system.ts";
import { isAbsolute, join, withSlashes } from "../host/path.ts";

/** Tests a relative path, written with slashes, against globs. `*` matches dot files too. */
export function matcher(globs: string | readonly string[]): (path: string) => boolean {
  const matches = picomatch([globs].flat().map((glob) => glob.replace(/(?<=.)\/+$/, "")), {
    dot: true,
    windows: false,
  });
  return (path) => matches(path);
}

/** The fixed start of `glob`, taken from `directory` unless it is absolute, and the rest of it. */
export function splitGlob(directory: string, glob: string): { root: string; pattern: string } {
  const { base, glob: pattern } = picomatch.scan(withSlashes(glob), { unescape: true });
  return { root: isAbsolute(base) ? base : join(directory, base), pattern };
}

/** The paths that `glob` matches. Enters no link. */
export function expandGlob(fs: FileSystem, directory: string, glob: string): string[] {
  const { root, pattern } = splitGlob(directory, glob);
  if (pattern === "") return [root];
  const matches = matcher(pattern);
  const walk = (folder: string, depth: number): string[] =>
    (unlessMissing(() => fs.readDir(join(root, folder))) ?? []).flatMap(({ name, kind }) => {
      const path = join(folder, name);
      if (kind === "directory") return depth > 1 ? walk(path, depth - 1) : [];
      return matches(path) ? [join(root, path)] : [];
    });
  return walk("", pattern.includes("**") ? Infinity : pattern.split("/").length);
}
