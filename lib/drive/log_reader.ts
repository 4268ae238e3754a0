import { bytesFramer, ChunkFramer, type FrameContext, type Framer } from "../frame/framer.ts";
import { LineFramer } from "../frame/lines.ts";
import { startOf } from "../frame/position.ts";
import type { FollowRecord } from "../records.ts";
import type { Generation } from "../track/generation.ts";
import { Log, type Setting, type Subject } from "../track/log.ts";
import { Looker } from "../track/looker.ts";
import type { Reader } from "./reader.ts";

/** The id of the generation that a `rotation` or `gap` record is about. */
export const generationOf = new WeakMap<FollowRecord, string>();

/** Frames the generations of a growing file into lines, chunks or bytes. */
export class LogReader implements Reader {
  readonly log: Log;
  readonly #subject: Subject;
  readonly #context: FrameContext;
  readonly #framers = new Map<Generation, { framer: Framer; flushAt: number }>();

  constructor(subject: Subject, { looker = new Looker(subject), ...rest }: Partial<Setting>) {
    const { path, settings } = this.#subject = subject;
    this.log = new Log(subject, { looker, ...rest });
    this.#context = { path, settings, warned: new Set() };
  }

  get dueAt(): number {
    let { dueAt } = this.log;
    for (const { flushAt } of this.#framers.values()) dueAt = Math.min(dueAt, flushAt);
    return dueAt;
  }

  get isWaiting(): boolean {
    return this.log.isWaiting;
  }

  get isGone(): boolean {
    return this.log.isGone;
  }

  get home(): string {
    return this.log.snapshot.history.home;
  }

  start(): void {
    this.log.start((file, length) => startOf(file, length, this.#subject.settings));
  }

  step(out: FollowRecord[], trouble: (error: unknown) => void): boolean {
    const { clock, settings } = this.#subject;
    this.#dropGivenAway();
    const more = this.log.step({
      bytes: (generation, bytes, offset) => {
        const framer = this.#framers.get(generation)?.framer ?? this.#framerFor(generation);
        framer.push(bytes, offset, out);
        generation.unframed = framer.held;
        const flushAt = framer.held > 0 ? generation.activeAt + settings.flushAfter : Infinity;
        this.#framers.set(generation, { framer, flushAt });
      },
      end: (generation) => {
        this.#flush(generation, true, out);
        this.#framers.delete(generation);
      },
      event: (event, about) => {
        if (about) generationOf.set(event, about.id);
        out.push(event);
      },
      trouble,
    });
    for (const [generation, entry] of more ? [] : this.#framers) {
      if (entry.flushAt > clock()) continue;
      this.#flush(generation, false, out);
      entry.flushAt = Infinity;
    }
    return more;
  }

  finish(): void {
    this.log.finish();
  }

  flush(out: FollowRecord[]): void {
    // With a checkpoint there is a next run, which can complete half a character.
    const final = this.#subject.settings.checkpoint === undefined;
    for (const generation of this.#framers.keys()) this.#flush(generation, final, out);
  }

  close(): void {
    this.log.close();
  }

  /** The log that takes over a generation reads its unfinished line again. */
  #dropGivenAway(): void {
    for (const generation of this.#framers.keys()) {
      if (generation.phase === "done") this.#framers.delete(generation);
    }
  }

  #flush(generation: Generation, final: boolean, out: FollowRecord[]): void {
    const framer = this.#framers.get(generation)?.framer;
    framer?.flush(final, out);
    generation.unframed = framer?.held;
  }

  #framerFor(generation: Generation): Framer {
    const { strategy } = this.#subject.settings;
    if (strategy === "bytes") return bytesFramer(this.#context, generation);
    return new (strategy === "chunk" ? ChunkFramer : LineFramer)(this.#context, generation);
  }
}
