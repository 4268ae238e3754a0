import type { Cursors } from "../cursor/cursors.ts";
import type { Bundling } from "../frame/bundle.ts";
import { bytesFramer, ChunkFramer, type Framer } from "../frame/framer.ts";
import { LineFramer } from "../frame/lines.ts";
import { startOf } from "../frame/position.ts";
import { goalOf, TextSeeker } from "../frame/seek.ts";
import type { World } from "../host/world.ts";
import { NONE, orNone } from "../none.ts";
import type { FollowRecord } from "../records.ts";
import type { Generation } from "../track/generation.ts";
import { Log, type Setting, type Subject } from "../track/log.ts";
import { Looker } from "../track/looker.ts";
import type { Lookout } from "../track/lookout.ts";
import type { Tree } from "../track/tree.ts";
import type { Reader } from "./reader.ts";

/** The id of the generation that a `rotation` or `gap` record is about. */
export const generationOf = new WeakMap<FollowRecord, string>();

/** What a file shares with the others of its follower. */
export interface Shared extends Partial<Setting> {
  cursors?: Cursors;
  bundling?: Bundling;
}

interface Framing {
  generation: Generation;
  framer: Framer;
  flushAt: number;
}

export function lookerFor(world: World, tree?: Tree<Lookout>): Looker {
  return new Looker(world, (settings) => new TextSeeker(settings), tree);
}

/** Frames the generations of a growing file into lines, chunks or bytes. */
export class LogReader implements Reader {
  readonly log: Log;
  readonly #subject: Subject;
  readonly #bundling?: Bundling;
  /** An idle log has none, as a rule, which saves a large tree megabytes. */
  #framings: readonly Framing[] = NONE;
  readonly #cursors?: Cursors;
  /** The generation that was framed last. */
  #last?: Generation;

  constructor(subject: Subject, shared: Shared) {
    const { looker = lookerFor(subject), cursors, bundling, ...rest } = shared;
    this.#subject = subject;
    this.log = new Log(subject, { looker, ...rest });
    this.#cursors = cursors;
    this.#bundling = bundling;
  }

  get dueAt(): number {
    let { dueAt } = this.log;
    for (const { flushAt } of this.#framings) dueAt = Math.min(dueAt, flushAt);
    return dueAt;
  }

  get isWaiting(): boolean {
    return this.log.isWaiting;
  }

  get isPresent(): boolean {
    return this.log.info !== undefined && !this.log.isNoLog;
  }

  get isGone(): boolean {
    return this.log.isGone;
  }

  get home(): string {
    return this.log.snapshot.history.home;
  }

  start(): void {
    this.log.start(goalOf(this.#subject.settings.from) ? "in the past" : startOf);
  }

  step(out: FollowRecord[], trouble: (error: unknown) => void): boolean {
    const { clock, settings } = this.#subject;
    // The log that takes over a generation reads its unfinished line again.
    this.#keepOnly(({ generation }) => generation.phase !== "done");
    const more = this.log.step({
      block: (generation, { start, bytes }, offset) => {
        const framing = this.#framingOf(generation) ?? this.#begin(generation);
        const { framer } = framing;
        this.#turnTo(generation);
        const from = offset - framer.held < start ? offset : offset - framer.held;
        framer.push(bytes.subarray(from - start), from, out);
        generation.unframed = framer.held;
        framing.flushAt = framer.held > 0 ? generation.activeAt + settings.flushAfter : Infinity;
      },
      end: (generation) => {
        const framing = this.#framingOf(generation);
        if (framing) this.#flush(framing, true, out);
        this.#cursors?.end(generation);
      },
      event: (event, about) => {
        if (about) generationOf.set(event, about.id);
        out.push(event);
      },
      trouble,
    });
    for (const framing of more ? [] : this.#framings) {
      if (framing.flushAt > clock()) continue;
      this.#flush(framing, false, out);
      framing.flushAt = Infinity;
    }
    this.#keepOnly(({ generation, framer }) =>
      generation.phase !== "done" && (more || !framer.isDisposable)
    );
    return more;
  }

  finish(): void {
    this.log.finish();
  }

  flush(out: FollowRecord[]): void {
    // With a checkpoint there is a next run, which can complete half a character.
    const final = this.#subject.settings.checkpoint === undefined;
    for (const framing of this.#framings) this.#flush(framing, final, out);
  }

  close(): void {
    this.log.close();
  }

  #keepOnly(isNeeded: (framing: Framing) => boolean): void {
    if (this.#framings.every(isNeeded)) return;
    this.#framings = orNone(this.#framings.filter(isNeeded));
  }

  #turnTo(generation: Generation): void {
    if (generation === this.#last) return;
    this.#cursors?.turnTo(generation, this.log.snapshot.history, this.#subject.path);
    this.#last = generation;
  }

  #framingOf(generation: Generation): Framing | undefined {
    return this.#framings.find((each) => each.generation === generation);
  }

  #begin(generation: Generation): Framing {
    const { path, settings, settings: { strategy } } = this.#subject;
    const context = { path, settings, bundling: this.#bundling };
    const framer = strategy === "bytes"
      ? bytesFramer(context, generation)
      : new (strategy === "chunk" ? ChunkFramer : LineFramer)(context, generation);
    const framing = { generation, framer, flushAt: Infinity };
    this.#framings = this.#framings.concat(framing);
    return framing;
  }

  #flush({ generation, framer }: Framing, final: boolean, out: FollowRecord[]): void {
    if (framer.held) this.#turnTo(generation);
    framer.flush(final, out);
    generation.unframed = framer.held;
  }
}
