import { codeOf } from "../../host/errors.ts";
import { hostProcess } from "../../host/process.ts";
import { whenReady } from "../../host/wait.ts";
import { reasonOf } from "./diagnostics.ts";

/** Standard output takes no more, which ends the command. */
export class WriteError extends Error {
  readonly isClosedPipe: boolean;

  constructor(cause: unknown) {
    super(`write error: ${reasonOf(cause)}`, { cause });
    // A parent's "pipe" is often a socket, which is reset if it is closed with data unread.
    this.isClosedPipe = codeOf(cause) === "EPIPE" || codeOf(cause) === "ECONNRESET";
  }
}

/** Standard output. It has no buffer, so a slow reader holds the command back. */
export class Output {
  /** Blocking writes are faster, but no signal handler can run while one waits. */
  mayBlock = true;
  #last: Promise<void> = Promise.resolve();
  readonly #encoder = new TextEncoder();

  /** Resolves once `data` and all before it are written. After one failure, every write fails. */
  readonly write = (data: Uint8Array | string): Promise<void> => {
    const bytes = typeof data === "string" ? this.#encoder.encode(data) : data;
    return this.#last = this.#last.then(() => this.#writeAll(bytes));
  };

  async #writeAll(bytes: Uint8Array): Promise<void> {
    const writeSome = () => hostProcess.stdout.write(bytes, this.mayBlock);
    try {
      while (bytes.length > 0) bytes = bytes.subarray(await whenReady(writeSome));
    } catch (cause) {
      throw new WriteError(cause);
    }
  }
}
