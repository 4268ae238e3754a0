import { baseName } from "../../host/path.ts";
import { sortingDateIn } from "../names/dates.ts";
import { blank, compareNumbers, numbersIn } from "../names/numbers.ts";
import { bare } from "../names/suffixes.ts";

interface Dated {
  path: string;
  info: { mtime: number };
}

/** Makes one list of those of several rows. Each must end in an item that has a file. */
export function merged<Item extends { file?: Dated }>(
  lists: Item[][],
  stages?: ReadonlyMap<Dated, number>,
): Item[] {
  const queues = lists.filter(({ length }) => length > 0).map((list) => list.toReversed());
  const nextOf = (queue: Item[]) => queue.findLast(({ file }) => file)!.file!;
  const precedes = (a: Dated, b: Dated) => {
    const ahead = stages?.get(b)! - stages?.get(a)!;
    return ahead ? ahead > 0 : isEarlier(a, b);
  };
  const all: Item[] = [];
  for (let left = queues; left.length > 0; left = left.filter(({ length }) => length > 0)) {
    all.push(left.reduce((a, b) => precedes(nextOf(b), nextOf(a)) ? b : a).pop()!);
  }
  return all;
}

/** Between rows, times give the order, unless they are parts of one whose names have dates. */
function isEarlier(a: Dated, b: Dated): boolean {
  const [left, right] = [a, b].map(({ path, info }) => ({ added: bare(baseName(path)), ...info }));
  const isAlike = blank(left.added) === blank(right.added);
  const [one, other] = [left, right].map(({ added }) => numbersIn(sortingDateIn(added)));
  return ((isAlike && compareNumbers(one, other)) || left.mtime - right.mtime) < 0;
}
