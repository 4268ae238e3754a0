import { baseName } from "../host/path.ts";
import type { From } from "../options.ts";
import { decodeCursor, nameNumber } from "./format.ts";

/** Refuses a cursor unless `paths` is just the log that it was made for. */
export function checkCursor(from: From | undefined, paths: readonly string[]): void {
  if (typeof from !== "object" || !("cursor" in from)) return;
  if (paths.length !== 1) throw new TypeError("from.cursor is for follow() with one path");
  if (decodeCursor(from.cursor)?.name === nameNumber(baseName(paths[0]))) return;
  throw new TypeError("from.cursor was made for a log of another name");
}
