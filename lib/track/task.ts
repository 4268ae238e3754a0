import type { OpenFile } from "../host/file_system.ts";

/** The most that one step of the engine reads. Larger blocks measure slower. */
export const BLOCK = 64 * 1024;

/** Synchronous work that yields after each block, so that its caller can give way meanwhile. */
export type Task<T> = Generator<undefined, T>;

/** What a compressed file's `read` returns while it is still inflating its way to the position. */
export const NOT_YET = -1;

let slab = new Uint8Array(0);

/** Small buffers are cut from a larger one, since making one costs as much as the read. */
function allocate(length: number): Uint8Array {
  if (length > slab.length) slab = new Uint8Array(Math.max(length, BLOCK));
  const buffer = slab.subarray(0, length);
  slab = slab.subarray(length);
  return buffer;
}

export function* readRange(file: OpenFile, start: number, end: number): Task<Uint8Array> {
  const buffer = allocate(end - start);
  let count;
  while ((count = file.read(buffer, start)) === NOT_YET) yield;
  return buffer.subarray(0, count);
}

export function runToEnd<T>(task: Task<T>): T {
  for (;;) {
    const { done, value } = task.next();
    if (done) return value;
  }
}
