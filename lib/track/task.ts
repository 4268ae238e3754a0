import type { OpenFile } from "../host/file_system.ts";

/** The most that one step of the engine reads. Larger blocks measure slower. */
export const BLOCK = 64 * 1024;

/** Synchronous work that yields after each block, so that its caller can give way meanwhile. */
export type Task<T> = Generator<undefined, T>;

/** What a compressed file's `read` returns while it is still inflating its way to the position. */
export const NOT_YET = -1;

export function* readRange(file: OpenFile, start: number, end: number): Task<Uint8Array> {
  const buffer = new Uint8Array(end - start);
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
