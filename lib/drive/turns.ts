const JOBS_PER_MS = 200;
const ECHO_MS = 15;

/** Says whose turn it is: those that are ready in rotation, and the others when they are due. */
export class Turns<Job> {
  #ready = new Set<Job>();
  // Kept between calls: a fresh iterator would walk over all the deleted entries each time.
  #cursor = this.#ready.values();
  readonly #due = new Map<Job, number>();
  readonly #echoes = new Map<Job, number>();
  /** No job is due before this. */
  dueAt = Infinity;

  get waiting(): number {
    return this.#ready.size;
  }

  has(job: Job): boolean {
    return this.#ready.has(job) || this.#due.has(job);
  }

  add(job: Job): void {
    this.#ready.add(job);
  }

  /** Adds `job` at `time`, unless it is due earlier already. */
  addAt(job: Job, time: number): void {
    if (time >= (this.#due.get(job) ?? Infinity)) return;
    this.#due.set(job, time);
    this.dueAt = Math.min(this.dueAt, time);
  }

  /**
   * Adds `job` soon after the last of a run of hints, whatever turns it has until then. Bun reports
   * no write that comes straight after an event.
   */
  echo(job: Job, now: number): void {
    this.#echoes.set(job, now + ECHO_MS);
    this.addAt(job, now + ECHO_MS);
  }

  remove(job: Job): void {
    this.#ready.delete(job);
    this.#due.delete(job);
    this.#echoes.delete(job);
  }

  take(now: number): Job | undefined {
    if (now >= this.dueAt) this.#addDue(now);
    if (this.#ready.size === 0) return;
    let next = this.#cursor.next();
    if (next.done) next = (this.#cursor = this.#ready.values()).next();
    if (this.#ready.size > 1) this.#ready.delete(next.value!);
    // V8 links each table of a set to the next, so an old set drags all later ones into the old heap.
    else this.#cursor = (this.#ready = new Set()).values();
    return next.value;
  }

  #addDue(now: number): void {
    this.dueAt = Infinity;
    for (const [job, time] of this.#due) {
      if (time > now) this.dueAt = Math.min(this.dueAt, time);
      else {
        this.#due.delete(job);
        this.#ready.add(job);
      }
    }
    for (const [job, time] of this.#echoes) {
      if (time > now) this.addAt(job, time);
      else this.#echoes.delete(job);
    }
    // Thousands that are due one after the other are taken together, and not each by a walk over all.
    this.dueAt = Math.max(this.dueAt, now + Math.floor(this.#due.size / JOBS_PER_MS));
  }
}
