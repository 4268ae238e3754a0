/** The ids of the regular files to which standard output and standard error go. */
export function outputFiles(): string[] {
  const fs = globalThis.process.getBuiltinModule("node:fs");
  return [1, 2].flatMap((fd) => {
    try {
      const stats = fs.fstatSync(fd, { bigint: true });
      return stats.isFile() ? `${stats.dev}:${stats.ino}` : [];
    } catch {
      return [];
    }
  });
}
