import type { Candidate } from "./candidate.ts";
import {
  couldBeBanner,
  type Fingerprint,
  type Fit,
  fit,
  isOneLine,
  isWhole,
} from "./fingerprint.ts";
import { type Generation, type History, isUnfinished } from "./generation.ts";
import { isCompressed } from "./names.ts";
import type { Scene } from "./scene.ts";
import type { Task } from "./task.ts";

/** Where a known generation is now. `short` describes a copy that lacks its last bytes. */
export type Place = "live" | {
  candidate: Candidate;
  short?: { print?: Fingerprint; isDoubtful: boolean };
};

/** Finds out where each known generation went. One file holds one generation at most. */
export class Locator {
  readonly places = new Map<Generation, Place>();
  /** The neighbours that hold no known generation, oldest first. */
  free: Candidate[];

  /**
   * `isStranger` rules a neighbour out unless its inode proves otherwise. `idsLast` is false after
   * a restart, since a reboot or a restore renumbers files.
   */
  constructor(
    readonly history: History,
    readonly scene: Scene,
    readonly isStranger: (candidate: Candidate) => boolean,
    readonly idsLast: boolean,
  ) {
    this.free = scene.candidates;
  }

  /** The known generation that the live file holds, if any. */
  get continuing(): Generation | undefined {
    return this.history.generations.find((each) => each.print && this.places.get(each) === "live");
  }

  candidateOf(generation: Generation | undefined): Candidate | undefined {
    const place = generation && this.places.get(generation);
    if (place !== "live") return place?.candidate;
  }

  *run(): Task<void> {
    const { generations } = this.history;
    // An open file's inode cannot be reused, so it is proof enough.
    for (const generation of generations.filter(({ file }) => file)) {
      const candidate = this.#withInodeOf(generation);
      if (candidate) this.#claim(generation, { candidate });
      else if (generation.fileId === this.scene.live?.info.id) this.#claim(generation, "live");
    }
    for (const [index, generation] of generations.entries()) {
      if (this.places.has(generation)) continue;
      const { print, file } = generation;
      const floor = generations[index - 1]?.mtime ?? -Infinity;
      const place = !print
        ? this.#findEmpty(generation)
        : isUnfinished(generation) && !file
        ? yield* this.#findToRead(generation, print, floor)
        : yield* this.#recognize(generation, print);
      if (place) this.#claim(generation, place);
    }
  }

