// Deno passes standard output through a line buffer, which it flushes after each write. When a
// non-blocking pipe takes part of a write, that flush throws and the count is lost, so a retry
// repeats bytes. This module makes only writes whose outcome is certain.

import { codeOf } from "./errors.ts";
import type { Sink } from "./process_types.ts";
import { whenReady } from "./wait.ts";

const LF = 10;
/** A shorter write without a line end goes into the line buffer, even if the flush then fails. */
const LINE_BUFFER = 1024;
/** Past this much output, large writes repay the time that `node:net` takes to load. */
const BULK = 16 * 1024 * 1024;
/** Small writes keep a pipe's reader at work while the next block is read. */
const PIECE = 8 * 1024;

/** Deno's standard output, safe to retry. */
export class DenoStdout implements Sink {
  #written = 0;
  #isTerminal?: boolean;
  #atomicLength?: number;
  #makeBlocking?: () => boolean;

  isTerminal(): boolean {
    return this.#isTerminal ??= Deno.stdout.isTerminal();
  }

  async write(bytes: Uint8Array, mayBlock: boolean): Promise<number> {
    const isCertain = this.#isCertain(bytes);
    if (isCertain && mayBlock && this.#makeBlocking) return writeInPieces(bytes);
    const piece = isCertain ? bytes : this.#firstPiece(bytes);
    try {
      const count = mayBlock ? Deno.stdout.writeSync(piece) : await Deno.stdout.write(piece);
      this.#written += count;
      return count;
    } catch (error) {
      const isBuffered = piece.length < LINE_BUFFER && !piece.includes(LF);
      if (codeOf(error) !== "EAGAIN" || !isBuffered) throw error;
      await whenReady(() => Deno.stdout.writeSync(new Uint8Array(0)));
      return piece.length;
    }
  }

  /** Whether a write of any shape either blocks or fails for good. */
  #isCertain(bytes: Uint8Array): boolean {
    if (Deno.build.os === "windows") return true;
    if (this.#written < BULK || bytes.length <= LINE_BUFFER || this.isTerminal()) return false;
    // Anew for each write, as any process that shares the pipe can change its mode.
    return (this.#makeBlocking ??= blockingSwitch())();
  }

  /** Whole lines that go out all or not at all; failing that, text without a line end. */
  #firstPiece(bytes: Uint8Array): Uint8Array {
    this.#atomicLength ??= this.isTerminal() ? 1 : Deno.build.os === "linux" ? 4096 : 512;
    const end = bytes.lastIndexOf(LF, this.#atomicLength - 1) + 1 || bytes.indexOf(LF);
    return end < 0 ? bytes : bytes.subarray(0, end);
  }
}

function writeInPieces(bytes: Uint8Array): number {
  const { writeSync } = globalThis.process.getBuiltinModule("node:fs");
  for (let done = 0; done < bytes.length;) {
    done += writeSync(1, bytes, done, Math.min(PIECE, bytes.length - done));
  }
  return bytes.length;
}

/** Gives a function that puts standard output in blocking mode, and tells whether it is. */
function blockingSwitch(): () => boolean {
  const { process } = globalThis;
  try {
    const output = process.getBuiltinModule("node:fs").fstatSync(1);
    if (!output.isFIFO() && !output.isSocket()) return () => true;
    const socket = new (process.getBuiltinModule("node:net").Socket)({ fd: 1, readable: false });
    const { _handle } = socket as { _handle?: { setBlocking?(on: boolean): number } };
    return () => _handle?.setBlocking?.(true) === 0;
  } catch {
    return () => false;
  }
}
