import { isCopyName, type Names } from "./family.ts";
import type { Lookout } from "./lookout.ts";
import { whereaboutsOf } from "./whereabouts.ts";

const MANY_RELATIVES = 256;

/**
 * The paths that a look takes in with a log. A family is in memory all at once, and at the start
 * every log is due a look, so the first leaves out a crowd of logs that are mere relatives.
 */
export function companyOf(log: Lookout, { paths }: Names): Names["paths"] {
  const { history, looks: { tree } } = log;
  if (!tree || !history.isUnseen || paths.size <= MANY_RELATIVES) return paths;
  const where = whereaboutsOf(log);
  const company: Names["paths"] = new Map();
  for (const [path, flags] of paths) {
    if (isCopyName(where, path) || !tree.isLog(path)) company.set(path, flags);
  }
  return company;
}
