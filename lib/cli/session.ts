import { sleep } from "../host/wait.ts";
import type { FollowRecord } from "../records.ts";
import type { Command } from "./parse/command.ts";
import { complainOf } from "./print/diagnostics.ts";
import { Printer } from "./print/printer.ts";
import { beforeDying, isAlive } from "./signals.ts";
import type { Batches, Source } from "./read/source.ts";

const PID_POLL_MS = 100;
/** How long a signal waits for a slow reader to take the write in hand. */
const LAST_WRITE_MS = 2000;

/** One run of the command: moves the records of its sources to the printer, and winds them up. */
export class Session {
  readonly printer: Printer;
  readonly #sources = new Set<Source>();
  readonly #deliveries = new Set<Promise<void>>();
  #isStopping = false;

  constructor(readonly command: Command) {
    this.printer = new Printer(command);
    // A missing permission shows now, rather than after the output.
    if (command.follow && command.pid) isAlive(command.pid);
  }

  /** Has SIGINT and SIGTERM save the checkpoint, with all that was written and no more. */
  closeOnSignal(): void {
    this.printer.output.mayBlock = false;
    beforeDying(async () => {
      this.#isStopping = true;
      await Promise.race([Promise.allSettled(this.#deliveries), sleep(LAST_WRITE_MS)]);
      await this.close().catch(complainOf);
    });
  }

  add(source: Source): void {
    this.#sources.add(source);
  }

  /** Prints `batches` to their end. `seen` is shown each batch once it is out. */
  async print(source: Source, batches: Batches = [], seen?: (records: FollowRecord[]) => void) {
    for await (const records of batches) {
      await this.#unlessStopping();
      const delivery = this.printer.print(records).then(() => source.commit?.(records.at(-1)!));
      this.#deliveries.add(delivery);
      await delivery.finally(() => this.#deliveries.delete(delivery));
      seen?.(records);
    }
    await this.#unlessStopping();
  }

  /** Prints what the sources bring later, until they end or the process of `--pid` does. */
  async follow(seen?: (records: FollowRecord[]) => void): Promise<void> {
    const { pid, interval = Infinity } = this.command;
    const timer = pid && setInterval(
      () => isAlive(pid) || this.finish(),
      Math.min(interval, PID_POLL_MS),
    );
    try {
      await Promise.all([...this.#sources].map((each) => this.print(each, each.later, seen)));
    } finally {
      clearInterval(timer);
    }
  }

  finish(): void {
    this.#sources.forEach((source) => source.finish?.());
  }

  async close(): Promise<void> {
    await Promise.all([...this.#sources].map((source) => source.close?.()));
  }

  /** After a signal, its handler ends the process, and nothing else may go on. */
  async #unlessStopping(): Promise<void> {
    if (this.#isStopping) await new Promise(() => {});
  }
}
