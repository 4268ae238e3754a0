import type { OpenFile } from "../host/file_system.ts";
import type { Settings } from "../options.ts";
import { codecFor, encodingOf } from "./codec.ts";
import { delimiterIn } from "./lines.ts";
import { afterLastDelimiters, findStart } from "./start.ts";

/** Where `from` starts under the strategy, and the encoding if the start is past what shows it. */
export function startOf(
  file: OpenFile,
  size: number,
  settings: Settings,
): { offset: number; encoding?: string } {
  const { from, strategy, delimiter, maxLineBytes } = settings;
  if (from === "start") return { offset: 0 };
  const read = (position: number, length: number) => {
    const buffer = new Uint8Array(length);
    return buffer.subarray(0, file.read(buffer, position));
  };
  const isRaw = strategy === "bytes";
  const encoding = isRaw ? "utf-8" : encodingOf(read(0, 512), settings);
  const codec = codecFor(encoding);
  const lineEnd = delimiterIn(codec, delimiter);
  let offset = findStart(file, size, from, lineEnd);
  if (isRaw) return { offset };

  if (offset === size && strategy === "line") {
    offset = afterLastDelimiters(file, Math.max(0, size - maxLineBytes), size, 1, lineEnd);
  } else if (offset === size) {
    const near = Math.max(0, size - 4 - size % codec.unit);
    offset = near + codec.wholeLength(read(near, size - near));
  }
  if (offset === 0) return { offset };
  offset += offset % codec.unit;
  return { offset: Math.min(size, offset + codec.strayLength(read(offset, 3))), encoding };
}
