import type { OpenFile } from "../host/file_system.ts";
import { NOT_YET, WAITING } from "../unpack/unpacked.ts";

/** The most that one step of the engine reads. Larger blocks measure slower. */
export const BLOCK = 64 * 1024;

/**
 * Synchronous work that yields after each block, so that its caller can give way meanwhile. After
 * `"waiting"` it gets no further until the event loop has turned.
 */
export type Task<T = void> = Generator<"waiting" | undefined, T>;

let slab = new Uint8Array(0);

/** Small buffers are cut from a larger one, since making one costs as much as the read. */
function allocate(length: number): Uint8Array {
  if (length > slab.length) slab = new Uint8Array(Math.max(length, BLOCK));
  const buffer = slab.subarray(0, length);
  slab = slab.subarray(length);
  return buffer;
}

/** Repeats a call to a compressed file until it has got as far as it was asked. */
export function* whenUnpacked<T>(call: () => T | typeof NOT_YET | typeof WAITING): Task<T> {
  for (;;) {
    const result = call();
    if (result !== NOT_YET && result !== WAITING) return result as T;
    yield result === WAITING ? "waiting" : undefined;
  }
}

export function* readRange(file: OpenFile, start: number, end: number): Task<Uint8Array> {
  const buffer = allocate(end - start);
  const count = file.read(buffer, start);
  return buffer.subarray(
    0,
    count < 0 ? yield* whenUnpacked(() => file.read(buffer, start)) : count,
  );
}

/** For a task that reads no compressed file. */
export function runToEnd<T>(task: Task<T>): T {
  for (;;) {
    const { done, value } = task.next();
    if (done) return value;
  }
}
