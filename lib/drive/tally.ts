import { bundleIn } from "../frame/bundle.ts";
import { isData } from "../kinds.ts";
import type { FollowRecord } from "../records.ts";

/** How a follower is doing. */
export interface Stats {
  /** How many of the followed files are there. */
  files: number;
  /** How many handles it holds, those of rotated copies included. */
  openFiles: number;
  /** How many bytes have been written and not yet delivered. */
  bytesBehind: number;
  /** How many records with data have been delivered. */
  records: number;
  /** How many `rotation` records have. */
  rotations: number;
  /** How many `gap` records have. */
  gaps: number;
}

export type Tally = Pick<Stats, "records" | "rotations" | "gaps">;

/** Adds the first `count` of `records` to `tally`. */
export function addTo(tally: Tally, records: FollowRecord[], count: number): Tally {
  tally.records += count;
  for (let i = 0; i < count; i++) {
    const record = records[i];
    if (record.kind === "line" || isData(record)) continue;
    tally.records += (bundleIn(record)?.taken ?? 0) - 1;
    if (record.kind === "rotation") tally.rotations++;
    if (record.kind === "gap") tally.gaps++;
  }
  return tally;
}

export function bytesIn(records: readonly FollowRecord[]): number {
  return records.reduce((sum, each) => sum + ("end" in each ? each.end - each.offset : 0), 0);
}
