import type { Candidate } from "./candidate.ts";
import { couldBeBanner, type Fingerprint, type Fit, fit, isWhole } from "./fingerprint.ts";
import { type Generation, type History, isUnfinished } from "./generation.ts";
import type { Scene } from "./scene.ts";
import type { Task } from "./task.ts";

/** Where a known generation is now. `print` is given for a copy that lacks its last bytes. */
export type Place = "live" | { candidate: Candidate; short?: { print?: Fingerprint } };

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

  #withInodeOf({ fileId }: Generation): Candidate | undefined {
    return this.free.find(({ info }) => info.id === fileId);
  }

  #findEmpty(generation: Generation): Place | undefined {
    const candidate = generation.file ? undefined : this.#withInodeOf(generation);
    if (!candidate || generation.phase === "live") return;
    if (isUnfinished(generation) || candidate.info.mtime === generation.mtime) return { candidate };
  }

  /** Finds a generation that has no handle, and may have bytes left to deliver. */
  *#findToRead(generation: Generation, print: Fingerprint, floor: number): Task<Place | undefined> {
    const { live } = this.scene;
    const sameInode = live?.info.id === generation.fileId;
    const fitsLive = live?.file && (sameInode || (!this.idsLast && generation.phase === "live")) &&
      isWhole(yield* fit(live.file, print));
    if (fitsLive && sameInode && !couldBeBanner(print)) return "live";

    const renamed = this.#withInodeOf(generation);
    if (renamed && isWhole(yield* renamed.fit(print))) return { candidate: renamed };

    const others = this.free.filter((each) =>
      !this.isStranger(each) && !(fitsLive && each.copiesLive)
    );
    const newer = others.filter(({ info }) => info.mtime >= generation.mtime);
    // A copy is older than whatever was written between the copy and the truncation.
    const older = others.filter(({ info }) => info.mtime < generation.mtime && info.mtime >= floor);
    const likeliestFirst = (fitsLive ? newer : [...newer, ...older.reverse()])
      .sort((a, b) => Number(this.isCopyName(b)) - Number(this.isCopyName(a)));
    let short: Candidate | undefined;
    for (const candidate of likeliestFirst) {
      const named = this.isCopyName(candidate);
      if (!named && (short || fitsLive)) break;
      const fit = yield* candidate.fit(print);
      if (isWhole(fit)) return { candidate };
      if (fit && (named || candidate.info.size >= print.firstLine.end)) short ??= candidate;
    }
    if (fitsLive) return "live";
    return short && { candidate: short, short: { print: yield* short.fingerprint(true) } };
  }

  /** Finds a generation that needs no further handle, so that it is not delivered again. */
  *#recognize(generation: Generation, print: Fingerprint): Task<Place | undefined> {
    const from = Math.min(generation.mtime, this.history.since ?? Infinity);
    for (const candidate of this.free.filter(({ info }) => info.mtime >= from)) {
      // Compression keeps the mtime. With that and the head, there is no need to inflate it all.
      const isNoNewer = candidate.info.mtime <= generation.mtime;
      const fit: Fit | undefined = yield* candidate.fit(
        isNoNewer && candidate.compressed ? { ...print, witness: print.head } : print,
      );
      const hadLateWriter = fit === "longer" &&
        (candidate.info.id === generation.fileId || !couldBeBanner(print));
      if (fit === "same" || (fit && isNoNewer) || hadLateWriter) return { candidate };
    }
  }

  /** Whether the name alone shows a rotated copy. */
  isCopyName({ unmistakable, scheme }: Candidate): boolean {
    return unmistakable || (scheme !== undefined && scheme === this.history.scheme);
  }
}
