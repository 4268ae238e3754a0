import { hostProcess } from "../host/process.ts";
import { sleep } from "../host/wait.ts";
import type { FollowRecord } from "../records.ts";
import { type Command, isFromThePast, isSearch } from "./parse/command.ts";
import { complainOf } from "./print/diagnostics.ts";
import { hintAtHistory, wantsHint } from "./print/hint.ts";
import { type Prettifier, Printer } from "./print/printer.ts";
import { showProgress } from "./print/progress.ts";
import { beforeDying, isAlive } from "./signals.ts";
import type { Batches, Source } from "./read/source.ts";

const PID_POLL_MS = 100;
/** How long a signal waits for a slow reader to take the write in hand. */
const LAST_WRITE_MS = 2000;
/** How long a pipe stays open before a search of its last lines gets a hint. */
const HINT_MS = 1000;
const SMALL_BACKLOG = 1024 * 1024;

/** One run of the command: moves the records of its sources to the printer, and winds them up. */
export class Session {
  readonly printer: Printer;
  readonly #sources = new Set<Source>();
  readonly #deliveries = new Set<Promise<void>>();
  #isStopping = false;
  /** Set while a signal waits for the last lines. */
  #onFollowed?: () => void;
  #needsHint: boolean;
  #printedAt = 0;
  readonly #endProgress?: () => void;

  constructor(readonly command: Command, prettifier?: Prettifier) {
    this.printer = new Printer(command, prettifier);
    this.#needsHint = wantsHint(command);
    if ((isFromThePast(command) || isSearch(command)) && hostProcess.stderr.isTerminal()) {
      // Lines that keep coming show progress enough, and a status would flicker among them.
      const isQuiet = () => !hostProcess.stdout.isTerminal() || Date.now() > this.#printedAt + 300;
      this.#endProgress = showProgress(() => this.#bytesBehind(), isQuiet);
    }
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

  /** Has SIGINT and SIGTERM print the unfinished lines, unless a backlog lies before them. */
  flushOnSignal(): void {
    this.printer.output.mayBlock = false;
    beforeDying(async () => {
      if ((this.#bytesBehind() ?? 0) > SMALL_BACKLOG) return;
      const followed = new Promise<void>((resolve) => this.#onFollowed = resolve);
      this.finish();
      await Promise.race([followed, sleep(LAST_WRITE_MS)]);
    });
  }

  add(source: Source): void {
    this.#sources.add(source);
  }

  /** Prints `batches` to their end. `seen` is shown each batch once it is out. */
  async print(source: Source, batches: Batches = [], seen?: (records: FollowRecord[]) => void) {
    const hint = source.waitsForEnd && batches === source.initial && this.#needsHint
      ? setTimeout(() => this.#hint("open pipe"), HINT_MS)
      : undefined;
    for await (const records of batches) {
      await this.#unlessStopping();
      if (this.#needsHint && records.some((record) => "text" in record)) this.#needsHint = false;
      this.#printedAt = Date.now();
      const delivery = this.printer.print(records).then(() => source.commit?.(records.at(-1)!));
      this.#deliveries.add(delivery);
      await delivery.finally(() => this.#deliveries.delete(delivery));
      seen?.(records);
    }
    // Even with nothing to clear, Deno would load its timers, which takes a tenth of the start.
    if (hint !== undefined) clearTimeout(hint);
    await this.#unlessStopping();
  }

  /** Prints what the sources bring later, until they end or the process of `--pid` does. */
  async follow(seen?: (records: FollowRecord[]) => void): Promise<void> {
    const { pid, interval = Infinity } = this.command;
    const timer = pid && setInterval(
      () => isAlive(pid) || this.finish(),
      Math.min(interval, PID_POLL_MS),
    );
    const sources = [...this.#sources];
    Promise.all(sources.map(({ caughtUp }) => caughtUp)).then(() => this.end());
    try {
      await Promise.all(sources.map((each) => this.print(each, each.later, seen)));
    } finally {
      clearInterval(timer);
      this.#onFollowed?.();
      await this.#unlessStopping(this.#onFollowed !== undefined);
    }
  }

  /** Says what a search that has printed nothing has not searched. */
  end(): void {
    this.#hint("no match");
  }

  finish(): void {
    this.#sources.forEach((source) => source.finish?.());
  }

  async close(): Promise<void> {
    this.#endProgress?.();
    await Promise.all([...this.#sources].map((source) => source.close?.()));
  }

  #bytesBehind(): number | undefined {
    const all = [...this.#sources].flatMap((source) => source.bytesBehind?.() ?? []);
    if (all.length > 0) return all.reduce((sum, bytes) => sum + bytes);
  }

  #hint(why: Parameters<typeof hintAtHistory>[0]): void {
    if (this.#needsHint) hintAtHistory(why);
    this.#needsHint = false;
  }

  /** After a signal, its handler ends the process, and nothing else may go on. */
  async #unlessStopping(isStopping = this.#isStopping): Promise<void> {
    if (isStopping) await new Promise(() => {});
  }
}
