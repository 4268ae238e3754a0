import { codeOf } from "../host/errors.ts";
import type { FileInfo, FileSystem, OpenFile } from "../host/file_system.ts";
import type { Surface } from "../identify/facts.ts";
import type { Settings } from "../options.ts";
import { openSame, Unsettled } from "../track/open.ts";
import { readSurface } from "../track/sample.ts";
import { runToEnd } from "../track/task.ts";
import type { Roots } from "./roots.ts";

/** Sees files of a tree that are not followed. Trouble gives nothing: a scan meets and reports it. */
export class Glance {
  constructor(readonly fs: FileSystem, readonly roots: Roots) {}

  stat(path: string): FileInfo | undefined {
    const info = unlessFailing(() => this.fs.stat(this.roots.full(path)));
    if (info?.kind === "file") return info;
  }

  at<T>(
    path: string,
    info: FileInfo,
    reading: Settings,
    use: (surface: Surface, file: OpenFile) => T,
  ): T | undefined {
    return unlessFailing(() => {
      const file = openSame(this.fs, this.roots.full(path), info);
      try {
        const how = { reading, name: path, isHurried: true };
        return use(runToEnd(readSurface(file, info.size, how)), file);
      } finally {
        file.close();
      }
    });
  }
}

function unlessFailing<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (!codeOf(error) && !(error instanceof Unsettled)) throw error;
  }
}
