import type { GapRecord, RotationRecord } from "../records.ts";
import type { Candidate } from "./candidate.ts";
import type { Fingerprint } from "./fingerprint.ts";
import { closeFile, type Generation, isUnfinished, liveOf, newGeneration } from "./generation.ts";
import type { Locator, Place } from "./locate.ts";
import type { Task } from "./task.ts";

type Cause = RotationRecord["reason"];

interface Newcomer {
  candidate: Candidate;
  print?: Fingerprint;
}

/** Works out which generations follow the known ones, and then enters them in the history. */
export class Succession {
  /** A verdict that a rotation in progress would explain as well, so it is worth a wait. */
  doubtful = false;
  readonly #locator: Locator;
  /** The generation that was live, and where it went if it was rotated. */
  readonly #ours?: Generation;
  #oursWentTo?: Candidate;
  /** The generation that the live file holds, if it is a known one. */
  readonly #continuing?: Generation;
  /** With no rotation since the last survey, unknown neighbours are from before our time. */
  readonly #newcomersAreOld: boolean;
  #newcomers: Newcomer[] = [];
  #lostBetween = false;

  constructor(locator: Locator) {
    const { history, places } = this.#locator = locator;
    this.#ours = liveOf(history);
    this.#oursWentTo = this.#candidateOf(this.#ours);
    this.#continuing = history.generations.find((g) => g.print && places.get(g) === "live");
    this.#newcomersAreOld = history.since === undefined || this.#continuing !== undefined;
  }

  /** Whether the live file holds a known generation. */
  get continues(): boolean {
    return this.#continuing !== undefined;
  }

