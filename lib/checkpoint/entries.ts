// What a checkpoint holds. Released versions must stay readable: see docs/checkpoint_format.md.

import {
  BOOLEAN,
  type Check,
  either,
  isObject,
  listOf,
  oneOf,
  TEXT,
  wholeNumber,
} from "../check.ts";
import type { GenerationState, History, Loss } from "../identify/history.ts";

export type Table = "directories" | "files" | "copies";

/** The bytes from the first position up to the second. */
export type Range = [start: number, end: number];

export interface SavedGeneration extends GenerationState {
  /** Version 1 has this in place of `loss`. */
  gap?: Loss["reason"];
  /** What was handled or dropped past `offset`, ahead of lines that a plugin held. */
  handled?: Range[];
}

/** A log's past has a table of its own, as it may be long and seldom changes. */
export interface SavedLog extends Partial<Omit<History, "past">> {
  home: string;
  generations: SavedGeneration[];
  /** Version 1 has this in place of `shapes`, with `@` for a date. */
  scheme?: string;
}

/** What is saved of one path: a log's history, or the hash of what `replace` delivered. */
export interface SavedFile {
  present: boolean;
  wasRegular?: boolean;
  log?: SavedLog;
  content?: number;
  /** The cursor at the end of a file that is too old to follow. */
  resting?: string;
}

export interface SavedDirectory {
  since: number;
  marks?: string[];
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
const REASON = oneOf("truncated", "missing", "unreadable");
const FILE = { fileId: TEXT, mtime: NUMBER };
const PRINT = fields({ head: SAMPLE, firstLine: SAMPLE, witness: SAMPLE }, {
  secondLine: SAMPLE,
  lineStart: SAMPLE,
  hasLines: BOOLEAN,
});
const CONTENT = { print: PRINT, mark: TEXT, birthtime: NUMBER, firstName: TEXT };
const GENERATION = fields({
  ...FILE,
  id: TEXT,
  phase: oneOf("live", "renamed", "copy", "lost", "done"),
  offset: COUNT,
  activeAt: NUMBER,
}, {
  ...CONTENT,
  seenAt: NUMBER,
  folder: TEXT,
  copied: PRINT,
  isBirthSure: BOOLEAN,
  isUncopied: BOOLEAN,
  encoding: oneOf("utf-8", "utf-16le", "utf-16be"),
  rotation: CAUSE,
  loss: fields({ reason: REASON, message: TEXT }, { file: TEXT, bytes: COUNT }),
  gap: REASON,
  handled: listOf(RANGE),
});
export const ENTRY: Record<Table, Check> = {
  directories: fields({ since: NUMBER }, { marks: listOf(TEXT) }),
  files: fields({ present: BOOLEAN }, {
    wasRegular: BOOLEAN,
    content: COUNT,
    resting: TEXT,
    log: fields({ home: TEXT, generations: listOf(GENERATION) }, {
      shapes: listOf(fields({ name: TEXT }, { counts: oneOf("up", "down") })),
      places: listOf(fields({ root: TEXT, pattern: either(TEXT, oneOf("")) }, { from: TEXT })),
      neighbours: listOf(fields({ name: TEXT, isEmpty: BOOLEAN })),
      isMirror: BOOLEAN,
      wasFetched: BOOLEAN,
      goneAt: NUMBER,
      isUnseen: BOOLEAN,
      isSeeking: BOOLEAN,
      since: NUMBER,
      scheme: TEXT,
      cause: CAUSE,
      precedent: PRINT,
    }),
  }),
  copies: listOf(
    fields(FILE, {
      ...CONTENT,
      isOld: BOOLEAN,
      isAfar: BOOLEAN,
      isBetween: BOOLEAN,
      mayFill: BOOLEAN,
      name: TEXT,
      offset: COUNT,
    }),
  ),
};