  #claim(generation: Generation, place: Place): void {
    this.places.set(generation, place);
    if (place !== "live") this.free = this.free.filter((each) => each !== place.candidate);
  }

  /** Compression frees an inode, and the next file to be made often takes it. */
  #withInodeOf({ fileId, file, path = "", print }: Generation): Candidate | undefined {
    const candidate = this.free.find(({ info }) => info.id === fileId);
    if (!candidate || file) return candidate;
    const isOthers = print !== undefined && couldBeBanner(print) && this.isStranger(candidate);
    if (candidate.compressed === isCompressed(path) && !isOthers) return candidate;
  }

  #findEmpty(generation: Generation): Place | undefined {
    const candidate = generation.file ? undefined : this.#withInodeOf(generation);
    if (generation.phase === "live" || candidate?.info.mtime !== generation.mtime) return;
    if (candidate.info.size === 0 || (candidate.unreadable && !isUnfinished(generation))) {
      return { candidate };
    }
  }

  /** Finds a generation that has no handle, and may have bytes left to deliver. */
  *#findToRead(generation: Generation, print: Fingerprint, floor: number): Task<Place | undefined> {
    const { live } = this.scene;
    const sameInode = live?.info.id === generation.fileId;
    const fitsLive = live?.file && (sameInode || (!this.idsLast && generation.phase === "live")) &&
      isWhole(yield* fit(live.file, print));
    if (fitsLive && sameInode && !couldBeBanner(print)) return "live";
    // If it was truncated only after the listing, its copy is not in that.
    if (!fitsLive && sameInode) yield* this.scene.confirmLive();

    const renamed = this.#withInodeOf(generation);
    const byInode = renamed && (yield* renamed.fit(print));
    // A later generation may have taken the inode, and begin with the same banner.
    const isSure = !couldBeBanner(print) ||
      (renamed && this.isCopyName(renamed)
        ? byInode === "same" && renamed.info.mtime === generation.mtime
        : !isOneLine(print));
    if (renamed && isWhole(byInode) && isSure) return { candidate: renamed };

    const newest = this.free.findLast((each) => this.isCopyName(each));
    const isBeingCopied = fitsLive && generation.phase === "live" && newest?.copiesLive;
    const others = this.free.filter((each) => !(isBeingCopied && each === newest));
    const newer = others.filter(({ info }) => info.mtime >= generation.mtime);
    // A copy is older than whatever was written between the copy and the truncation.
    const older = others.filter(({ info }) => info.mtime < generation.mtime && info.mtime >= floor);
    let short: [Candidate, Fit] | undefined;
    for (
      const candidate of this.#likeliestFirst(fitsLive ? newer : [...newer, ...older.reverse()])
    ) {
      if (!this.isCopyName(candidate) && (short || fitsLive)) break;
      const fit = yield* candidate.fit(print);
      if (isWhole(fit)) return { candidate };
      const isOldest = !short || candidate.info.mtime < short[0].info.mtime;
      if (fit && isOldest && this.#couldBeShortCopy(generation, candidate, fit)) {
        short = [
          candidate,
          fit,
        ];
      }
    }
    if (renamed && isWhole(byInode)) return { candidate: renamed };
    if (fitsLive) return "live";
    if (!short) return;
    const [candidate, shortFit] = short;
    // A later generation with the same beginning would look the same, unless it is older.
    const isDoubtful = (generation.phase === "live" || !candidate.isCostly) &&
      candidate.info.mtime >= generation.mtime &&
      (shortFit === "stub" || !sameInode);
    return yield* shortPlace(generation, candidate, isDoubtful);
  }

  #couldBeShortCopy(
    { phase, print, mtime, activeAt }: Generation,
    candidate: Candidate,
    fit: Fit,
  ): boolean {
    const { info, copiesLive } = candidate;
    if (phase === "renamed") return info.mtime < mtime;
    // A stub is older than the bytes that it lacks.
    return fit === "shorter" || (!copiesLive && info.mtime <= Math.max(mtime, activeAt) &&
      (this.isCopyName(candidate) || info.size >= print!.firstLine.end));
  }

  /** Finds a generation that needs no further handle, so that it is not delivered again. */
  *#recognize(generation: Generation, print: Fingerprint): Task<Place | undefined> {
    const from = Math.min(generation.mtime, this.history.since ?? Infinity);
    let inexact: Place | undefined;
    for (
      const candidate of this.#likeliestFirst(this.free.filter(({ info }) => info.mtime >= from))
    ) {
      const { id, mtime } = candidate.info;
      // Compression keeps the mtime. With that and the head, there is no need to inflate it all.
      const byHead = mtime <= generation.mtime && candidate.isCostly;
      const fit = yield* candidate.fit(byHead ? { ...print, witness: print.head } : print);
      if (fit === "same" || (byHead && isWhole(fit))) return { candidate };
      if (!fit || inexact) continue;
      // A late writer has added to it since we let go, or to our file since it was compressed.
      if (fit === "longer") {
        if ((id === generation.fileId && !isOneLine(print)) || !couldBeBanner(print)) {
          inexact = { candidate };
        }
      } else if (
        generation.file ? yield* candidate.isPrefixOf(generation.file) : mtime < generation.mtime
      ) {
        inexact = yield* shortPlace(generation, candidate, false);
      }
    }
    return inexact;
  }

  #likeliestFirst(candidates: Candidate[]): Candidate[] {
    return candidates.filter((each) => !this.isStranger(each))
      .sort((a, b) => Number(this.isCopyName(b)) - Number(this.isCopyName(a)));
  }

  /** Whether the name alone shows a rotated copy. */
  isCopyName({ unmistakable, scheme }: Candidate): boolean {
    return unmistakable || (scheme !== undefined && scheme === this.history.scheme);
  }
}

function* shortPlace(
  generation: Generation,
  candidate: Candidate,
  isDoubtful: boolean,
): Task<Place> {
  // Of a large compressed copy only the head is known, which would be a step back.
  const print = candidate.isCostly ? generation.print : yield* candidate.fingerprint(true);
  return { candidate, short: { print, isDoubtful } };
}
