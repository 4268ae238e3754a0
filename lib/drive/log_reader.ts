import { bytesFramer, ChunkFramer, type FrameContext, type Framer } from "../frame/framer.ts";
import { LineFramer } from "../frame/lines.ts";
import { startOf } from "../frame/position.ts";
import type { FollowRecord } from "../records.ts";
import { closeFile, type Generation, type History, liveOf, newId } from "../track/generation.ts";
import { LivePath } from "../track/live_path.ts";
import { Neighbours } from "../track/neighbours.ts";
import { type Claims, type Inheritance, Survey } from "../track/survey.ts";
import { Tracker } from "../track/tracker.ts";
import type { Reader, Subject } from "./reader.ts";

/** What a log's surroundings provide. */
export interface Surroundings extends Claims {
  confine?: (realPath: string) => boolean;
}

/** The id of the generation that a `rotation` or `gap` record is about. */
export const generationOf = new WeakMap<FollowRecord, string>();

/** Frames the generations of a growing file into lines, chunks or bytes. */
export class LogReader implements Reader {
  readonly history: History;
  readonly tracker: Tracker;
  readonly #subject: Subject;
  readonly #context: FrameContext;
  readonly #framers = new Map<Generation, { framer: Framer; flushAt: number }>();

  constructor(subject: Subject, surroundings: Surroundings = {}) {
    const { fs, clock, path, settings } = this.#subject = subject;
    const history = this.history = { generations: [], home: path };
    const livePath = new LivePath(fs, path, settings, surroundings.confine);
    const neighbours = new Neighbours(fs, clock, settings.rotated);
    this.tracker = new Tracker(
      new Survey(clock, livePath, neighbours, history, surroundings),
      settings,
    );
    this.#context = { path, settings, warned: new Set() };
  }

  get dueAt(): number {
    let dueAt = this.tracker.dueAt;
    for (const { flushAt } of this.#framers.values()) dueAt = Math.min(dueAt, flushAt);
    return dueAt;
  }

  get isWaiting(): boolean {
    return this.tracker.surveyor.retryAt < Infinity;
  }

  get isGone(): boolean {
    const { clock, settings: { rotationGrace } } = this.#subject;
    const { surveyor: { isBehind }, survey: { sawCopies } } = this.tracker;
    return !this.present && !isBehind && !sawCopies &&
      this.history.generations.every(({ phase, activeAt }) =>
        phase === "done" && activeAt + rotationGrace <= clock()
      );
  }

  get present(): boolean {
    return this.tracker.present;
  }

  set present(present: boolean) {
    this.tracker.present = present;
  }

  get livePath(): LivePath {
    return this.tracker.survey.livePath;
  }

  get home(): string {
    return this.history.home;
  }

  start(): void {
    this.tracker.surveyor.surveyNow();
    const live = liveOf(this.history);
    this.tracker.present = live !== undefined;
    if (!live?.print) return;
    Object.assign(live, startOf(live.file!, live.print.witness.end, this.#subject.settings));
  }

  /** The first byte of a generation that is in no record yet. */
  framedUpTo(generation: Generation): number {
    return generation.offset - (this.#framers.get(generation)?.framer.held ?? 0);
  }

  /** Gives up a generation that is followed under another name from now on. */
  handOver(generation: Generation): Inheritance {
    const { id, encoding } = generation;
    const offset = this.framedUpTo(generation);
    this.#framers.delete(generation);
    closeFile(generation);
    if (generation.phase === "live") this.history.cause = "renamed";
    const activeAt = this.#subject.clock();
    Object.assign(generation, {
      id: newId(),
      phase: "done",
      gap: undefined,
      wasTruncated: false,
      activeAt,
    });
    this.tracker.surveyor.request();
    return { id, offset, encoding };
  }

  step(out: FollowRecord[], trouble: (error: unknown) => void): boolean {
    const { clock, settings } = this.#subject;
    const more = this.tracker.step({
      bytes: (generation, bytes, offset) => {
        const framer = this.#framers.get(generation)?.framer ?? this.#framerFor(generation);
        framer.push(bytes, offset, out);
        const flushAt = framer.held > 0 ? generation.activeAt + settings.flushAfter : Infinity;
        this.#framers.set(generation, { framer, flushAt });
      },
      end: (generation) => {
        this.#framers.get(generation)?.framer.flush(true, out);
        this.#framers.delete(generation);
      },
      event: (event, about) => {
        if (about) generationOf.set(event, about.id);
        out.push(event);
      },
      trouble,
    });
    for (const entry of more ? [] : this.#framers.values()) {
      if (entry.flushAt > clock()) continue;
      entry.framer.flush(false, out);
      entry.flushAt = Infinity;
    }
    return more;
  }

  finish(): void {
    this.tracker.bounded = true;
    this.tracker.surveyor.request();
  }

  flush(out: FollowRecord[]): void {
    // With a checkpoint there is a next run, which can complete half a character.
    const final = this.#subject.settings.checkpoint === undefined;
    for (const { framer } of this.#framers.values()) framer.flush(final, out);
  }

  park(): void {
    this.tracker.park();
  }

  close(): void {
    this.tracker.close();
  }

  #framerFor(generation: Generation): Framer {
    const { strategy } = this.#subject.settings;
    if (strategy === "bytes") return bytesFramer(this.#context, generation);
    return new (strategy === "chunk" ? ChunkFramer : LineFramer)(this.#context, generation);
  }
}
