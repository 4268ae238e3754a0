import type { World } from "../drive/reader.ts";
import type { NameLister } from "../track/neighbours.ts";
import { isSettled, stampOf } from "../track/stamp.ts";

/** Some writers, such as debugfs, change a directory without changing its times. */
const TRUSTED_MS = 1000;

/** Lists an unchanged directory once for all its logs, which would otherwise be quadratic. */
export function cachedNames({ fs, clock }: World): NameLister {
  let cached = { stamp: "", until: 0, names: [] as string[] };
  return (directory, prefix) => {
    const [info, now] = [fs.stat(directory), clock()];
    if (stampOf(info) !== cached.stamp || now > cached.until) {
      const names = fs.readDir(directory).map(({ name }) => name);
      if (!isSettled(info, now)) return names;
      cached = { stamp: stampOf(info), until: clock() + TRUSTED_MS, names: names.sort() };
    }
    const { names } = cached;
    let [first, last] = [0, names.length];
    while (first < last) {
      const middle = (first + last) >>> 1;
      if (names[middle] < prefix) first = middle + 1;
      else last = middle;
    }
    while (names[last]?.startsWith(prefix)) last++;
    return names.slice(first, last);
  };
}
