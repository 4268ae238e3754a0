// The paths that users give.

import { type Check, checkValue, TEXT } from "./check.ts";
import { isAbsolute, onWindows } from "./host/path.ts";

export const PATH: Check = {
  takes: "a path or a file URL",
  accepts: (v) => TEXT.accepts(v) || (v instanceof URL && v.protocol === "file:"),
};

/** Refuses what is neither a path nor a file URL. `name` is what the error calls it. */
export function pathOf(name: string, path: string | URL): string {
  checkValue(name, path, PATH);
  if (typeof path === "string") return path;
  return globalThis.process.getBuiltinModule("node:url").fileURLToPath(path);
}

/** Folds `.` and `..` away, as a glob does, without regard to links. */
export function absolute(path: string): string {
  const isPlain = !onWindows && isAbsolute(path) && !/(^|[\\/])\.\.?([\\/]|$)|.[\\/]$/.test(path);
  return isPlain ? path : globalThis.process.getBuiltinModule("node:path").resolve(path);
}

/** What was probably meant, if there is no such file as `path`. */
export function adviceOn(path: string): string | undefined {
  if (/^file:\/\//.test(path)) return "a file URL must be given as new URL(...), not as a string";
  if (/[*?]|\{.*,.*\}/.test(path)) return "to follow what a glob matches, use watchGlob()";
}
