/** The signals that the command handles or ends by. */
export type Signal = "SIGINT" | "SIGTERM" | "SIGPIPE";

/** What can only be read in order. A read gives 0 at the end, and may throw `EAGAIN`. */
export interface Stream {
  /** Blocks the thread until there is data, which is the faster way. */
  readSync(buffer: Uint8Array): number;
  read(buffer: Uint8Array): Promise<number>;
  close(): void;
}

/** Standard output. */
export interface Sink {
  isTerminal(): boolean;
  /** Writes some of `bytes` and gives the count, or throws `EAGAIN` having written none. */
  write(bytes: Uint8Array, mayBlock: boolean): number | Promise<number>;
}

/** Everything the command asks of a runtime, beside its file system. */
export interface Process {
  readonly args: string[];
  /** The paths of the executable and of the script, as they were invoked. */
  invokedAs(): string[];
  /** A variable that may not be read counts as unset, and never opens a prompt. */
  env(name: string): string | undefined;
  allowsColor(): boolean;
  readonly stdin: Stream & { isTerminal(): boolean };
  readonly stdout: Sink;
  readonly stderr: { isTerminal(): boolean; write(text: string): void };
  printError(line: string): void;
  /** The ids of the regular files to which standard output and standard error go. */
  outputFiles(): string[];
  /** Opening a FIFO waits for its writer. */
  openStream(path: string): Stream;
  /** Sends a signal. With 0 it only throws, as the others do, if there is no such process. */
  kill(pid: number | "self", signal: Signal | 0): void;
  /** Handles a signal until the returned function is called, which restores its default action. */
  trap(signal: Signal, handler: () => void): () => void;
  exit(status: number): never;
}
