// The few path operations that Spoor needs. `node:path` would add half to Deno's start-up time,
// and its `join` folds `link/..` away, which changes the file that a path names.

export const onWindows: boolean = "Deno" in globalThis
  ? Deno.build.os === "windows"
  : globalThis.process.platform === "win32";

/** Writes a path with the separator that globs use. */
export function withSlashes(path: string): string {
  return onWindows ? path.replaceAll("\\", "/") : path;
}

export function baseName(path: string): string {
  return path.slice(withSlashes(path).lastIndexOf("/") + 1);
}

export function dirName(path: string): string {
  const slash = withSlashes(path).lastIndexOf("/");
  if (slash < 0) return ".";
  const isRoot = slash === 0 || (onWindows && path[slash - 1] === ":");
  return path.slice(0, isRoot ? slash + 1 : slash);
}

/** On Windows, the result has one kind of separator: that of `directory`, or else the backslash. */
export function join(directory: string, name: string): string {
  if (!onWindows) return joinWithSlash(directory, name);
  const path = joinWithSlash(withSlashes(directory), withSlashes(name));
  return directory.includes("/") && !directory.includes("\\") ? path : path.replaceAll("/", "\\");
}

/** For paths that globs test, or that serve as keys. */
export function joinWithSlash(directory: string, name: string): string {
  if (name === "") return directory;
  if (directory === "." || directory === "") return name;
  return directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}

/** Equal for two spellings that Windows takes for one path. */
export function folded(path: string): string {
  return onWindows ? withSlashes(path).toLowerCase() : path;
}

export function isAbsolute(path: string): boolean {
  return (onWindows ? /^([a-z]:)?[\\/]/i : /^\//).test(path);
}

/** The rest of `path` below `directory`: `""` for the directory itself, `undefined` outside it. */
export function below(directory: string, path: string): string | undefined {
  const end = directory.length - Number(withSlashes(directory).endsWith("/"));
  const slashed = withSlashes(path);
  const isBelow = (slashed[end] ?? "/") === "/" &&
    folded(path).startsWith(folded(directory).slice(0, end));
  return isBelow ? slashed.slice(end + 1) : undefined;
}
