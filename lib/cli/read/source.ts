import type { FollowRecord } from "../../records.ts";

/** A batch's bytes may be overwritten once the next batch is asked for. */
export type Batches = AsyncIterable<FollowRecord[]> | Iterable<FollowRecord[]>;

/** The output of one operand. */
export interface Source {
  /** What is there now. All operands print this in turn before any is followed. */
  initial?: Batches;
  /** What comes afterwards, if the operand is followed. */
  later?: Batches;
  /** How much of what was there at the start is still to be read. Absent once nothing is. */
  bytesBehind?(): number | undefined;
  /** Resolves once all that was there at the start has been printed. */
  caughtUp?: Promise<void>;
  /** Nothing comes before the end of a stream, since only its last lines are wanted. */
  waitsForEnd?: boolean;
  /** Makes `later` deliver what is there, and end. */
  finish?(): void;
  /** Notes that a record has been written out. */
  commit?(record: FollowRecord): void;
  close?(): Promise<unknown>;
}

/** A stretch of an input, before it is framed. */
export interface Block {
  bytes: Uint8Array;
  offset: number;
}

/** The code of the warning by which `--until` says that no further line is wanted. */
export const PAST_UNTIL = "past-until";

export const BLOCK_SIZE = 64 * 1024;

/** An input that is not followed through rotations has one generation. */
export const ONLY_GENERATION = "0";

export function bytesRecord(path: string, { bytes, offset }: Block): FollowRecord {
  const end = offset + bytes.length;
  return { kind: "bytes", path, bytes, offset, end, generation: ONLY_GENERATION };
}

/** The name of an operand in headers and diagnostics. */
export function labelOf(path: string): string {
  return path === "-" ? "standard input" : path;
}
