import type { Clock } from "../host/clock.ts";
import type { FileInfo } from "../host/file_system.ts";
import type { Candidate } from "./candidate.ts";
import { type Generation, type History, isUnfinished, liveOf } from "./generation.ts";
import type { LivePath } from "./live_path.ts";
import { Locator } from "./locate.ts";
import type { Neighbours } from "./neighbours.ts";
import { type LiveFile, Scene } from "./scene.ts";
import { succeed } from "./succession.ts";
import type { Task } from "./task.ts";
import { findUnseen } from "./unseen.ts";

/** How long a rotation may take to fill a hole in the numbering, or to make its copy readable. */
const PATIENCE_MS = 1000;
const SHORTEST_WAIT_MS = 10;
/** How many finished generations are remembered beyond those that their mtimes call for. */
const REMEMBERED = 3;

/** The position in a file that was followed under another name until now. */
export type Inheritance = Pick<Generation, "id" | "offset" | "encoding">;

/** What a log's surroundings have a say in. */
export interface Claims {
  /** Vets new content at the path: gives a position to go on from, or a time to ask again. */
  admit?(live: Required<LiveFile>): Inheritance | number | undefined;
  /** Whether a file that vanished from among its neighbours at `time` may yet be found elsewhere. */
  isSearching?(time: number): boolean;
  /** Whether a neighbour is known to belong to another log. */
  isTaken?(candidate: Candidate): boolean;
  /** Whether a finished generation has records that a checkpoint may have to go back to. */
  isNeeded?(generation: Generation): boolean;
}

/** Brings a log's history up to date: where each generation went, and which are new. */
export class Survey {
  /** Whether the last run saw any rotated copy. */
  sawCopies = false;
  /** Whether every generation that has content now had it before the last run. */
  foundNothingNew = false;
  #hasRun = false;
  #doubtfulSince?: number;
  /** Similar names that were there at the start, and so are no copies of this log. */
  #strangers?: Set<string>;

  constructor(
    readonly clock: Clock,
    readonly livePath: LivePath,
    readonly neighbours: Neighbours,
    readonly history: History,
    readonly claims: Claims,
  ) {}

  /** Returns when to try again, or nothing if it is done. Throws `Unsettled` if names shift. */
  *run(info: FileInfo | undefined): Task<number | undefined> {
    const scene = new Scene();
    const pinned = () =>
      this.history.generations.filter((each) => isUnfinished(each) && each.print);
    const known = pinned();
    try {
      yield* scene.capture(this.history, this.livePath, info, this.neighbours);
      const retryAt = yield* this.#conclude(scene);
      this.foundNothingNew = pinned().every((each) => known.includes(each));
      return retryAt;
    } finally {
      scene.close();
    }
  }

  *#conclude(scene: Scene): Task<number | undefined> {
    const { history, claims: { admit, isTaken, isSearching } } = this;
    const { live, candidates } = scene;
    const isFirst = history.since === undefined;
    if (!this.#hasRun) renumber(history, (live ?? candidates[0])?.info);
    const similar = candidates.filter(({ unmistakable }) => !unmistakable).map(keyOf);
    const strangers = new Set(similar.filter((key) => isFirst || this.#strangers?.has(key)));
    const isStranger = (each: Candidate) => strangers.has(keyOf(each)) || Boolean(isTaken?.(each));
    const locator = new Locator(history, scene, isStranger, this.#hasRun);
    yield* locator.run();
    const unseen = yield* findUnseen(locator);

    const now = this.clock();
    const ours = liveOf(history);
    const hasVanished = ours?.print && !locator.places.has(ours) && ours.fileId !== live?.info.id;
    const since = unseen.isDoubtful || hasVanished ? this.#doubtfulSince ??= now : -Infinity;
    const isPatient = now < since + PATIENCE_MS;
    const retryAt = now + Math.max(SHORTEST_WAIT_MS, (now - since) / 2);
    if (isPatient && unseen.isDoubtful) return retryAt;
    const isNew = live?.print && !isFirst && !locator.continuing;
    const inheritance = isNew ? admit?.(live as Required<LiveFile>) : undefined;
    if (typeof inheritance === "number") return inheritance;
    if (isPatient && !inheritance && isSearching?.(since)) return retryAt;

    const { strategy, delimiter } = this.livePath.settings;
    succeed(locator, unseen, strategy !== "bytes" && !delimiter?.includes("\0"), now);
    if (inheritance) Object.assign(liveOf(history)!, inheritance);
    this.#forgetOld(locator);
    this.sawCopies = candidates.some((each) => locator.isCopyName(each));
    this.#strangers = strangers.size > 0 ? strangers : undefined;
    this.#doubtfulSince = undefined;
    this.#hasRun = true;
  }

  #forgetOld({ places }: Locator): void {
    const { history, claims: { isNeeded } } = this;
    const since = Math.min(
      history.since!,
      ...history.generations.filter(isUnfinished).map(({ mtime }) => mtime),
    );
    const couldPassForNew = (generation: Generation) =>
      generation.mtime >= since && (places.has(generation) || generation.offset === 0);
    history.generations = history.generations.filter((generation, index, { length }) =>
      generation.phase !== "done" || generation.gap || index >= length - 1 - REMEMBERED ||
      couldPassForNew(generation) || isNeeded?.(generation)
    );
  }
}

/** A reboot may give the device another number, while the inodes on it keep theirs. */
function renumber({ generations }: History, info?: FileInfo): void {
  const device = /^[^:]*:/.exec(info?.id ?? "")?.[0];
  if (!device) return;
  for (const each of generations) each.fileId = each.fileId.replace(/^[^:]*:/, device);
}

function keyOf({ info, path }: Candidate): string {
  return `${info.id} ${path}`;
}