  /** Does all the reading, so that `apply` cannot fail half-way. */
  *examine(): Task<void> {
    const family = this.#family();
    for (const candidate of family) {
      const print = yield* candidate.fingerprint(!this.#newcomersAreOld);
      if (print || candidate.unreadable) this.#newcomers.push({ candidate, print });
    }
    if (this.#newcomersAreOld) return;
    // Ours has been compressed out of reach, but it is still open.
    if (this.#ours?.file && !this.#oursWentTo && this.#newcomers[0]?.candidate.unreadable) {
      this.#oursWentTo = this.#newcomers.shift()!.candidate;
    }
    if (this.#newcomers.length === 0) return;
    const anchor = this.#locator.history.generations.findLast(({ print }) => print);
    const anchorAt = anchor === this.#ours ? this.#oursWentTo : this.#candidateOf(anchor);
    const skips = skipsNumbers(
      anchorAt ? [anchorAt, ...family] : family,
      this.#locator.scene.candidates,
    );
    this.#lostBetween = skips || (anchor !== undefined && !anchorAt);
    this.doubtful = skips || family.some(({ unreadable }) => unreadable === "forbidden");
  }

  apply(now: number): void {
    const { history, scene: { live, candidates } } = this.#locator;
    const ours = this.#ours;
    // An empty generation cannot be recognized. Whatever comes next takes its place.
    const blank = ours && !ours.print && (!ours.file || ours.fileId === live?.info.id) && ours;
    if (blank) closeFile(history.generations.pop()!);
    const before = history.cause;
    if (ours && ours !== this.#continuing && (!blank || this.#newcomers.length > 0)) {
      history.cause = this.#causeOf(ours, Boolean(blank));
      history.scheme = this.#oursWentTo?.scheme ?? history.scheme;
    }
    for (const generation of history.generations) this.#relocate(generation, now);
    const last = history.generations.at(-1);
    if (last && this.#lostBetween) last.gap ??= "missing";

    const fresh = this.#newcomers.map((newcomer) => this.#generationOf(newcomer, now));
    const old = this.#newcomersAreOld ? fresh.splice(0) : [];
    if (live && !this.#continuing) {
      const { info: { id: fileId, mtime }, print } = live;
      fresh.push(
        newGeneration({ phase: "live", file: takeFile(live), print, fileId, mtime, activeAt: now }),
      );
    }
    if (blank && fresh.length === 1 && !fresh[0].print) {
      // Still empty, so a checkpoint has nothing new to save.
      Object.assign(fresh[0], { id: blank.id, activeAt: blank.activeAt });
    }
    let previous = last ?? old.at(-1);
    for (const [index, generation] of fresh.entries()) {
      const inherits = index === 0 && (blank || !last);
      const cause = inherits ? before : history.cause ?? "renamed";
      generation.rotation = inherits ? blank ? blank.rotation : undefined : cause ?? "replaced";
      if (cause === "truncated" || cause === undefined) skipHole(generation, previous);
      previous = generation;
    }
    const continuing = this.#continuing ? [this.#continuing] : [];
    const known = history.generations.filter((generation) => generation !== this.#continuing);
    history.generations = [...old, ...known, ...continuing, ...fresh];
    history.home = live?.realPath ?? history.home;
    history.since = live?.info.mtime ?? history.since ?? candidates.at(-1)?.info.mtime ?? 0;
  }

  #candidateOf(generation?: Generation): Candidate | undefined {
    const place = generation && this.#locator.places.get(generation);
    if (place !== "live") return place?.candidate;
  }

  /** The unknown neighbours that are generations of this log, oldest first. */
  #family(): Candidate[] {
    const locator = this.#locator;
    const { history, scene: { live } } = locator;
    const ours = this.#oursWentTo;
    const family = locator.free.filter((each) =>
      !locator.isStranger(each) &&
      (ours ? ours.scheme !== undefined && each.scheme === ours.scheme : locator.isCopyName(each))
    );
    if (family.at(-1)?.copiesLive) family.pop();
    if (this.#newcomersAreOld) {
      // Their mtimes rule out the older ones. The newest may yet be written to, or compressed.
      const since = live?.info.mtime ?? family.at(-1)?.info.mtime ?? 0;
      const newest = history.since === undefined && family.at(-1);
      return family.filter((each) => each.info.mtime >= since || each === newest);
    }
    const since = Math.min(history.since!, ours?.info.mtime ?? Infinity);
    return family.filter(({ info }) => info.mtime >= since);
  }

  #causeOf(ours: Generation, blank: boolean): Cause {
    const wentTo = this.#oursWentTo;
    if (wentTo?.info.id === ours.fileId) {
      return wentTo.path === this.#locator.history.home ? "replaced" : "renamed";
    }
    if (this.#locator.scene.live?.info.id === ours.fileId) return "truncated";
    return wentTo || blank ? "renamed" : "replaced";
  }

  /** Points a known generation at the place where it was found. */
  #relocate(generation: Generation, now: number): void {
    const { places, scene: { live } } = this.#locator;
    const place: Place | undefined = places.get(generation);
    if (place === "live") {
      generation.file ??= takeFile(live!);
      Object.assign(generation, { phase: "live", path: undefined, fileId: live!.info.id });
      return;
    }
    if (generation.phase === "live") Object.assign(generation, { phase: "renamed", activeAt: now });
    if (generation.file) {
      generation.path = place?.candidate.info.id === generation.fileId
        ? place.candidate.path
        : undefined;
      return;
    }
    if (place) {
      const { candidate, short } = place;
      if (isUnfinished(generation)) {
        if (candidate.compressed || (candidate.info.id !== generation.fileId && this.#wasCopied)) {
          generation.phase = "copy";
        }
        if (short && generation.offset < generation.print!.witness.end) {
          generation.gap = "truncated";
        }
        if (short && !candidate.compressed) generation.print = short.print;
        generation.file = candidate.take();
      }
      const { path, info: { id: fileId, mtime } } = candidate;
      Object.assign(generation, { path, fileId, mtime });
    } else if (isUnfinished(generation)) {
      const gap: GapRecord["reason"] = live?.info.id === generation.fileId
        ? "truncated"
        : "missing";
      Object.assign(generation, { phase: "lost", gap, wasTruncated: gap === "truncated" });
    }
  }

  get #wasCopied(): boolean {
    return this.#locator.history.cause === "truncated";
  }

  #generationOf({ candidate, print }: Newcomer, now: number): Generation {
    const { path, info: { id: fileId, mtime } } = candidate;
    const fields = { print, path, fileId, mtime, activeAt: now };
    if (this.#newcomersAreOld) return newGeneration({ ...fields, phase: "done" });
    if (!print) return newGeneration({ ...fields, phase: "lost", gap: "unreadable" });
    const phase = candidate.compressed || this.#wasCopied ? "copy" : "renamed";
    return newGeneration({ ...fields, phase, file: candidate.take() });
  }
}

function takeFile<File>(holder: { file?: File }): File | undefined {
  const { file } = holder;
  holder.file = undefined;
  return file;
}

/** Whether a counter between those of `family` is on no file at all. */
function skipsNumbers(family: Candidate[], all: Candidate[]): boolean {
  const counters = family.flatMap(({ counter }) => counter ?? []);
  const [low, high] = [Math.min(...counters), Math.max(...counters)];
  const present = all.filter(({ scheme, counter = NaN }) =>
    scheme === family[0].scheme && counter >= low && counter <= high
  );
  return new Set(present.map(({ counter }) => counter)).size <= high - low;
}

/** A writer without O_APPEND keeps its position through a truncation, leaving NULs before it. */
function skipHole(generation: Generation, previous?: Generation): void {
  const hole = generation.print?.head.start ?? 0;
  if (previous?.print && hole >= previous.print.witness.end) generation.offset = hole;
}
