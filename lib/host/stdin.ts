import { codeOf } from "./errors.ts";
import type { OpenFile } from "./file_system.ts";
import { onWindows } from "./path.ts";

/** What standard input is; for a regular file, a handle that leaves its position alone. */
export function inspectStdin(): OpenFile | "directory" | "pipe" | "device" {
  // Deno's own API has neither `stat` nor `seek` for standard input.
  const fs = globalThis.process.getBuiltinModule("node:fs");
  let stats;
  try {
    stats = fs.fstatSync(0);
  } catch (error) {
    // Windows cannot redirect a directory, but Deno there takes a pipe for one.
    if (onWindows && codeOf(error) === "EISDIR") return "pipe";
    throw error;
  }
  if (stats.isDirectory()) return onWindows ? "pipe" : "directory";
  if (!stats.isFile()) return stats.isCharacterDevice() ? "device" : "pipe";
  return {
    read: (buffer, position) => fs.readSync(0, buffer, 0, buffer.length, position),
    stat() {
      const { size, mtimeMs, ctimeMs } = fs.fstatSync(0);
      return { kind: "file", id: "stdin", size, mtime: mtimeMs, ctime: ctimeMs };
    },
    close() {},
  };
}
