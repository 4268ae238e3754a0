import type { OpenFile } from "../host/file_system.ts";
import { contains, fingerprintOf, SAMPLE, type Sample, sampleOf } from "./fingerprint.ts";
import type { Generation } from "./generation.ts";
import { GzipFile } from "./gzip.ts";
import { BLOCK, NOT_YET } from "./task.ts";

// Every follower shares these: a block is framed before anything else is read.
const blockBuffer = new Uint8Array(SAMPLE + BLOCK);
const sampleBuffer = new Uint8Array(SAMPLE);

/** The bytes from `start` on. Those before the generation's offset have been delivered already. */
export interface Block {
  start: number;
  bytes: Uint8Array;
}

/**
 * Reads on from the witness, so that one call both proves that this is still the same data and
 * brings the new. Gives `"changed"` if the file no longer holds the generation. With `inStride`, a
 * full block is trusted if it joins on to the last.
 */
export function readBlock(
  generation: Generation,
  file: OpenFile,
  inStride: boolean,
): Block | "changed" | "not yet" {
  const { offset, print, limit = Infinity } = generation;
  const start = Math.max(0, offset - SAMPLE);
  const end = Math.max(offset, Math.min(offset + BLOCK, limit));
  const count = file.read(blockBuffer.subarray(0, end - start), start);
  if (count === NOT_YET) return "not yet";
  const bytes = blockBuffer.subarray(0, count);
  if (!print || file instanceof GzipFile) return { start, bytes };
  const { seam } = generation;
  if (inStride && count === blockBuffer.length && seam && contains(bytes, start, seam)) {
    return { start, bytes };
  }

  const holds = (sample: Sample) => {
    const { start: from, end: to } = sample;
    if (start <= from && to <= end) return contains(bytes, start, sample);
    const count = file.read(sampleBuffer.subarray(0, to - from), from);
    return contains(sampleBuffer.subarray(0, count), from, sample);
  };
  return holds(print.witness) && holds(print.head) ? { start, bytes } : "changed";
}

/** Moves the offset and the fingerprint past a block. */
export function advance(generation: Generation, { start, bytes }: Block): void {
  const end = generation.offset = start + bytes.length;
  let print = generation.print!;
  const { head, witness } = print;
  if (head.end - head.start < SAMPLE && start <= head.start && end > head.end) {
    print = { ...fingerprintOf(bytes.subarray(head.start - start), head.start), witness };
  }
  const last = bytes.subarray(-SAMPLE);
  const seam = sampleOf(last, end - last.length);
  generation.seam = bytes.length > BLOCK ? seam : undefined;
  generation.print = end > witness.end ? { ...print, witness: seam } : print;
}

/** Whether the file has a byte after the generation's offset. Leaves the last block intact. */
export function hasGrown({ file, offset, limit = Infinity }: Generation): boolean {
  return offset < limit && file?.read(sampleBuffer.subarray(0, 1), offset) === 1;
}
