import { dirName } from "../host/path.ts";
import type { World } from "../host/world.ts";
import { isNewcomer } from "../identify/history.ts";
import { Listings } from "./listings.ts";
import { Look } from "./look.ts";
import type { Lookout, Looks } from "./lookout.ts";
import type { Task } from "./task.ts";
import type { Tree } from "./tree.ts";

/** Logs are looked at together. If their folder has to be listed, the larger it is, the more. */
const SMALLEST_BATCH = 64;
const NAMES_PER_LOG = 20;
const LONGEST_START_MS = 100;

/** Runs the looks of one follower, a step at a time. */
export class Looker implements Looks {
  readonly listings: Listings;
  /** Called when a log has had a look. */
  onLooked?: (log: Lookout) => void;
  readonly #due = new Set<Lookout>();
  /** The logs that have met an error which may pass, and have had no look since. */
  readonly #failed = new Set<Lookout>();
  #running?: Task;

  constructor(world: World, readonly seekerFor: Looks["seekerFor"], readonly tree?: Tree<Lookout>) {
    this.listings = new Listings(world);
  }

  /** Whether a look is due that may find a lost file. That of a log which is gone will not. */
  get mayFindFiles(): boolean {
    for (const { info, history } of this.#due) if (info || isNewcomer(history)) return true;
    return false;
  }

  get isBusy(): boolean {
    return this.#due.size > 0 || this.#running !== undefined;
  }

  request(log: Lookout): void {
    this.#due.add(log);
  }

  withdraw(log: Lookout): void {
    this.#due.delete(log);
    this.#failed.delete(log);
  }

  noteFailure(log: Lookout): void {
    this.#failed.add(log);
  }

  /** `"waiting"`: a look is running, but gets no further until the event loop has turned. */
  step(): "idle" | "busy" | "waiting" {
    if (!this.#running && this.#due.size === 0) return "idle";
    const running = this.#running ??
      new Look(this.listings, () => this.#retryFailed(), this.tree).run(this.#nextBatch());
    this.#running = undefined;
    const { done, value } = running.next();
    if (!done) this.#running = running;
    return value ?? "busy";
  }

  /**
   * Does all that can be done without the event loop. To verify old copies can take minutes, so with
   * `isFromThePast` it leaves a long look to the steps that follow.
   */
  runNow(isFromThePast = false): void {
    const { clock } = this.listings.world;
    const deadline = isFromThePast ? clock() + LONGEST_START_MS : Infinity;
    while (this.step() === "busy" && (!isFromThePast || clock() < deadline));
  }

  close(): void {
    this.#running?.return();
    this.#running = undefined;
    this.#due.clear();
  }

  #retryFailed(): boolean {
    for (const log of this.#failed) log.request();
    return this.#failed.size > 0;
  }

  #nextBatch(): Lookout[] {
    const logs: Lookout[] = [];
    for (const log of this.#due) {
      const [count, folder] = [logs.push(log), dirName(log.history.home)];
      if (count === SMALLEST_BATCH && this.listings.isCurrent(folder)) break;
      if (count >= Math.max(SMALLEST_BATCH, this.listings.sizeOf(folder) / NAMES_PER_LOG)) break;
    }
    return logs;
  }
}
