import type { Clock } from "../host/clock.ts";
import type { FileSystem } from "../host/file_system.ts";
import { isSettled, stampOf } from "./stamp.ts";

const TRUSTED_MS = 1000;
const lastListings = new WeakMap<
  FileSystem,
  { directory: string; stamp: string; until: number; names: string[] }
>();

/**
 * Lists at least those names in `directory` that start with `prefix`. An unchanged directory is
 * read once for all its logs, which would otherwise be quadratic.
 */
export function namesIn(fs: FileSystem, clock: Clock, directory: string, prefix: string): string[] {
  const read = () => fs.readDir(directory).map(({ name }) => name);
  // Only the runtime's own file system is known to change a directory's times with its entries.
  if (!fs.watch) return read();
  let listing = lastListings.get(fs);
  // Unlike `stat`, this never prompts for permission.
  if (listing?.directory !== directory) fs.realPath(directory);
  const [info, now] = [fs.stat(directory), clock()];
  if (listing?.stamp !== stampOf(info) || now > listing.until) {
    const names = read();
    if (!isSettled(info, now)) return names;
    listing = { directory, stamp: stampOf(info), until: clock() + TRUSTED_MS, names: names.sort() };
    lastListings.set(fs, listing);
  }
  const { names } = listing;
  let [first, last] = [0, names.length];
  while (first < last) {
    const middle = (first + last) >>> 1;
    if (names[middle] < prefix) first = middle + 1;
    else last = middle;
  }
  while (names[last]?.startsWith(prefix)) last++;
  return names.slice(first, last);
}
