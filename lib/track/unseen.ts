import { baseName } from "../host/path.ts";
import type { Candidate } from "./candidate.ts";
import type { Fingerprint } from "./fingerprint.ts";
import { liveOf } from "./generation.ts";
import type { Locator } from "./locate.ts";
import { compareNames, isSetAside } from "./names.ts";
import type { Task } from "./task.ts";

/** A rotated file that holds no known generation. It has no `print` if it is empty or unreadable. */
export interface Newcomer {
  candidate: Candidate;
  print?: Fingerprint;
}

/** What the neighbours that hold no known generation amount to. */
export interface Unseen {
  /** Where the generation that was live went, if it was rotated and found. */
  oursWentTo?: Candidate;
  /** Generations from before our time, which need only be remembered. */
  old: Newcomer[];
  /** Generations that came and went unseen, oldest first. */
  fresh: Newcomer[];
  /** One or more may be missing before or among the fresh ones. */
  isIncomplete?: boolean;
  /** A rotation in progress would look the same, so it is worth a wait. */
  isDoubtful?: boolean;
}

export function* findUnseen(locator: Locator): Task<Unseen> {
  const { history, scene: { live, candidates } } = locator;
  const ours = liveOf(history);
  let oursWentTo = locator.candidateOf(ours);
  const model = oursWentTo && !isSetAside(oursWentTo.path) ? oursWentTo : undefined;
  const family = locator.free.filter((each) =>
    !locator.isStranger(each) &&
    (model && !isSetAside(each.path)
      ? each.scheme && each.scheme === model.scheme
      : locator.isCopyName(each))
  );
  const isFirst = history.since === undefined;
  const nothingRotated = isFirst || locator.continuing !== undefined;
  const isCopying = history.cause === "truncated" || live?.info.id === ours?.fileId;
  if (family.at(-1)?.copiesLive && (isCopying || nothingRotated)) family.pop();

  if (nothingRotated) {
    // Their mtimes rule out the older ones. The newest may yet be written to, or compressed.
    const since = live?.info.mtime ?? family.at(-1)?.info.mtime ?? 0;
    const recent = family.filter((each) =>
      each.info.mtime >= since || (isFirst && each === family.at(-1))
    );
    return { old: yield* examine(recent, false), fresh: [] };
  }

  const newer = family.filter(({ info: { mtime } }) =>
    mtime >= history.since! || mtime > (oursWentTo?.info.mtime ?? Infinity)
  );
  // Some schemes count upwards, and then the lower of two counters is the older file.
  if (newer.every(({ counter = NaN }) => counter > (oursWentTo?.counter ?? NaN))) {
    newer.sort((a, b) => a.info.mtime - b.info.mtime || a.counter! - b.counter!);
  }
  const fresh = (yield* examine(newer, true)).filter(({ print, candidate }) =>
    print || candidate.unreadable
  );
  // Ours has been compressed out of reach, but it is still open.
  if (ours?.file && !oursWentTo && fresh[0]?.candidate.unreadable) {
    oursWentTo = fresh.shift()!.candidate;
  }

  const anchor = history.generations.findLast(({ print }) => print);
  const anchorAt = anchor === ours ? oursWentTo : locator.candidateOf(anchor);
  const skips = fresh.length > 0 &&
    skipsNumbers(anchorAt ? [anchorAt, ...newer] : newer, candidates);
  const isIncomplete = skips || (fresh.length > 0 && anchor !== undefined && !anchorAt);
  const isDoubtful = skips || newer.some(({ unreadable }) => unreadable === "forbidden");

  // The last rotation's file may be empty because its writer has yet to write to it.
  const last = lastByName(
    baseName(history.home),
    candidates.filter((each) => each.scheme === newer[0]?.scheme),
  );
  if (last?.info.size === 0 && newer.includes(last) && !last.compressed && !isCopying) {
    fresh.push({ candidate: last });
  }
  return { oursWentTo, old: [], fresh, isIncomplete, isDoubtful };
}

function* examine(candidates: Candidate[], overHole: boolean): Task<Newcomer[]> {
  const newcomers: Newcomer[] = [];
  for (const candidate of candidates) {
    // One that has been filled since the listing has been sorted by an outdated mtime.
    const print = candidate.info.size > 0 ? yield* candidate.fingerprint(overHole) : undefined;
    newcomers.push({ candidate, print });
  }
  return newcomers;
}

function lastByName(log: string, candidates: Candidate[]): Candidate | undefined {
  return candidates.sort((a, b) => compareNames(log, baseName(a.path), baseName(b.path))).at(-1);
}

/** Whether a counter between those of `family` is on no file at all. */
function skipsNumbers(family: Candidate[], all: Candidate[]): boolean {
  const numbered = family.filter(({ counter }) => counter !== undefined);
  const counters = numbered.map(({ counter }) => counter!);
  const [low, high] = [Math.min(...counters), Math.max(...counters)];
  const between = all.filter(({ scheme, counter = NaN }) =>
    counter >= low && counter <= high && scheme === numbered[0].scheme
  );
  return new Set(between.map(({ counter }) => counter)).size <= high - low;
}
