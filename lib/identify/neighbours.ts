// Related names that are no copies, as far as is known. Most are other programs' logs, which are
// rotated too, so a name stays known while its file is empty or away.

import { baseName } from "../host/path.ts";
import type { File } from "./facts.ts";
import { type History, isBlank, type Neighbour, type Trace } from "./history.ts";
import { isConventional } from "./names/owners.ts";
import { shapeOf } from "./names/shapes.ts";
import { isPackedName } from "./names/suffixes.ts";

const MOST_WITHOUT_TRACE = 32;

const cache = new WeakMap<object, Map<string, Neighbour>>();

/** Whether a shape has a number after a dot, as `app.1.log` has. That speaks for a copy. */
export function isDotted(shape: string): boolean {
  return shape.includes(".#");
}

/** What is known under the name of this file, unless it is new. */
export function neighbourAt(history: History, { path }: Pick<File, "path">): Neighbour | undefined {
  const { past, neighbours } = history;
  const name = baseName(path);
  let byName = cache.get(past);
  if (!byName) cache.set(past, byName = new Map(past.flatMap(entryOf)));
  return byName.get(name) ?? neighbours?.find((each) => each.name === name);
}

function entryOf(trace: Trace): [string, Neighbour][] {
  const { name, mayFill, isAfar } = trace;
  return name ? [[name, { name, isEmpty: isBlank(trace) && !mayFill, isAfar }]] : [];
}

/** The names that `history` has no trace of any more, after a look that saw `files` and passed over `others`. */
export function neighboursAfter(
  { home, past, shapes, neighbours = [] }: History,
  before: History["past"],
  files: readonly File[],
  others?: Iterable<string>,
): Neighbour[] | undefined {
  if (past === before && neighbours.length === 0 && !others) return;
  const log = baseName(home);
  const traced = new Set(past.map(({ name }) => name));
  const isNoCopy = (name: string) => {
    const shape = shapeOf(log, name);
    return !isPackedName(name) && !isConventional(log, name) && !isDotted(shape) &&
      !shapes.some((each) => each.name === shape);
  };
  const names = new Set(others);
  for (const { name, isAfar } of [...neighbours, ...before]) if (name && !isAfar) names.add(name);
  const left = [...names].filter((name) => !traced.has(name) && isNoCopy(name));
  if (left.length === 0) return;
  const empty = new Set(files.filter(({ info }) => !info.size).map(({ path }) => baseName(path)));
  return left.slice(-MOST_WITHOUT_TRACE).map((name) => ({ name, isEmpty: empty.has(name) }));
}
