// What a checkpoint holds. Released versions must stay readable: see docs/checkpoints.md.

import { BOOLEAN, type Check, isObject, listOf, oneOf, TEXT, wholeNumber } from "../check.ts";
import type { GenerationState, History } from "../track/generation.ts";

export type Table = "directories" | "files" | "copies";

/** The bytes from the first position up to the second. */
export type Range = [start: number, end: number];

export interface SavedGeneration extends GenerationState {
  /** What was handled or dropped past `offset`, ahead of lines that a plugin held. */
  handled?: Range[];
}

/** What is saved of one path: a log's history, or the hash of what `replace` delivered. */
export interface SavedFile {
  present: boolean;
  wasRegular?: boolean;
  log?: History<SavedGeneration>;
  content?: number;
}

export interface SavedDirectory {
  /** Rotated copies with an earlier mtime were there before the directory was first watched. */
  since: number;
}

const NUMBER: Check = { takes: "a number", accepts: Number.isFinite };
const COUNT = wholeNumber(0, Number.MAX_SAFE_INTEGER);
const CAUSE = oneOf("renamed", "truncated", "replaced");

function fields(required: Record<string, Check>, optional: Record<string, Check> = {}): Check {
  const [musts, mays] = [Object.entries(required), Object.entries(optional)];
  return {
    takes: "an object",
    accepts: (v) =>
      isObject(v) && musts.every(([key, check]) => check.accepts(v[key])) &&
      mays.every(([key, check]) => v[key] === undefined || check.accepts(v[key])),
  };
}

const SAMPLE_FIELDS = fields({ start: COUNT, end: COUNT, hash: COUNT });
const SAMPLE: Check = {
  takes: "a sample",
  accepts: (v) =>
    SAMPLE_FIELDS.accepts(v) &&
    wholeNumber(1, 512).accepts((v as { end: number }).end - (v as { start: number }).start),
};
const RANGE: Check = {
  takes: "a range",
  accepts: (v) => Array.isArray(v) && v.length === 2 && v.every(COUNT.accepts),
};
const GENERATION = fields({
  id: TEXT,
  phase: oneOf("live", "renamed", "copy", "lost", "done"),
  offset: COUNT,
  fileId: TEXT,
  mtime: NUMBER,
  activeAt: NUMBER,
}, {
  print: fields({ head: SAMPLE, firstLine: SAMPLE, witness: SAMPLE }),
  encoding: oneOf("utf-8", "utf-16le", "utf-16be"),
  rotation: CAUSE,
  gap: oneOf("truncated", "missing", "unreadable"),
  handled: listOf(RANGE),
});
export const ENTRY: Record<Table, Check> = {
  directories: fields({ since: NUMBER }),
  files: fields({ present: BOOLEAN }, {
    wasRegular: BOOLEAN,
    content: COUNT,
    log: fields({ home: TEXT, generations: listOf(GENERATION) }, {
      since: NUMBER,
      scheme: TEXT,
      cause: CAUSE,
    }),
  }),
  copies: { takes: "an array", accepts: Array.isArray },
};
