import type { OpenFile } from "../host/file_system.ts";
import {
  contains,
  fingerprintOf,
  lengthOf,
  lineStartIn,
  SAMPLE,
  type Sample,
  sampleOf,
  withBlockRead,
  witnessed,
} from "../identify/fingerprint.ts";
import { isCopiedHeader } from "../identify/history.ts";
import { NOT_YET, WAITING } from "../unpack/unpacked.ts";
import type { Generation } from "./generation.ts";
import { isText, type TextSettings, writtenLength } from "./nuls.ts";
import { BLOCK, runToEnd } from "./task.ts";

const LF = 10;

// Every follower shares these: a block is framed before anything else is read.
const blockBuffer = new Uint8Array(SAMPLE + BLOCK);
const sampleBuffer = new Uint8Array(SAMPLE);

/** The bytes from `start` on. Those before the generation's offset have been delivered already. */
export interface Block {
  start: number;
  bytes: Uint8Array;
}

/**
 * Reads on from just before the offset, so that one call both shows that this is still the same
 * data and brings the new. A block lies wholly within what has been seen, or wholly after it. Gives
 * `"changed"` if the file no longer holds the generation.
 */
export function readBlock(
  generation: Generation,
  reading: TextSettings,
): Block | "changed" | "not yet" | "waiting" {
  const { offset, unpacked, seam, limit = Infinity } = generation;
  const [file, print] = [generation.file!, generation.print!];
  const start = Math.max(0, offset - SAMPLE);
  const isWithin = offset < lengthOf(print) || unpacked || isCopiedHeader(generation);
  const seen = isWithin ? lengthOf(print) : Infinity;
  let end = Math.max(offset, Math.min(offset + BLOCK, limit, seen));
  if (unpacked && end === offset) return { start, bytes: blockBuffer.subarray(0, 0) };
  let count = (unpacked ?? file).read(blockBuffer.subarray(0, end - start), start);
  if (count === NOT_YET || count === WAITING) return count === WAITING ? "waiting" : "not yet";
  if (seen === Infinity && start + count > offset && !blockBuffer[count - 1] && isText(reading)) {
    const size = Math.max(file.stat().size, start + count);
    end = Math.min(end, runToEnd(writtenLength(file, offset, size, reading)));
    count = file.read(blockBuffer.subarray(0, end - start), start);
  }
  const block = { start, bytes: blockBuffer.subarray(0, count) };
  if (unpacked) return start + count < end ? "changed" : block;
  const holds = (sample: Sample) => has(file, block, end, sample);
  const isSame = holds(seam ?? print.head) && holds(print.witness) &&
    (!print.lineStart || holds(print.lineStart));
  return isSame ? block : "changed";
}

function has(file: OpenFile, { start, bytes }: Block, end: number, sample: Sample): boolean {
  if (start <= sample.start && sample.end <= end) return contains(bytes, start, sample);
  const count = file.read(sampleBuffer.subarray(0, sample.end - sample.start), sample.start);
  return contains(sampleBuffer.subarray(0, count), sample.start, sample);
}

/** Moves the offset and the fingerprint past a block. */
export function advance(generation: Generation, { start, bytes }: Block): void {
  const end = generation.offset = start + bytes.length;
  let print = generation.print!;
  const { head, witness } = print;
  const isFull = bytes.length > BLOCK;
  const last = bytes.subarray(-SAMPLE);
  if (end <= witness.end) {
    generation.print = withBlockRead(print, bytes, start);
    generation.seam = isFull ? sampleOf(last, end - last.length) : undefined;
    return;
  }
  if (!generation.earlier || bytes[witness.end - 1 - start] === LF) generation.earlier = print;
  if (head.end - head.start < SAMPLE && start <= head.start) {
    print = fingerprintOf(bytes.subarray(head.start - start), head.start);
  }
  generation.print = withBlockRead(witnessed(print, last, end), bytes, start);
  generation.seam = isFull ? generation.print.witness : undefined;
  const lineStart = isFull && lineStartIn(bytes, start);
  if (lineStart) generation.print.lineStart = lineStart;
}

/** Whether the file has more after the generation's offset. Leaves the last block intact. */
export function hasGrown(
  { file, offset, limit = Infinity }: Generation,
  reading: TextSettings,
): boolean {
  const count = offset < limit ? file!.read(sampleBuffer.subarray(0, 2), offset) : 0;
  return count > 0 && (!isText(reading) || sampleBuffer.subarray(0, count).some(Boolean));
}
